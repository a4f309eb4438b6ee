"""A planner's week, from the workbook to the handout. The test walks it, and so do the guide's pictures."""

import re

from playwright.sync_api import expect

from batchwright import load
from batchwright.formats.sheets.writing import problem_workbook
from tests.browser.driving import Gantt, button, cell, upload
from tests.browser.resins import resins
from tests.browser.workbench import Bench, add_breakdown, confirm, follow

DRAGGED = "4714/2 · Polyester · task cook"
# Hours after Monday 06:00, when all other cooking is long over.
DROPPED_AT = 46


def mistyped_workbook():
    problem = load(resins())
    first, *others = problem.orders
    return problem_workbook(
        problem.model_copy(update={"orders": [first.model_copy(update={"product": "Alkid"}), *others]})
    )


def walk(page):
    """Yields the name of each stage when the page shows it."""
    page.goto("/import")
    upload(page, "Resins.xlsx", mistyped_workbook())
    error = page.get_by_role("alert")
    expect(error).to_contain_text('did you mean "Alkyd"')
    yield "import"
    row, column = re.search(r"row (\d+), column (\w+)", error.inner_text()).groups()
    cell(page, "Orders", f"Cell {column}{row}").fill("Alkyd")
    page.keyboard.press("Enter")
    expect(error).to_have_count(0)
    button(page, "Import").click()
    button(page, "Solve").click()
    expect(button(page, "Publish")).to_be_visible()
    Gantt(page)
    yield "solved"
    follow(page, "Workbench")
    bench = Bench(page)
    bench.drag(DRAGGED, "Kettle 3", DROPPED_AT)
    expect(bench.last_step).to_contain_text("Moved 4714/2 (cook) to Kettle 3, Wed 3 Mar 04:00")
    button(page, "Pin").click()
    add_breakdown(page, "Kettle 2", "2027-03-01T14:00", "2027-03-02T14:00")
    confirm(page, "Add the breakdown")
    bench.click("4711/2 · Alkyd · task filter")
    expect(page.get_by_role("list", name="Reasons")).to_contain_text("4711/2 (filter)")
    yield "workbench"
    button(page, "Reschedule").click()
    confirm(page, "Start rescheduling")
    expect(button(page, "Publish")).to_be_visible()
    expect(page.get_by_role("table", name="What moved")).to_be_visible()
    yield "rescheduled"
    follow(page, "Compare")
    expect(page.get_by_role("img", name="Gantt chart").locator(".nsewdrag")).to_have_count(2)
    yield "compare"
    page.get_by_role("link", name="B: ").click()
    button(page, "Publish").click()
    page.get_by_label("Comment").fill("Kettle 2 is down")
    confirm(page, "Publish it")
    expect(page.get_by_text("The current schedule of Resins")).to_be_visible()
    yield "published"
