"""Product mixes."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Gantt, button, figure, open_result, table_rows
from tests.support.cases import example
from tests.support.stack import eventually


def amount(text):
    return float(text.replace(",", ""))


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


def test_bars_show_their_sizes_and_prices_enter_the_profit(page, stack):
    job = open_result(page, stack, example("kondili"))
    expect(Gantt(page).chart.get_by_text("Reaction 1 · 50").first).to_be_visible()
    split = {row[0]: amount(row[1]) for row in table_rows(page, "Profit split")}
    assert split["Final stock value"] == split["Profit"] == pytest.approx(2744.375, abs=0.01)
    listed = stack.api.get(f"/jobs/{job['id']}/dispatch").json()["items"]
    assert all(0 < batch["size"] <= 200 for batch in listed)
