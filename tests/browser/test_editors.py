"""Typing and pasting a plant and its plans."""

from playwright.sync_api import expect

from tests.browser.driving import Graph, button, cell, open_plan, paste
from tests.support.cases import example
from tests.support.service_problems import problem_with_every_key
from tests.support.stack import eventually


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def save(page):
    button(page, "Save").click()
    expect(page.get_by_text("Unsaved changes")).to_be_hidden()


def open_editor(page, stack):
    plan = open_plan(page, stack, problem_with_every_key())
    page.get_by_role("link", name="Edit the plant").click()
    return plan


def test_a_plant_and_a_plan_are_pasted_in_from_nothing(page, stack):
    page.goto("/plants")
    button(page, "New plant").click()
    page.get_by_role("dialog").get_by_label("Name").fill("Paints")
    button(page, "Create the plant").click()
    paste(cell(page, "Units", "Unit in row 1"), [["R1"], ["007"]])
    open_tab(page, "Recipes")
    recipes = [["Product", "Unit", "Task", "Time (min)"], ["White", "R1", "mix", "90"], ["", "R7", "dry", "30"]]
    paste(cell(page, "Tasks", "Product in row 1"), [*recipes, ["Blue", "R1", "mix", "1 h"]])
    page.get_by_role("button", name="White").click()
    expect(cell(page, "Tasks", "Unit in row 2")).to_have_accessible_description('unknown unit "R7"; did you mean "R1"?')
    cell(page, "Tasks", "Unit in row 2").fill("007")
    paste(cell(page, "Tasks", "Task in row 3"), [["pack", "R1", "0:15"]])
    graph = Graph(page, "Recipe graph")
    eventually(lambda: len(graph.elements("node.task")) == 3)
    paste(cell(page, "Order of feeds", "Task in row 1"), [["pack", "dry"]])
    eventually(lambda: graph.elements(".feed"))
    open_tab(page, "Changeovers")
    paste(cell(page, "Changeover matrix", "From White to White"), [["", "Blue"], ["White", "0,5"], ["Blue", ""]])
    expect(cell(page, "Rules", "To in row 1")).to_have_value("Blue")
    open_tab(page, "Calendars")
    paste(cell(page, "Shifts", "Unit in row 1"), [["R1", "Sat-Sun", "6:00", "10 pm"]])
    save(page)

    button(page, "Go to the plan").click()
    button(page, "New plan").click()
    page.get_by_label("Name").fill("Week 9")
    page.get_by_label("Start").fill("2027-03-01T06:00")
    button(page, "Create the plan").click()
    paste(cell(page, "Orders", "Product of order 1"), [["White", "2", "36 h", "03/04/2027"], ["Blue", "1"]])
    page.get_by_label("3 April 2027").click()
    expect(cell(page, "Orders", "Due of White")).to_have_value("2027-04-03 24:00")
    open_tab(page, "Name and rules")
    page.get_by_label("Goal").select_option("tardiness")
    save(page)

    problem = stack.api.get(f"{page.url.removeprefix(stack.url).partition('?')[0]}/problem").json()
    assert [task["units"] for task in problem["products"][0]["tasks"]] == [{"R1": 1.5}, {"007": 0.5}, {"R1": 0.25}]
    assert problem["changeovers"] == [{"from": "White", "to": "Blue", "time": 0.5}]
    assert problem["units"][0]["shifts"] == [{"days": ["sat", "sun"], "start": "6:00", "end": "22:00"}]
    assert problem["orders"][0] == {
        "product": "White",
        "batches": 2,
        "release": 36,
        "due": "2027-04-04T00:00",
        "weight": 1,
    }
    assert problem["objective"] == "tardiness"
    button(page, "More").click()
    page.get_by_role("menuitem", name="Delete the plan").click()
    button(page, "Delete").click()
    expect(page.get_by_text("This plant has no plan")).to_be_visible()


def test_a_new_name_carries_through_and_a_unit_in_use_stays(page, stack):
    plan = open_editor(page, stack)
    page.get_by_role("table", name="Units").get_by_label("Remove row 3").click()
    uses = page.get_by_role("dialog").get_by_role("listitem")
    expect(uses).to_have_text(["The recipe of White, task dry", "Changeover rule 2"])
    button(page, "OK").click()
    cell(page, "Units", "Unit in row 1").fill("Kettle")
    cell(page, "Units", "Unit in row 3").fill("Dryer, new")
    open_tab(page, "Recipes")
    cell(page, "Tasks", "Task in row 3").fill("add")
    page.get_by_role("table", name="Tasks").get_by_label("Remove row 1").click()
    page.get_by_label("Name of the product").fill("Snow")
    save(page)
    problem = stack.api.get(f"{plan}/problem").json()
    assert problem["changeovers"][1] == {"units": ["Dryer, new"], "from": "Snow", "to": "Snow", "time": 3}
    react, _, dry = problem["products"][0]["tasks"]
    assert (react["units"], react["storage"], dry["after"]) == ({"Kettle": 6}, "FIS", ["react", "add"])
    [begun] = problem["reschedule"]["operations"]
    assert (begun["product"], begun["unit"], len(problem["units"][0]["downtime"])) == ("Snow", "Kettle", 1)


def test_a_mix_takes_changeover_rules(page, stack):
    problem = example("swanson-1")
    plan, process = open_plan(page, stack, problem), problem["processes"][0]
    open_tab(page, "Changeovers")
    paste(cell(page, "Changeovers", "Units in row 1"), [[process["unit"], "", process["name"], "2"]])
    save(page)
    rule = {"units": [process["unit"]], "to": process["name"], "time": 2}
    assert stack.api.get(plan).json()["document"]["changeovers"][0] == rule


def test_two_planners_edits_are_combined(page, stack):
    plan = open_editor(page, stack)
    cell(page, "Units", "Unit in row 4").fill("Mine")
    page.keyboard.press("Enter")
    stack.api.post(f"{plan.partition('/plans')[0]}/units", json={"name": "Theirs"}).raise_for_status()
    page.reload()
    button(page, "Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Someone else saved this plant")
    button(page, "Combine mine with theirs").click()
    save(page)
    assert [unit["name"] for unit in stack.api.get(f"{plan}/problem").json()["units"]][3:] == ["Mine", "Theirs"]


def test_a_holiday_can_close_just_the_night_shift_that_begins_that_day(page, stack):
    problem = example("swap-nis") | {"start": "2027-03-01T00:00"}
    nights = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "22:00", "end": "06:00"}]
    problem["units"][0] |= {"shifts": nights, "holidays": ["2027-03-03", "2027-03-07"]}
    plan = open_plan(page, stack, problem)
    page.get_by_role("link", name="Edit the plant").click()
    open_tab(page, "Calendars")
    expect(page.get_by_role("note")).to_contain_text("two night shifts")
    button(page, "Close just the shifts that begin that day").click()
    save(page)
    unit = stack.api.get(f"{plan}/problem").json()["units"][0]
    assert unit["holidays"] == ["2027-03-07"]
    assert unit["downtime"] == [{"start": "2027-03-03T22:00", "end": "2027-03-04T06:00"}]
