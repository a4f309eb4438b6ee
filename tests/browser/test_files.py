"""Importing spreadsheets, and handing a schedule out."""

from playwright.sync_api import expect

from tests.browser.driving import button, cell, open_plan, open_result, upload
from tests.support.cases import example
from tests.support.sheets import workbook


def downloaded(page, trigger):
    with page.expect_download() as download:
        trigger.click()
    return download.value.path().read_bytes()


def test_a_workbook_is_previewed_answered_mended_and_imported(page, stack):
    page.goto("/import")
    assert downloaded(page, page.get_by_role("link", name="Template for recipes")).startswith(b"PK")
    upload(page, "Line 4.xlsx", workbook(Times=[["Week 9"], ["Product", "R", "F"], ["<b>A", "1,500", "two"]]))
    expect(page.get_by_role("alert")).to_contain_text('sheet "Times", row 3, column C (F): "two" is not a time')
    page.get_by_label("1.5", exact=True).click()
    cell(page, "Times", "Cell C3").fill("2")
    page.keyboard.press("Enter")
    button(page, "Import").click()
    expect(cell(page, "Orders", "Product of <b>A")).to_be_visible()
    problem = stack.api.get(f"{page.url.removeprefix(stack.url)}/problem").json()
    assert [task["units"] for task in problem["products"][0]["tasks"]] == [{"R": 1.5}, {"F": 2}]


def test_orders_are_added_to_a_plan(page, stack):
    plan = open_plan(page, stack, example("swap-nis"))
    page.get_by_role("link", name="Import a file").click()
    upload(page, "rush.csv", "Order;Product;Batches;Due\n007;A;4;25.03.2027")
    page.get_by_label("Add to its orders").click()
    page.get_by_label("When does the plan start?").last.fill("2027-03-22T06:00")
    button(page, "Start then").click()
    expect(page.get_by_role("status")).to_contain_text("3 orders (1 new or changed)")
    button(page, "Import").click()
    expect(cell(page, "Orders", "Due of 007")).to_have_value("2027-03-25")
    assert stack.api.get(plan).json()["document"]["start"] == "2027-03-22T06:00"


def test_a_schedule_is_handed_out(page, stack):
    open_result(page, stack, example("swap-nis"))

    def item(name):
        button(page, "Export").click()
        return page.get_by_role("menuitem", name=name)

    assert downloaded(page, item("Excel")).startswith(b"PK")
    assert downloaded(page, item("Chart as PNG")).startswith(b"\x89PNG")
    with page.expect_popup() as popup:
        item("Print").click()
    expect(popup.value.get_by_role("img", name="Gantt chart")).to_be_visible()
    expect(popup.value.get_by_text("Dispatch list")).to_have_count(2)
