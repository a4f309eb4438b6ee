"""Importing spreadsheets, and handing a schedule out."""

from playwright.sync_api import expect

from tests.browser.driving import button, cell, open_plan, open_result, upload, watched_page
from tests.browser.editing import Opened
from tests.browser.resins import resins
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
    expect(page.get_by_role("status")).to_contain_text("3 orders (1 added)")
    button(page, "Import").click()
    expect(cell(page, "Orders", "Due of 007")).to_have_value("2027-03-25 24:00")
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


def next_week(page, name, content):
    page.get_by_role("link", name="Import a file").click()
    upload(page, name, content)


def test_an_export_is_mapped_once_and_then_goes_in_with_one_click(page, stack):
    plan = open_plan(page, stack, example("swap-nis") | {"start": "2020-03-02T06:00"})
    next_week(page, "week 9.csv", "Zlecenie;Indeks;Partie;Etap\nZ1;K-1;3;nowe\nZ2;K-1;5;anulowane")
    page.get_by_label("This sheet holds").select_option("Orders")
    for heading, meaning in (("Indeks", "Product"), ("Partie", "Batches"), ("Zlecenie", "Order")):
        page.get_by_label(f"Meaning of {heading}").select_option(label=meaning)
    button(page, "Filter rows by Etap").click()
    page.get_by_label("anulowane (1 row)").uncheck()
    page.keyboard.press("Escape")
    page.get_by_role("combobox", name="Product for K-1").click()
    page.get_by_role("option", name="B", exact=True).click()
    expect(page.get_by_role("status")).to_contain_text("1 order (1 added, 2 removed)")
    button(page, "Import").click()
    expect(cell(page, "Orders", "Product of Z1")).to_have_value("B")
    assert stack.api.get(plan).json()["document"]["start"] > "2026"

    next_week(page, "week 10.csv", "Zlecenie;Indeks;Partie;Etap\nZ3;K-1;1;anulowane\nZ1;K-1;4;nowe")
    expect(page.get_by_role("table", name="Changes to orders")).to_contain_text("batches 3 → 4")
    button(page, "Import").click()
    expect(cell(page, "Orders", "Batches of Z1")).to_have_value("4")
    assert len(stack.api.get(plan).json()["document"]["orders"]) == 1


def test_a_new_plant_has_the_browsers_zone_and_the_start_as_last_corrected(browser, stack):
    with watched_page(browser, stack, timezone_id="America/Chicago") as page:
        page.goto("/import")
        upload(page, "line.csv", "Product,R1,Batches,Due\nA,2,1,2027-03-05")
        start = page.get_by_label("When does the plan start?").last
        start.fill("2027-03-01T06:00")
        button(page, "Start then").click()
        expect(page.get_by_role("status")).to_be_visible()
        expect(start).to_have_count(0)
        page.get_by_label("The plan starts").fill("2027-03-02T07:00")
        button(page, "Import").click()
        cell(page, "Orders", "Deadline of A").fill("2027-03-09")
        with page.expect_response(lambda response: response.request.method == "PUT"):
            button(page, "Save").click()
        problem = stack.api.get(f"{page.url.removeprefix(stack.url)}/problem").json()
    assert (problem["start"], problem["time_zone"]) == ("2027-03-02T07:00", "America/Chicago")
    assert (problem["orders"][0]["due"], problem["orders"][0]["deadline"]) == ("2027-03-06T00:00", "2027-03-10T00:00")


def test_a_new_plan_keeps_the_objective_and_the_storage_policy(page, stack):
    open_plan(page, stack, example("swap-nis") | {"objective": "tardiness", "storage": "UIS"})
    button(page, "More").click()
    page.get_by_role("menuitem", name="New plan").click()
    page.get_by_role("dialog").get_by_label("Name").fill("Week 10")
    with page.expect_response(lambda response: response.url.endswith("/plans") and response.status == 201) as created:
        button(page, "Create the plan").click()
    document = created.value.json()["document"]
    assert (document["objective"], document["storage"], document["orders"]) == ("tardiness", "UIS", [])


def test_an_order_list_with_no_plant_asks_for_one_and_is_not_chosen_again(page, stack):
    opened = Opened(stack, resins())
    page.goto("/import")
    upload(page, "orders.csv", "Order,Product,Batches\n9001,Alkyd,2\n")
    page.get_by_label("Which plant is it for?").select_option(opened.plant.removeprefix("/plants/"))
    page.get_by_label("Add to its orders").click()
    expect(page.get_by_role("status").filter(has_text="ready to import")).to_contain_text("7 orders")
    button(page, "Import").click()
    expect(cell(page, "Orders", "Batches of 9001")).to_have_value("2")
