"""A dated result as a planner reads it, and what is handed out from it."""

import csv
import json
import re
from datetime import datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Gantt, Graph, button, figure, open_plan, open_result, table_rows, watched_page
from tests.handouts.dairy import dairy
from tests.support.cases import example
from tests.support.stack import eventually

_TOO_WIDE = "document.documentElement.scrollWidth > innerWidth"


def week():
    """One mixer makes two batches a day, from Thursday to Tuesday. Only the first order cannot be on time."""
    shifts = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "16:00"}]
    tasks = [{"name": "mix", "units": {"Mixer no. 1": 3.5}}, {"name": "fill", "units": {"Mixer no. 2": 1}}]
    dues = ["04T09:00", "04T16:00", "05T11:00", "05T16:00", "08T11:00", "08T16:00", "09T11:00"]
    return {
        "name": "Week 9",
        "start": "2027-03-04T06:00",
        "time_zone": "Europe/Berlin",
        "objective": "tardiness",
        "units": [{"name": name, "shifts": shifts} for name in ("Mixer no. 1", "Mixer no. 2")],
        "changeovers": [{"units": ["Mixer no. 1"], "time": 0.5}],
        "products": [{"name": "White", "tasks": tasks, "colour": "#fafafa"}, {"name": "Red", "tasks": tasks}],
        "orders": [
            {"id": f"SO-{1001 + at}", "product": ("White", "Red")[at % 2], "batches": 1, "due": f"2027-03-{due}"}
            | {"attributes": {"Lot": f"L-{at}"}}
            for at, due in enumerate(dues)
        ],
    }


def solved(stack, problem):
    plan = stack.api.post("/plants/import", json=problem).raise_for_status().json()["plan"]
    return stack.ended(stack.submit(plan_id=plan["id"], method="cp-sat", threads=1))


@pytest.fixture(scope="module")
def job(stack):
    return solved(stack, week())


def top_of(locator):
    return locator.bounding_box()["y"]


def exported(page, item):
    with page.expect_download() as download:
        page.get_by_role("menuitem", name=item).click()
    return download.value


def test_a_dated_result_leads_with_its_orders_and_an_order_leads_to_its_bars(page, job):
    page.goto(f"/jobs/{job['id']}")
    gantt = Gantt(page)
    facts = {"Orders on time": "6 of 7", "Late orders": "1", "Changeovers": "3 h", "Bottleneck": "Mixer no. 1"}
    assert {name: figure(page, name).inner_text() for name in facts} == facts
    assert top_of(figure(page, "Orders on time")) < top_of(gantt.chart) < top_of(figure(page, "Weighted tardiness"))
    assert table_rows(page, "Finish of the orders")[0][::5] == ["SO-1001", "1.5 h late"]

    labels = " ".join(gantt.chart.locator(".bartext").all_text_contents())
    assert all(labels.count(str(number)) == 2 for number in range(1001, 1008))
    colours = gantt.chart.evaluate("chart => chart.data.find(trace => trace.name === 'processing').marker.color")
    assert colours.count("#fafafa") == 8
    expect(gantt.hover("SO-1003/1 · White · task mix")).to_contain_text("Lot: L-2")

    page.get_by_role("cell", name="L-5").click()
    expect(page.get_by_role("status", name="Selection")).to_contain_text("SO-1006 · Red")
    expect(gantt.chart).to_be_in_viewport(ratio=1)
    eventually(lambda: gantt.range[1] - gantt.range[0] < 8)
    start, end = gantt.range
    own = [bar for bar in gantt.bars("processing") if "SO-1006/1" in bar["hover"]]
    assert len(own) == 2 and all(start <= bar["start"] and bar["start"] + bar["length"] <= end for bar in own)


def test_closed_time_folds_away_and_now_keeps_its_place(page, job):
    # Monday 08:00 at the plant, two hours into the mixing of SO-1005.
    page.clock.set_fixed_time(datetime.fromisoformat("2027-03-08T07:00Z"))
    page.goto(f"/jobs/{job['id']}")
    gantt = Gantt(page)

    def mixing():
        at = next(
            at for at, bar in enumerate(gantt.bars("processing")) if "SO-1005/1 · White · task mix" in bar["hover"]
        )
        traces = gantt.chart.locator(".barlayer .trace").evaluate_all(
            "all => all.map(each => each.__data__[0].trace.name)"
        )
        return (
            gantt.chart.locator(".barlayer .trace")
            .nth(traces.index("processing"))
            .locator(".point path")
            .nth(at)
            .bounding_box()
        )

    def share_done():
        bar = mixing()
        return (page.locator("[data-mark=now] path").bounding_box()["x"] - bar["x"]) / bar["width"]

    folded = mixing()["width"]
    assert share_done() == pytest.approx(2 / 3.5, abs=0.1)
    expect(gantt.chart.locator(".xtick")).to_contain_text(["Fri 5 Mar06:00", "Mon 8 Mar06:00"])
    page.get_by_role("switch", name="Fold closed time").click()
    eventually(lambda: gantt.range[1] > 120)
    assert mixing()["width"] < folded / 3
    page.reload()
    expect(page.get_by_role("switch", name="Fold closed time")).not_to_be_checked()


def test_a_rescheduled_result_shows_now_what_is_done_and_its_breaches(page, stack):
    page.clock.set_fixed_time(datetime.fromisoformat("2027-03-01T08:30Z"))
    problem = dairy()
    problem["orders"][1] |= {"deadline": 5, "due": 90}
    problem["orders"][0]["due"] = 90
    problem["reschedule"]["breaches"] = True
    job = open_result(page, stack, problem, time_limit=1)
    (breach,) = stack.api.get(f"/jobs/{job['id']}/result").json()["breaches"]
    expect(page.get_by_role("list", name="Breaches")).to_contain_text(breach["message"])
    expect(figure(page, "Orders on time")).to_have_text("1 of 2")
    gantt = Gantt(page)
    for mark in ("done", "running", "breach"):
        expect(page.locator(f"[data-mark={mark}]")).to_have_attribute("d", re.compile("^M"))
    expect(page.locator("[data-mark=now]")).to_have_text("Now")
    expect(gantt.hover("PO-1/2 · Nut · task fill")).to_contain_text("Running")
    button(page, "Show it").click()
    expect(page.get_by_role("status", name="Selection")).to_contain_text("PO-2/1 · Plain")


def test_the_schedule_graph_opens_whole(page, stack):
    open_result(page, stack, example("sanmarti-case"))
    graph = Graph(page, "Schedule graph")
    inside = """holder => {
        const { cy } = holder._cyreg;
        const { x1, y1, x2, y2 } = cy.nodes().renderedBoundingBox();
        return x1 >= 0 && y1 >= 0 && x2 <= cy.width() && y2 <= cy.height();
    }"""
    eventually(lambda: graph.holder.evaluate(inside))
    assert len(graph.elements("node.product")) == 33
    critical = len(graph.elements("edge.critical"))
    page.get_by_role("switch", name="Only its batches").click()
    eventually(lambda: len(graph.elements("node.product")) < 33)
    assert len(graph.elements("edge.critical")) == critical > 0


def test_the_method_its_options_the_seed_and_the_threads_are_under_advanced(page, stack):
    open_plan(page, stack, example("kim-nis"))
    expect(button(page, "Solve")).to_be_enabled()
    expect(page.get_by_role("combobox", name="Method")).to_have_count(0)
    button(page, "Advanced").click()
    page.get_by_role("combobox", name="Method").click()
    page.get_by_role("option", name="lbta").click()
    for name, value in (("Evaluations", "500"), ("Seed", "7"), ("Threads", "1")):
        page.get_by_label(name, exact=True).fill(value)
    page.get_by_label("Variant", exact=True).select_option("best-of-sample")
    button(page, "Advanced").click()
    expect(
        page.get_by_text("With method lbta, evaluations 500, variant best-of-sample, seed 7, threads 1.")
    ).to_be_visible()
    button(page, "Solve").click()
    page.wait_for_url("**/jobs/*")
    job = stack.ended(page.url.rpartition("/")[2])
    assert (job["options"], job["seed"], job["threads"]) == ({"evaluations": 500, "variant": "best-of-sample"}, 7, 1)


def test_the_export_menu_chooses_days_and_units_and_each_file_says_whether_it_counts(page, stack):
    job = solved(stack, week())
    page.goto(f"/jobs/{job['id']}")
    button(page, "Export").click()
    page.get_by_label("First day").fill("2027-03-08")
    page.get_by_label("Last day").fill("2027-03-05")
    expect(page.get_by_text("The last day is before the first.")).to_be_visible()
    expect(page.get_by_role("menuitem", name="CSV")).to_be_disabled()
    page.get_by_label("Last day").fill("2027-03-08")
    page.get_by_role("combobox", name="Units and tanks").click()
    page.get_by_role("option", name="Mixer no. 2").click()
    page.get_by_label("First day").click(position={"x": 5, "y": 5})
    draft = exported(page, "CSV")
    assert draft.suggested_filename.startswith("Week 9 schedule, Mixer no 2, 2027-03-08, draft 20")
    _, *rows, _ = csv.reader(draft.path().read_text(encoding="utf-8-sig").splitlines())
    assert [(row[0], row[4]) for row in rows] == [("Mixer no. 2", "SO-1005"), ("Mixer no. 2", "SO-1006")]

    for published, said in ((job, "publication 1"), (stack.ended(stack.submit(plan_id=job["plan_id"])), "replaced")):
        stack.api.post(f"/plants/{job['plant_id']}/publication", json={"job_id": published["id"]}).raise_for_status()
        button(page, "Export").click()
        expect(page.get_by_role("dialog")).to_contain_text(said, ignore_case=True)
        assert re.search(rf"2027-03-08, {said} .*\d{{4}}\.png$", exported(page, "Chart as PNG").suggested_filename)
    page.goto(f"/plants/{job['plant_id']}")
    button(page, "Export").click()
    assert exported(page, "Excel").suggested_filename.startswith("Week 9 schedule, publication 2 ")


def test_names_of_150_characters_fit_a_phone_and_stay_apart(browser, stack):
    text = json.dumps(week())
    for name in ("Week 9", "Mixer no.", "White", "Red", "SO-100", "L-", "mix", "Lot"):
        text = text.replace(f'"{name}', f'"{"Long" * 35} {name}')
    job = solved(stack, json.loads(text))
    with watched_page(browser, stack, width=360, height=740) as page:
        page.goto(f"/jobs/{job['id']}")
        gantt = Gantt(page)
        first, second, _ = gantt.chart.locator(".ytick").all_text_contents()
        assert (first[-1], second[-1]) == ("1", "2")
        assert gantt.chart.locator(".nsewdrag").bounding_box()["width"] > 150
        gantt.click("1001/1")
        expect(page.get_by_role("status", name="Selection")).to_be_visible()
        for tab in page.get_by_role("tab").all():
            tab.click()
            expect(page.locator("[aria-busy=true]")).to_have_count(0)
            assert not page.evaluate(_TOO_WIDE), tab.inner_text()
            assert page.evaluate("[...document.querySelectorAll('tr')].every(row => row.offsetHeight < 300)")
        button(page, "Export").click()
        expect(page.get_by_role("menu")).to_be_visible()
        assert not page.evaluate(_TOO_WIDE)
        for address in ("/jobs", f"/api/v1/jobs/{job['id']}/export?format=html&inline=true"):
            page.goto(address)
            expect(page.get_by_role("table").first).to_be_visible()
            assert not page.evaluate(_TOO_WIDE), address


def test_a_time_in_the_repeated_hour_carries_its_offset(page, stack):
    field = Path(__file__).parents[1] / "model" / "field" / "export-repeated-hour.json"
    open_result(page, stack, json.loads(field.read_text()))
    expect(Gantt(page).hover("Milk#1/3")).to_contain_text("Sun 31 Oct 02:20+02:00 – 02:00+01:00")
