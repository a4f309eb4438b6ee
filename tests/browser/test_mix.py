"""Product mixes."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Gantt, Graph, button, figure, open_plan, open_result, table_rows
from tests.support.cases import example
from tests.support.stack import eventually


def amount(text):
    return float(text.replace(",", ""))


def test_edits_show_errors_at_their_fields_and_reach_the_flow_sheet(page, stack):
    plan = open_plan(page, stack, example("swanson-1"))
    name = page.get_by_label("Name of E", exact=True)
    name.fill("Ester")
    name.press("Enter")
    sheet = Graph(page, "Flow sheet graph")
    eventually(lambda: {node["label"] for node in sheet.elements(".round")} == {"Ester", "F"})

    page.get_by_role("tab", name="Shipments").click()
    button(page, "Add a shipment").click()
    due = page.get_by_label("Due (h) of shipment 1")
    due.fill("99")
    expect(due).to_have_accessible_description(re.compile("horizon"))
    page.get_by_role("tab", name="Processes").click()
    duration = page.get_by_label("Duration (h) of E in S")
    duration.fill("0")
    expect(duration).to_have_attribute("aria-invalid", "true")
    button(page, "Save").click()
    expect(page.get_by_text("The plan was not saved")).to_be_visible()
    assert stack.api.get(plan).json()["version"] == 1

    duration.clear()
    duration.press_sequentially("2.05")
    page.get_by_role("tab", name="Shipments 1 to mend").click()
    due.fill("9")
    expect(page.get_by_text("to mend")).to_have_count(0)
    button(page, "Save").click()
    expect(page.get_by_text("Unsaved changes")).to_be_hidden()
    saved = stack.api.get(plan).json()["document"]
    assert (saved["processes"][2]["duration"], saved["processes"][2]["consumes"]) == (2.05, {"Ester": 5})
    assert saved["shipments"] == [{"material": "F", "amount": 1, "due": 9}]


def test_a_result_shows_stocks_on_the_gantt_charts_axis_and_splits_the_profit(page, stack):
    job = open_result(page, stack, example("swanson-2"))
    report = stack.api.get(f"/jobs/{job['id']}/result").json()["mix_report"]
    gantt, stocks = Gantt(page), page.get_by_role("img", name="Stock levels")
    assert amount(figure(page, "Profit").inner_text()) == pytest.approx(job["objective"], abs=0.01)
    assert len(gantt.bars("processing")) == sum(process["batches"] for process in report["processes"])
    expect(stocks.locator(".ytick")).to_have_text([stock["material"] for stock in report["stocks"]])
    button(page, "Zoom in").click()
    eventually(lambda: stocks.evaluate("chart => chart.layout.xaxis.range") == gantt.range and gantt.range[0] > 0)
    above, below = (chart.locator(".nsewdrag").bounding_box() for chart in (gantt.chart, stocks))
    assert (above["x"], above["width"]) == (below["x"], below["width"])

    split = [report["revenue"], -report["batch_cost"], -report["holding_cost"], job["objective"], report["ceiling"]]
    assert [amount(row[1]) for row in table_rows(page, "Profit split")] == pytest.approx(split, abs=0.01)
    assert [int(row[2]) for row in table_rows(page, "Batch counts")] == [
        each["batches"] for each in report["processes"]
    ]
    page.get_by_role("tab", name="Units").click()
    idle = [amount(row[-1]) for row in table_rows(page, "Use of the units")]
    assert idle == pytest.approx([unit["idle"] for unit in report["units"]], abs=0.01)


def test_sizes_are_edited_checked_and_follow_their_materials(page, stack):
    plan = open_plan(page, stack, example("kondili"))
    page.get_by_label("Price of Hot A").fill("-2.5")
    page.get_by_label("Least left at the end of Product 1").fill("20")
    name = page.get_by_label("Name of Product 2", exact=True)
    name.fill("Solvent")
    name.press("Enter")

    page.get_by_role("tab", name="Batch sizes").click()
    least = page.get_by_label("Min. size of Heating")
    least.fill("150")
    expect(least).to_have_accessible_description(re.compile("150 is more than"))
    ready = page.get_by_label("Time after which Separation gives Solvent")
    ready.fill("3")
    expect(page.get_by_text("an output cannot be ready at 3")).to_be_visible()
    expect(page.get_by_role("tab", name="Batch sizes 2 to mend")).to_be_visible()
    least.fill("10")
    ready.fill("1.5")
    sheet = Graph(page, "Flow sheet graph")
    eventually(lambda: "Heating · Heater\nsize 10–100" in {node["label"] for node in sheet.elements("node")})
    eventually(lambda: "0.9 at 1.5 h" in {arc["label"] for arc in sheet.elements("edge")})
    button(page, "Save").click()
    expect(page.get_by_text("Unsaved changes")).to_be_hidden()
    saved = stack.api.get(plan).json()["document"]
    assert (saved["materials"][3]["price"], saved["materials"][7]["min_final"]) == (-2.5, 20)
    assert (saved["processes"][0]["min_size"], saved["processes"][7]["ready"]) == (10, {"Solvent": 1.5})

    page.get_by_role("tab", name="Processes").click()
    button(page, "Remove Solvent from what Separation produces").click()
    button(page, "Save").click()
    eventually(lambda: "ready" not in stack.api.get(plan).json()["document"]["processes"][7])


def test_bars_show_their_sizes_and_prices_enter_the_profit(page, stack):
    job = open_result(page, stack, example("kondili"))
    expect(Gantt(page).chart.get_by_text("Reaction 1 · 50").first).to_be_visible()
    split = {row[0]: amount(row[1]) for row in table_rows(page, "Profit split")}
    assert split["Final stock value"] == split["Profit"] == pytest.approx(2744.375, abs=0.01)
    listed = stack.api.get(f"/jobs/{job['id']}/dispatch").json()["items"]
    assert all(0 < batch["size"] <= 200 for batch in listed)
