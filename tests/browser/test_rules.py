"""Feeds, tanks, calendars, due dates, infeasible problems, and large plants."""

import json

from playwright.sync_api import expect

from tests.browser.driving import Gantt, Graph, button, open_result, table_rows
from tests.charts.plant import paint_problem
from tests.support.cases import example
from tests.support.stack import eventually


def test_feeds_dates_tanks_and_downtime_are_drawn_and_reported(page, stack):
    job = open_result(page, stack, paint_problem(), method="cp-sat")
    report = stack.api.get(f"/jobs/{job['id']}/result").json()["report"]
    gantt = Gantt(page)
    expect(gantt.chart.locator(".xtick").first).to_have_text("Sat 27 Mar18:00", use_inner_text=False)
    expect(gantt.chart.locator(".ytick")).to_contain_text(["Tank"])
    assert [(bar["row"], bar["length"]) for bar in gantt.bars("downtime")] == [("Still", 3)]
    assert any("Feed from pigment on Mixer" in bar["hover"] for bar in gantt.bars("filling"))
    expect(gantt.hover("task blend")).to_contain_text("fed continuously by solvent")
    page.get_by_role("tab", name="Schedule graph").click()
    assert {node["label"] for node in Graph(page, "Schedule graph").elements(".feed")} == {"resin", "pigment"}
    page.get_by_role("tab", name="Recipe graph").click()
    assert len(Graph(page, "Recipe graph").elements(".feed")) == 2

    page.get_by_role("tab", name="Units").click()
    expect(page.get_by_role("row", name="Bottleneck")).to_contain_text(report["bottleneck"])
    assert [list(map(float, row[3:6])) for row in table_rows(page, "Use of the units")] == [
        [unit["busy"], unit["holding"], unit["changeover"]] for unit in report["units"]
    ]
    page.get_by_role("tab", name="Orders").click()
    expect(page.get_by_text("1 of 2 orders with a due date is late.")).to_be_visible()
    assert table_rows(page, "Finish of the orders")[0][4:] == [
        "Sun 28 Mar 04:00",
        f"{report['orders'][0]['lateness']} h late",
    ]


def test_names_with_markup_stay_text(page, stack):
    product, unit = "<b>A&amp;</b>%{x}", '<a href="/">M</a>'
    problem = json.dumps(paint_problem()).replace('"Paint"', json.dumps(product)).replace('"Mill"', json.dumps(unit))
    open_result(page, stack, json.loads(problem), method="cp-sat")
    gantt = Gantt(page)
    expect(page.get_by_role("heading", level=1)).to_have_text(product)
    expect(gantt.chart.locator(".ytick")).to_contain_text([unit])
    expect(gantt.chart.locator(".bartext")).to_contain_text([product])
    expect(gantt.hover("task pigment")).to_contain_text(f"A-1/1 · {product} · task pigmentProcessing on {unit}")
    expect(gantt.chart.locator("a")).to_have_count(0)


def test_an_infeasible_problem_lists_its_conflict(page, stack):
    problem = example("swap-nis")
    problem["orders"] = [order | {"deadline": 0.5} for order in problem["orders"]]
    job = open_result(page, stack, problem)
    conflict = stack.api.get(f"/jobs/{job['id']}/result").json()["conflict"]
    assert conflict
    expect(page.get_by_text("Infeasible", exact=True)).to_be_visible()
    causes = page.get_by_role("alert").get_by_role("listitem")
    expect(causes).to_contain_text([cause["message"] for cause in conflict], ignore_case=True)
    assert not any(cause["pointer"] in text for cause in conflict for text in causes.all_inner_texts())


def test_ten_thousand_operations_are_merged_until_zoomed_in(page, stack):
    problem = example("sanmarti-case")
    for order in problem["orders"]:
        order["batches"] *= 100
    job = stack.submit(problem=problem, method="local-search", time_limit=600)
    eventually(lambda: stack.job(job)["objective"])
    stack.api.post(f"/jobs/{job}/stop")
    page.goto(f"/jobs/{stack.ended(job)['id']}")
    gantt = Gantt(page)
    expect(page.get_by_text("Thin bars are merged")).to_be_visible()
    assert gantt.chart.locator(".bars .point").count() <= 3200
    for _ in range(6):
        button(page, "Zoom in").click()
    expect(page.get_by_text("Thin bars are merged")).to_be_hidden()
    eventually(lambda: all("task" in bar["hover"] for bar in gantt.bars("processing")))
