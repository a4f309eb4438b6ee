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
