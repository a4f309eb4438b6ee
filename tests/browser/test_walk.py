"""A newcomer's whole path, on a service that has never been used."""

import json
import re

from playwright.sync_api import expect

from tests.browser.driving import (
    PASSWORD,
    Gantt,
    Graph,
    button,
    create_the_administrator,
    figure,
    table_rows,
    upload,
    watched_page,
)
from tests.support.service_problems import endless_problem
from tests.support.stack import Stack, eventually


def test_from_the_one_time_link_to_a_proved_schedule_and_back(browser, folder):
    with Stack(folder) as stack, watched_page(browser, stack.start(), signed_in=False) as page:
        page.goto("/")
        expect(page.get_by_text("There is no account yet")).to_be_visible()
        create_the_administrator(page, stack.setup_link)
        solve_the_case_study(page)
        read_the_charts(page)
        select_both_ways(page)
        reload_and_lose_nothing(page)
        filter_to_one_unit(page)
        change_the_counts(page)
        upload_a_hard_problem_and_stop_it(page)
        reopen_the_first_result(page)
        sign_out_and_in(page)


def solve_the_case_study(page):
    button(page, "Open the case study").click()
    expect(page.get_by_text("33 batches · 10 products · 19 units")).to_be_visible()
    assert len(Graph(page, "Recipe graph").elements("node.task")) == 30
    assert not page.evaluate("performance.getEntriesByType('resource').some(each => each.name.includes('plotly'))")
    page.get_by_label("Time limit").fill("600")
    button(page, "Solve").click()
    expect(page.get_by_text("Proved optimal")).to_be_visible()
    expect(figure(page, "Makespan")).to_have_text("7,740 min")
    expect(figure(page, "Lower bound")).to_have_text("7,740 min")
    expect(page.get_by_text("This is the optimum: no schedule can finish sooner.")).to_be_visible()


def read_the_charts(page):
    gantt = Gantt(page)
    eventually(lambda: gantt.range == [0, 7740])
    assert len(gantt.bars("processing")) == 99
    assert {bar["length"] for bar in gantt.bars("changeover")} == {60, 90}
    expect(gantt.hover("H#1/2 · task 3")).to_contain_text("Processing on E19")
    button(page, "Zoom in").click()
    eventually(lambda: gantt.range == [1935, 5805])
    button(page, "Reset the view").click()
    expect(page.get_by_text(re.compile("The critical path has .* add up to 7,740 min"))).to_be_visible()
    graph = Graph(page, "Schedule graph")
    assert (len(graph.elements("node.task")), len(graph.elements("node.product"))) == (99, 33)
    assert len(graph.elements("edge.recipe")) == 99
    assert sum(int(arc.get("label") or arc["weight"]) for arc in graph.elements("edge.critical")) == 7740


def picked_in_graph(page):
    return [
        (node["product"], node["batch"], node["task"]) for node in Graph(page, "Schedule graph").elements(".picked")
    ]


def picked_in_gantt(page):
    return Gantt(page).chart.evaluate(
        """chart => {
            const { hovertext, marker } = chart.data.find(trace => trace.name === "processing");
            return hovertext.filter((_, at) => marker.line.width[at] > 2).join();
        }"""
    )


def select_both_ways(page):
    Gantt(page).click("H#1/2 · task 3")
    expect(page.get_by_role("status", name="Selection")).to_contain_text(re.compile("H#1/2.*Task 1 on E4"))
    eventually(lambda: picked_in_graph(page) == [("H", 2, "3")])
    Graph(page, "Schedule graph").click('node.task[product = "H"][batch = 2][task = "1"]')
    eventually(lambda: "H#1/2 · task 1" in picked_in_gantt(page))


def reload_and_lose_nothing(page):
    page.reload()
    expect(figure(page, "Makespan")).to_have_text("7,740 min")
    expect(page.get_by_role("img", name="The best objective and the bound over time")).to_be_visible()
    assert "H#1/2 · task 1" in picked_in_gantt(page)
    assert picked_in_graph(page) == [("H", 2, "1")]


def filter_to_one_unit(page):
    page.get_by_role("combobox", name="Component graph of a unit").fill("E19")
    page.get_by_role("option", name="E19").click()
    graph = Graph(page, "Schedule graph")
    eventually(lambda: {node["label"] for node in graph.elements("node.task")} == {"3 · E19"})
    assert len(graph.elements("edge.schedule")) == len(graph.elements("node.task")) - 1


def change_the_counts(page):
    page.get_by_role("link", name="Change the plan").click()
    for product in "BCDEFGHIJ":
        page.get_by_label(f"Batches of {product}").fill("0")
    page.reload()
    expect(page.get_by_text("2 batches · 10 products")).to_be_visible()
    button(page, "Save and solve").click()
    expect(page.get_by_text("This is the optimum")).to_be_visible()
    assert len(Gantt(page).bars("processing")) == 2 * 3


def upload_a_hard_problem_and_stop_it(page):
    page.get_by_role("link", name="Plants").click()
    page.get_by_role("link", name="Import a file").click()
    upload(page, "hard.json", json.dumps(endless_problem()))
    button(page, "Import").click()
    page.get_by_label("Time limit").fill("600")
    button(page, "Advanced").click()
    page.get_by_role("combobox", name="Method").click()
    page.get_by_role("option", name=re.compile("^sgraph")).click()
    button(page, "Solve").click()
    assert len(Gantt(page).bars("processing")) == 16 * 12
    page.reload()
    expect(page.get_by_text(re.compile("The best possible schedule is at most .* The search goes on."))).to_be_visible()
    button(page, "Stop").click()
    expect(page.get_by_text("Stopped", exact=True)).to_be_visible()
    makespan = float(figure(page, "Makespan").inner_text().split()[0].replace(",", ""))
    eventually(lambda: Gantt(page).range == [0, makespan])


def reopen_the_first_result(page):
    page.get_by_role("link", name="Plants").click()
    page.get_by_role("link", name="Sanmartí 2002, case study").click()
    eventually(lambda: [row[1] for row in table_rows(page, "Results")] == ["Proved optimal"] * 2)
    page.get_by_role("row", name="7,740").get_by_role("link").click()
    expect(page.get_by_text("33 batches")).to_be_visible()
    assert len(Gantt(page).bars("processing")) == 99


def sign_out_and_in(page):
    address = page.url
    button(page, "Ada").click()
    page.get_by_role("menuitem", name="Sign out").click()
    expect(button(page, "Sign in")).to_be_visible()
    page.goto(address)
    page.get_by_label("Name").fill("Ada")
    page.get_by_label("Password", exact=True).fill("a wrong guess")
    button(page, "Sign in").click()
    expect(page.get_by_text("The name or the password is wrong.")).to_be_visible()
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    button(page, "Sign in").click()
    expect(figure(page, "Makespan")).to_have_text("7,740 min")
