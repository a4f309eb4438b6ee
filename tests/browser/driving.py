"""Chromium, and the gestures that the browser's tests share."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.stack import eventually

PATIENCE_MS = 60_000
PASSWORD = "correct horse battery"


@contextmanager
def chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=["--disable-gpu"])


@contextmanager
def watched_page(browser, stack, *, signed_in=True, width=1280, height=900, **options):
    """A page that fails its test if a script throws or the content security policy is broken."""
    headers = {"Authorization": f"Bearer {stack.key}"} if signed_in else {}
    viewport = {"width": width, "height": height}
    with browser.new_context(base_url=stack.url, viewport=viewport, extra_http_headers=headers, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(str(error)))
        # Chromium also logs every refusal of the API, and some of those are meant.
        page.on("console", lambda entry: entry.type == "error" and faults.append(entry.text))
        yield page
        unmeant = [fault for fault in faults if not fault.startswith("Failed to load resource")]
        assert not unmeant, unmeant


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def figure(page, name):
    return page.get_by_label(name, exact=True)


def table_rows(page, name):
    table = page.get_by_role("table", name=name, exact=True)
    expect(table).to_be_visible()
    return table.evaluate("table => [...table.tBodies[0].rows].map(row => [...row.cells].map(cell => cell.innerText))")


def create_the_administrator(page, link):
    page.goto(link)
    page.get_by_label("Name").fill("Ada")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    button(page, "Create the administrator").click()
    expect(page.get_by_text("No plants yet")).to_be_visible()


def upload(page, name, content):
    """On the import page."""
    with page.expect_file_chooser() as chooser:
        button(page, "Choose a file").click()
    content = content.encode() if isinstance(content, str) else content
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def cell(page, table, name):
    return page.get_by_role("table", name=table, exact=True).get_by_label(name, exact=True)


def paste(field, rows):
    """Through the real clipboard, as Excel fills it."""
    field.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    field.click()
    field.page.evaluate("text => navigator.clipboard.writeText(text)", "".join("\t".join(r) + "\r\n" for r in rows))
    field.press("ControlOrMeta+v")


def open_plan(page, stack, problem):
    stored = stack.api.post("/plants/import", json=problem).raise_for_status().json()
    # The plant's own address leads here too, but its redirect could overtake a test's first click.
    address = f"/plants/{stored['plant']['id']}/plans/{stored['plan']['id']}"
    page.goto(address)
    return address


def open_result(page, stack, problem, **request):
    job = stack.ended(stack.submit(problem=problem, **request))
    page.goto(f"/jobs/{job['id']}")
    return job


class Gantt:
    def __init__(self, page):
        self.page, self.chart = page, page.get_by_role("img", name="Gantt chart")
        expect(self.chart.locator(".bars .point").first).to_be_attached()

    def bars(self, kind):
        """The drawn bars of one kind, each with its `row`, `start`, `length` and `hover` text."""
        return self.chart.evaluate(
            """(chart, kind) => {
                const { y, base, x, hovertext } = chart.data.find(trace => trace.name === kind);
                const rows = chart.layout.yaxis.ticktext;
                return y.map((row, at) => ({ row: rows[row], start: base[at], length: x[at], hover: hovertext[at] }));
            }""",
            kind,
        )

    @property
    def range(self):
        return self.chart.evaluate("chart => chart.layout.xaxis.range")

    def hover(self, text):
        """Point at the processing bar whose hover text holds this text."""
        bar = next(bar for bar in self.bars("processing") if text in bar["hover"])
        self.chart.scroll_into_view_if_needed()
        area, (start, end) = self.chart.locator(".nsewdrag").bounding_box(), self.range
        rows = self.chart.evaluate("chart => chart.layout.yaxis.ticktext")
        x = area["x"] + area["width"] * (bar["start"] + bar["length"] / 2 - start) / (end - start)
        self.page.mouse.move(x, area["y"] + area["height"] * (rows.index(bar["row"]) + 0.5) / len(rows))
        label = self.chart.locator(".hovertext")
        expect(label).to_be_visible()
        return label

    def click(self, text):
        self.hover(text)
        self.page.mouse.down()
        self.page.mouse.up()


class Graph:
    """A graph is drawn on a canvas, so its elements are read from Cytoscape."""

    def __init__(self, page, name):
        self.page, self.frame = page, page.get_by_role("region", name=name, exact=True).last
        self.holder = self.frame.locator("div:has(> div > canvas)")
        eventually(lambda: self.elements("node"))

    def elements(self, selector):
        return self.holder.evaluate("(holder, s) => holder._cyreg.cy.$(s).map(each => each.data())", selector)

    def click(self, selector):
        self.frame.scroll_into_view_if_needed()
        at = self.holder.evaluate("(holder, s) => holder._cyreg.cy.$(s).renderedPosition()", selector)
        self.holder.click(position=at)
