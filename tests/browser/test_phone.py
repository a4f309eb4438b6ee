"""Every page on a phone's screen, where every name has 150 characters."""

import json

from playwright.sync_api import expect

from tests.browser.driving import button, upload, watched_page
from tests.browser.resins import resins
from tests.browser.test_finish import settle
from tests.support.cases import example

PHONE = {"width": 360, "height": 740}
# What a frame scrolls or cuts off on purpose is no fault, as long as the frame itself fits.
_STICKING_OUT = """() => {
    const isFramed = ({ parentElement: frame }) =>
        frame !== document.body && (getComputedStyle(frame).overflowX !== "visible" || isFramed(frame));
    const rightOf = (node) => {
        const range = document.createRange();
        range.selectNode(node);
        return range.getBoundingClientRect().right;
    };
    const found = [];
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT);
    for (let node; (node = walker.nextNode()); ) {
        const isSeen = node.parentElement.checkVisibility({ visibilityProperty: true });
        if (isSeen && !node.hasChildNodes() && rightOf(node) > innerWidth + 1 && !isFramed(node)) {
            found.push(node.parentElement.outerHTML.replace(/ style="[^"]*"/g, "").slice(0, 160));
        }
    }
    const panels = [document.documentElement, ...document.querySelectorAll("[role=dialog]")];
    if (panels.some((panel) => panel.scrollWidth > panel.clientWidth + 1)) found.push("scrolls sideways");
    return [...new Set(found)].slice(-4);
}"""


def long(name):
    """With no space at which a line could break."""
    return name.replace(" ", "_").ljust(150, "W")


def with_long_names(problem):
    tasks = [task for product in problem.get("products", ()) for task in product["tasks"]]
    lists = [problem.get(key, []) for key in ("units", "tanks", "products", "orders", "materials", "processes")]
    text = json.dumps(problem)
    for name in {entry.get("name", entry.get("id")) for entries in ([problem], tasks, *lists) for entry in entries}:
        text = text.replace(json.dumps(name), json.dumps(long(name))) if name else text
    return json.loads(text)


def sticking_out(page):
    settle(page)
    return [f"{page.url}: {each}" for each in page.evaluate(_STICKING_OUT)]


def on_each_tab(page, address):
    page.goto(address)
    found = sticking_out(page)
    for tab in page.get_by_role("tab").all()[1:]:
        tab.click()
        found += sticking_out(page)
    return found


def in_each_dialog(page, *labels):
    found = []
    for label in labels:
        button(page, label).click()
        expect(page.get_by_role("dialog").or_(page.get_by_role("menu")).first).to_be_visible()
        found += sticking_out(page)
        page.keyboard.press("Escape")
        expect(page.get_by_role("dialog").or_(page.get_by_role("menu")).first).to_be_hidden()
    return found


def test_no_page_is_wider_than_a_phone(browser, stack):
    def solved(problem):
        plan = stack.api.post("/plants/import", json=with_long_names(problem)).raise_for_status().json()["plan"]
        job = stack.ended(stack.submit(plan_id=plan["id"], time_limit=1))
        stack.api.post(f"/plants/{job['plant_id']}/publication", json={"job_id": job["id"]}).raise_for_status()
        return f"/plants/{job['plant_id']}", f"/plants/{job['plant_id']}/plans/{plan['id']}", job["id"]

    problem = resins()
    problem["orders"][0]["attributes"] = {long("Lot"): long("7")}
    plant, plan, job = solved(problem)
    _, mix_plan, mix_job = solved(example("swanson-1"))
    of_plant = [f"{plant}{page}" for page in ("", "/edit", "/history", "/floor", "/report")]
    general = ["/plants", "/jobs", "/published", "/examples", "/admin", f"/compare?job={job}&job={mix_job}"]
    with watched_page(browser, stack, **PHONE, reduced_motion="reduce") as page:
        page.set_extra_http_headers({"Authorization": f"Bearer {stack.admin_key}"})
        found = [each for at in (*of_plant, *general, mix_plan, f"/jobs/{mix_job}") for each in on_each_tab(page, at)]
        found += on_each_tab(page, f"/jobs/{job}") + in_each_dialog(page, "Export")
        found += on_each_tab(page, f"/jobs/{job}/workbench")
        found += in_each_dialog(page, "Add a breakdown", "Add a rush order", "Reschedule")
        found += on_each_tab(page, plan) + in_each_dialog(page, "More", "More columns of Orders")
        page.get_by_role("table", name="Orders").get_by_role("combobox").first.fill(long("Unknown"))
        expect(page.get_by_role("complementary")).to_contain_text("unknown product")
        found += sticking_out(page)
        page.goto("/import")
        upload(page, f"{long('week')}.json", json.dumps(with_long_names(problem)))
        expect(button(page, "Import")).to_be_visible()
        found += sticking_out(page)
        assert not found, "\n".join(found)
        page.evaluate(
            "document.body.append(Object.assign(document.createElement('pre'), { innerText: 'W'.repeat(99) }))"
        )
        assert sticking_out(page)
