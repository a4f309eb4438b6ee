"""Typing and pasting a plant and its plans."""

import re

from playwright.sync_api import expect

from tests.browser.driving import Graph, button, cell, paste
from tests.browser.editing import Opened, ask_for, column, open_tab, save, type_in, without_the_watch
from tests.browser.resins import resins
from tests.support.cases import example
from tests.support.service_problems import problem_with_every_key
from tests.support.stack import eventually


def test_a_plant_and_a_plan_are_pasted_in_from_nothing(page, stack):
    page.goto("/plants")
    button(page, "New plant").click()
    page.get_by_role("dialog").get_by_label("Name").fill("Paints")
    button(page, "Create the plant").click()
    paste(cell(page, "Units", "Unit in row 1"), [["R1"], ["007"]])
    expect(cell(page, "Units", "Unit in row 2")).to_have_value("007")
    open_tab(page, "Recipes")
    recipes = [
        ["Artikel", "Work center", "Operation", "Dauer (min)"],
        ["White", "R1", "mix", "90"],
        ["", "R7", "dry", "30"],
    ]
    paste(cell(page, "Tasks", "Product in row 1"), [*recipes, ["Blue", "R1", "mix", "1 h"]])
    expect(page.get_by_role("complementary")).to_contain_text('Read "Artikel" as Product')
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
    page.get_by_label("Start", exact=True).fill("2027-03-01T06:00")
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
    opened = Opened(stack, problem_with_every_key()).edit_plant(page)
    page.get_by_role("table", name="Units").get_by_label("Remove row 3").click()
    uses = page.get_by_role("dialog").get_by_role("listitem")
    expect(uses).to_have_text(["Recipes, White · dry · Dryer"])
    button(page, "OK").click()
    cell(page, "Units", "Unit in row 1").fill("Kettle")
    cell(page, "Units", "Unit in row 3").fill("Dryer, new")
    open_tab(page, "Recipes")
    cell(page, "Tasks", "Task in row 3").fill("add")
    page.get_by_role("table", name="Tasks").get_by_label("Remove row 1").click()
    page.get_by_label("Name of the product").fill("Snow")
    save(page)
    problem = opened.problem()
    assert problem["changeovers"][1] == {"units": ["Dryer, new"], "from": "Snow", "to": "Snow", "time": 3}
    react, _, dry = problem["products"][0]["tasks"]
    assert (react["units"], react["storage"], dry["after"]) == ({"Kettle": 6}, "FIS", ["react", "add"])
    [begun] = problem["reschedule"]["operations"]
    assert (begun["product"], begun["unit"], len(problem["units"][0]["downtime"])) == ("Snow", "Kettle", 1)


def test_a_holiday_can_close_just_the_night_shift_that_begins_that_day(page, stack):
    problem = example("swap-nis") | {"start": "2027-03-01T00:00"}
    nights = [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "22:00", "end": "06:00"}]
    problem["units"][0] |= {"shifts": nights, "holidays": ["2027-03-03", "2027-03-07"]}
    opened = Opened(stack, problem).edit_plant(page, "calendars")
    expect(page.get_by_role("note")).to_contain_text("two night shifts")
    button(page, "Close just the shifts that begin that day").click()
    save(page)
    unit = opened.problem()["units"][0]
    assert unit["holidays"] == ["2027-03-07"]
    assert unit["downtime"] == [{"start": "2027-03-03T22:00", "end": "2027-03-04T06:00"}]


def test_names_typed_down_the_last_row_are_units_that_get_the_shifts_for_all(page, stack):
    problem = example("swap-nis")
    problem["units"] += [{"name": f"Spare {number}"} for number in range(29 - len(problem["units"]))]
    opened = Opened(stack, problem).edit_plant(page, "calendars")
    paste(cell(page, "Shifts", "Unit in row 1"), [["all", "Mon-Fri", "06:00", "22:00"]])
    page.get_by_label("When does the plan start?").last.fill("2027-03-01T06:00")
    button(page, "Start then").click()
    save(page)
    opened.edit_plant(page)
    cell(page, "Units", "Unit in row 30").click()
    page.keyboard.type("Mixer 1\nMixer 2\n")
    save(page)
    problem = opened.problem()
    assert [unit["name"] for unit in problem["units"][29:]] == ["Mixer 1", "Mixer 2"]
    assert (problem["units"][-1]["shifts"], problem["start"]) == (problem["units"][0]["shifts"], "2027-03-01T06:00")


def test_a_task_with_two_units_is_renamed_whole_and_a_row_goes_once_and_comes_back(page, stack):
    opened = Opened(stack, resins()).edit_plant(page, "recipes")
    type_in(cell(page, "Tasks", "Task in row 1"), "boil")
    assert column(page, "Tasks", "Task") == ["boil", "boil", "thin", "filter", "fill"]
    page.get_by_role("table", name="Tasks").get_by_label("Remove row 3").dblclick()
    assert column(page, "Tasks", "Task") == ["boil", "boil", "filter", "fill"]
    page.keyboard.press("ControlOrMeta+z")
    assert column(page, "Tasks", "Task") == ["boil", "boil", "thin", "filter", "fill"]
    page.get_by_role("table", name="Tasks").get_by_label("Move row 3 up").click()
    save(page)
    assert [task["name"] for task in opened.problem()["products"][0]["tasks"]] == ["thin", "boil", "filter", "fill"]


def test_a_number_under_due_that_may_be_a_date_is_asked_about(page, stack):
    opened = Opened(stack, resins()).edit_plan(page)
    type_in(cell(page, "Orders", "Due of 4711"), "46451")
    button(page, "Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Answer the question first")
    page.get_by_label("2027-03-05").click()
    expect(cell(page, "Orders", "Due of 4711")).to_have_value("2027-03-05 24:00")
    type_in(cell(page, "Orders", "Due of 4712"), "5.3")
    page.get_by_label("5.3 h after the start").click()
    save(page)
    assert [order["due"] for order in opened.problem()["orders"][:2]] == ["2027-03-06T00:00", 5.3]


def test_optional_keys_show_when_asked_for_and_follow_a_new_name(page, stack):
    without_the_watch(page)
    opened = Opened(stack, resins()).edit_plan(page)
    ask_for(page, "Orders", "An attribute…")
    type_in(page.get_by_role("dialog").get_by_label("Name"), "Lot")
    type_in(cell(page, "Orders", "Lot of 4711"), "007")
    save(page)
    opened.edit_plant(page)
    expect(page.get_by_role("columnheader", name="Last product")).to_have_count(0)
    ask_for(page, "Tanks", "Last product")
    type_in(cell(page, "Tanks", "Last product in row 1"), "Alkyd")
    open_tab(page, "Recipes")
    ask_for(page, "Products", "Colour")
    page.get_by_label("Colour", exact=True).fill("#aa3300")
    type_in(page.get_by_label("Name of the product"), "Long oil")
    opened.change_part("recipes", 0, lambda product: product.update(batch_size=5))
    button(page, "Save").click()
    save(page, "Combine and save")
    problem = opened.problem()
    assert problem["tanks"] == [{"name": "Buffer", "last_product": "Long oil"}]
    assert [problem["products"][0][key] for key in ("name", "colour", "batch_size")] == ["Long oil", "#aa3300", 5]
    assert (problem["orders"][0]["product"], problem["orders"][0]["attributes"]) == ("Long oil", {"Lot": "007"})


def test_a_mix_is_begun_on_the_screen_and_reads_values_as_a_plant_does(page, stack):
    page.goto("/plants")
    button(page, "New plant").click()
    page.get_by_role("dialog").get_by_label("Name").fill("Esters")
    page.get_by_label("A product mix").click()
    button(page, "Create the plant").click()
    type_in(cell(page, "Units", "Unit in row 1"), "R1")
    button(page, "Save and go to the plan").click()
    type_in(cell(page, "Materials", "Material in row 1"), "E")
    open_tab(page, "Processes")
    paste(cell(page, "Processes", "Process in row 1"), [["Cook", "R1", "90 min", "", "1,200"], ["Boil", "R1", "1:30"]])
    page.get_by_label("1200", exact=True).click()
    expect(cell(page, "Processes", "Duration (h) in row 2")).to_have_value("1.5")
    paste(cell(page, "Flows", "Process in row 1"), [["Cook", "E", "", "5"]])
    ask_for(page, "Processes", "Min size")
    least = cell(page, "Processes", "Min size in row 1")
    type_in(least, "3")
    expect(least).to_have_accessible_description(re.compile("needs a Max size"))
    expect(page.get_by_role("tab", name="Processes 1 to mend")).to_be_visible()
    type_in(least, "")
    open_tab(page, "Changeovers")
    type_in(cell(page, "Changeover matrix", "From Cook to Boil"), "30 min")
    open_tab(page, "Materials")
    type_in(cell(page, "Materials", "Material in row 1"), "Ester")
    sheet = Graph(page, "Flow sheet graph")
    eventually(lambda: [node["label"] for node in sheet.elements(".round")] == ["Ester"])
    save(page)
    plan = stack.api.get(page.url.removeprefix(stack.url)).json()
    cook, boil = plan["document"]["processes"]
    assert (cook["duration"], cook["revenue"], cook["produces"], boil["duration"]) == (1.5, 1200, {"Ester": 5}, 1.5)
    assert plan["document"]["changeovers"] == [{"from": "Cook", "to": "Boil", "time": 0.5}]


def test_orders_are_typed_row_by_row_and_a_unit_of_measure_is_never_dropped(page, stack):
    problem = resins()
    problem["products"][0]["batch_size"] = 2000
    opened = Opened(stack, problem).edit_plan(page)
    products = page.get_by_role("table", name="Orders", exact=True).locator("input[aria-label^='Product ']")
    products.last.click()
    page.keyboard.type("Alkyd")
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.type("2.5 t")
    page.keyboard.press("Enter")
    expect(products.nth(7)).to_be_focused()
    page.get_by_label("the batch sizes are in kg").click()
    save(page)
    assert opened.problem()["orders"][-1]["quantity"] == 2500


def test_the_calendars_say_that_a_mix_ignores_them(page, stack):
    page.goto("/plants")
    button(page, "New plant").click()
    page.get_by_role("dialog").get_by_label("Name").fill("Ethers")
    page.get_by_label("A product mix").click()
    button(page, "Create the plant").click()
    open_tab(page, "Calendars")
    expect(page.get_by_role("note")).to_contain_text("A product mix takes no notice of calendars")
