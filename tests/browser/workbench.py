"""The gestures of the workbench."""

from playwright.sync_api import expect

from tests.browser.driving import Gantt, button


class Bench(Gantt):
    def __init__(self, page):
        self.surface = page.get_by_role("application", name="Schedule editor")
        self.last_step = page.get_by_role("status", name="Last step")
        expect(self.surface).to_be_visible()
        super().__init__(page)

    def place(self, text):
        """The row and start of the processing bar whose hover text holds this text."""
        return next((bar["row"], bar["start"]) for bar in self.bars("processing") if text in bar["hover"])

    def point(self, row, time):
        area, (start, end) = self.chart.locator(".nsewdrag").bounding_box(), self.range
        rows = self.chart.evaluate("chart => chart.layout.yaxis.ticktext")
        x = area["x"] + area["width"] * (time - start) / (end - start)
        return x, area["y"] + area["height"] * (rows.index(row) + 0.5) / len(rows)

    def drag(self, text, row, start, drop=True):
        """Take a bar half a time unit from its start, and carry it there."""
        was_on, was_at = self.place(text)
        self.page.mouse.move(*self.point(was_on, was_at + 0.5))
        self.page.mouse.down()
        self.page.mouse.move(*self.point(row, start + 0.5), steps=3)
        if drop:
            self.page.mouse.up()


def add_breakdown(page, unit, start, end):
    button(page, "Add a breakdown").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Unit", exact=True).select_option(unit)
    dialog.get_by_label("Down from").fill(start)
    dialog.get_by_label("Back at").fill(end)
    return dialog


def confirm(page, name):
    button(page, name).click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def open_bench(page, stack, problem):
    """Solve the problem as a plan of a plant, and open the workbench on it."""
    plan = stack.api.post("/plants/import", json=problem).raise_for_status().json()["plan"]
    job = stack.ended(stack.submit(plan_id=plan["id"]))
    page.goto(f"/jobs/{job['id']}/workbench")
    return Bench(page), job


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()
