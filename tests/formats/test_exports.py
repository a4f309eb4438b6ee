"""Made-up files in the manner of real exports, each with its right result. Those named o_ and w_ go into a plant."""

from pathlib import Path

import pytest

from batchwright import load, solve
from batchwright.formats.files import read_file, read_path
from batchwright.formats.joining import Target
from batchwright.formats.sheets.writing import problem_workbook

FOLDER = Path(__file__).with_name("exports")
PLANT = load(FOLDER / "plant.json").document()


def reading(name, answers=None):
    [path] = FOLDER.glob(f"{name}[._]*")
    return read_path(path, Target(PLANT if name[0] in "ow" else {}), answers)


def orders(document):
    return [" ".join(str(value) for key, value in each.items() if key != "weight") for each in document["orders"]]


def recipes(document):
    def task(units):
        return "|".join(f"{unit} {time}" for unit, time in units.items())

    return {each["name"]: ", ".join(task(step["units"]) for step in each["tasks"]) for each in document["products"]}


def assert_noted(found, words):
    assert not words or any(words in note for note in found.notes), found.notes


FIRST = "PO-1 Alkyd 1200 2027-03-05T14:00"
SECOND = "PO-2 Acrylic 800 2027-03-15T18:00"
END_OF_5TH = "2027-03-06T00:00"
END_OF_WEEK_10 = "2027-03-15T00:00"
ORDERS = {
    "o_01": ([f"1000123 Alkyd 1200 {END_OF_5TH}", "1000124 Acrylic 800 2027-03-16T00:00"], "Basic start date"),
    "o_02": (["WH/MO/00012 Alkyd 1200 2027-03-05T14:00"], '"State" is "Cancelled"'),
    "o_02b": (["WH/MO/00012 Alkyd 1200"], '"[ALK01] Alkyd" to "Alkyd"'),
    "o_03b": ([f"101001 Alkyd 1200 {END_OF_5TH}"], '"Item No." as Product'),
    "o_04": ([FIRST, SECOND], '"Menge" as Quantity'),
    "o_05b": ([FIRST, SECOND], '"Échéance" as Due'),
    "o_07b": ([FIRST, SECOND], "row 4"),
    "o_08": (["Alkyd 1200", "Acrylic 800"], '"Order Qty" as Quantity'),
    "o_08d": ([FIRST], '"Material" as Product'),
    "o_08e": ([FIRST], '"Basic finish date" as Due'),
    "o_08i": (["PO-1 Alkyd 2.5 2027-03-05T14:00"], '"t" are not converted'),
    "o_08l": (["PO-1 Alkyd 1200"], '"Amount" is not imported'),
    "o_08m": (["SO-1/10 Alkyd 1200", "SO-1/20 Acrylic 800"], "ids of their own"),
    "o_08n": (["SO-1 Alkyd 1200", "SO-2 Acrylic 800"], '"Item" as Order line'),
    "o_08p": (["SO-1 Alkyd 1200"], '"Machine" is not imported'),
    "o_09c": (["Alkyd 1200 2027-03-05T14:00", "Alkyd 500 2027-03-12T14:00"], "repeats the one above"),
    "o_10d": ([FIRST], '"kg"'),
    "o_10e": ([FIRST], '"kg"'),
    "o_12": ([FIRST, "PO-0 Epoxy 5000 2027-03-03T12:00", SECOND], "Hidden rows"),
    "o_13c": ([FIRST, SECOND], '"Stock" is not imported'),
    "o_15e": (["Alkyd 1200", "Acrylic 800"], '"ALKYD" to "Alkyd"'),
    "o_19": ([f"PO-1 Alkyd 1 2027-03-05T01:00 {END_OF_5TH}"], "the end of that day"),
    "o_19c": ([f"PO-{number} Alkyd 1 {END_OF_5TH}" for number in (1, 2, 3)], "no year"),
    "o_19e": ([f"PO-1 Alkyd 1 {END_OF_5TH}", "PO-2 Acrylic 1 2027-03-16T00:00"], "20270305 as 2027-03-05"),
    "o_19f": (["PO-1 Alkyd 1 2027-03-05T14:00"], "time of day"),
    "o_19g": (["PO-1 Alkyd 1 2027-03-05T14:00"], '"Date" as Due'),
    "o_19h": ([f"PO-1 Alkyd 1 {END_OF_5TH}"], "the end of that day"),
    "o_20": ([f"PO-{number} Alkyd 1 {END_OF_WEEK_10}" for number in (1, 2, 3, 4)], "14 March 2027"),
    "o_20b": ([f"PO-1 Alkyd 1 {END_OF_WEEK_10}", "PO-2 Acrylic 1 2027-03-22T00:00"], "week"),
    "o_20d": ([f"PO-1 Alkyd 1 {END_OF_WEEK_10}"], "week"),
    "o_23": (["Alkyd 1200"], ""),
    "o_27c": (["Alkyd 1200 2027-03-05T14:00", "Acrylic 800 2027-03-05T14:00"], ""),
}


@pytest.mark.parametrize("name", ORDERS)
def test_an_order_list_changes_the_orders_alone(name):
    expected, note = ORDERS[name]
    found = reading(name)
    document = found.accepted().document()
    assert orders(document) == expected
    assert document | {"orders": []} == PLANT | {"orders": []}
    assert_noted(found, note)


TWO = {"A": "Reactor 6, Filter 2", "B": "Reactor 1, Filter 5"}
TWO_IN_MINUTES = {"A": "Reactor 360, Filter 120", "B": "Reactor 60, Filter 300"}
RESINS = {"Alkyd": "R1 8|R2 9.5, Filter 3", "Acrylic": "R2 5, Filter 2"}
RECIPES = {
    "l_sparse_4m": ("h", {"A": "U 1, V 1, W 1"}, None, ""),
    "l_sparse_notes": ("h", {"A": "U 1"}, None, ""),
    "p_07d": ("h", TWO, ["A 5", "B 7"], "Total hours"),
    "p_07f": ("h", TWO, None, "Average"),
    "p_07g": ("h", TWO, ["A 5", "B 7"], "Total time"),
    "p_07i": ("h", TWO, ["A 1200", "B 800"], "Order Qty"),
    "p_09d": ("h", {"Alkyd": "R1 8, Filter 3", "Acrylic": "R2 5, Packer 2"}, None, "Ditto"),
    "p_09f": ("h", {"Alkyd": "R1 8, Filter 3", "Acrylic": "R2 5, Filter 2"}, None, "Alkyd Total"),
    "p_10": (
        "min",
        {"A": "Reactor 360, Filter 120, Dryer 240", "B": "Reactor 60, Filter 300, Dryer 180"},
        ["A 5", "B 7"],
        "",
    ),
    "p_10b": ("h", {"A": "Reactor 6, Filter 2, Dryer 4", "B": "Reactor 1, Filter 5, Dryer 3"}, ["A 5", "B 7"], ""),
    "p_10c": ("min", TWO_IN_MINUTES, ["A 5", "B 7"], "minutes"),
    "p_10h": ("min", {"Alkyd": "R1 480, Filter 180"}, None, ""),
    "p_10j": ("min", TWO_IN_MINUTES, None, ""),
    "p_10k": ("min", {"Alkyd": "R1 480, Filter 180"}, None, "Setup time"),
    "p_10l": ("min", {"Alkyd": "R1 480, Filter 180", "Acrylic": "R2 300"}, None, '"Unit" as Time unit'),
    "p_10m": ("h", {"Alkyd": "R1 8, Filter 3, Packer 1"}, None, "sorted"),
    "p_12b": ("h", {"A": "Reactor 6, Dryer 4", "B": "Reactor 3, Dryer 5"}, None, "hidden"),
    "p_13d": ("h", RESINS, ["PO-1 Alkyd 3"], ""),
    "p_13e": ("h", RESINS, ["Alkyd 3"], ""),
    "p_15": ("h", {"Alkyd": "Reactor 1 8, Filter 3", "Acrylic": "Reactor 1 5, Filter 2"}, None, '"FILTER"'),
    "p_15d": ("h", {"Alkyd": "R1 8, Filter 3"}, None, '"alkyd"'),
    "p_16": ("h", {"Alkyd": "R1 8|R2 8, Filter 3", "Acrylic": "R1 5, Filter 2"}, ["Alkyd 2", "Acrylic 1"], "R1, R2"),
    "p_24": ("h", TWO | {"C": "Reactor 2, Filter 7"}, None, "each column is a product"),
}


@pytest.mark.parametrize("name", RECIPES)
def test_recipes_stand_alone(name):
    time_unit, expected, ordered, note = RECIPES[name]
    found = reading(name)
    document = found.accepted().document()
    assert (document["time_unit"], recipes(document)) == (time_unit, expected)
    assert orders(document) == (ordered or [f"{product} 1" for product in expected])
    assert_noted(found, note)


PAIRS = {("Alkyd", "Acrylic"): 2, ("Acrylic", "Alkyd"): 1.5}
MATRIX = PAIRS | {("Alkyd", "Epoxy"): 3, ("Acrylic", "Epoxy"): 3, ("Epoxy", "Alkyd"): 4, ("Epoxy", "Acrylic"): 4}
CHANGEOVERS = {
    "o_14d": MATRIX,
    "o_14e": MATRIX,
    "o_14f": PAIRS,
    "p_14": PAIRS,
    "p_14c": PAIRS,
    "p_14h": PAIRS | {("Acrylic", "Alkyd"): 6},
}


@pytest.mark.parametrize("name", CHANGEOVERS)
def test_changeovers_leave_the_recipes_alone(name):
    document = reading(name).accepted().document()
    assert {(rule["from"], rule["to"]): rule["time"] for rule in document["changeovers"]} == CHANGEOVERS[name]
    assert recipes(document) == (recipes(PLANT) if name[0] == "o" else RESINS)


ASKED = {
    "o_08f": ("column:Batch", "quantity", ["PO-1 Alkyd 2701 2027-03-05T14:00", "PO-2 Acrylic 2702 2027-03-15T18:00"]),
    "o_08j": ("measure", "kg", ["PO-1 Alkyd 2500", "PO-2 Acrylic 800"]),
    "o_18": ("measure", "kg", ["Alkyd 1200", "Acrylic 2500"]),
    "o_18d": ("decimal", "comma", ["Alkyd 1200 2027-03-16T00:00", "Acrylic 2400 2027-03-26T00:00"]),
    "o_19d": ("serials", "dates", [f"PO-1 Alkyd 1 {END_OF_5TH}", "PO-2 Alkyd 1 2027-03-16T00:00"]),
    "p_10g": ("times", "h", {"Alkyd": "R1 480, Filter 180"}),
    "p_10n": ("repeats", "steps", {"Alkyd": "R1 2, Filter 3, R2 1"}),
    "repeated-step": ("repeats", "steps", {"Frame": "Saw 2, Welder 1, Laser 3"}),
}


@pytest.mark.parametrize("name", ASKED)
def test_what_is_unclear_is_asked(name):
    topic, answer, expected = ASKED[name]
    [question] = reading(name).faults
    assert question.topic == topic and answer in dict(question.choices)
    document = reading(name, {topic: answer}).accepted().document()
    assert (orders if name[0] == "o" else recipes)(document) == expected


REFUSED = {
    "p_08c": "needs a plant",
    "p_26c": "row 2, column C (Filter): its formula has no value but #N/A",
    "p_26d": "row 2, column C (Deadline): its formula has no value but #N/A",
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_cause(name):
    [fault] = reading(name).faults
    assert REFUSED[name] in str(fault)


def test_a_downtime_lasts_through_its_last_day():
    found = reading("w_19l")
    assert found.accepted().document()["units"][0]["downtime"] == [{"start": "2027-03-08", "end": "2027-03-11T00:00"}]
    assert_noted(found, "the end of that day")


def test_a_filled_in_template_has_its_orders_due_at_the_end_of_their_days():
    assert reading("paint-plant").accepted().orders[0].due == "2027-01-07T00:00"


@pytest.mark.parametrize(
    ("name", "plant", "note", "objective"),
    [("weight-kg.csv", FOLDER / "weight-plant.json", "it is a mass", 1), ("zero-time.csv", None, "skips the unit", 9)],
)
def test_amounts_as_people_write_them(name, plant, note, objective):
    with pytest.warns(UserWarning) as warned:
        problem = load(FOLDER / name, plant=plant)
    assert any(note in str(warning.message) for warning in warned)
    assert solve(problem, method="cp-sat", time_limit=20, threads=1).objective == objective


def test_every_file_has_its_test():
    tested = {*ORDERS, *RECIPES, *CHANGEOVERS, *ASKED, *REFUSED, "w_19l"}
    untested = {path.name for path in FOLDER.glob("[opwl]_*")}
    assert untested - {path.name for name in tested for path in FOLDER.glob(f"{name}[._]*")} == set()


def test_a_workbook_that_the_first_release_exported_keeps_its_meaning():
    problem = load(FOLDER / "released-export.json")
    found = read_path(FOLDER / "released-export.xlsx", Target())
    assert found.accepted() == problem
    assert_noted(found, "means its first moment")
    told = read_path(FOLDER / "released-export.xlsx", Target(), {"due_days": "end"})
    assert told.accepted().orders[0].due == END_OF_5TH


def test_a_day_that_is_typed_into_a_new_export_means_its_end():
    problem = load(FOLDER / "released-export.json")
    content = problem_workbook(problem)
    assert read_file(content, "plan.xlsx", Target()).accepted() == problem
    edited = read_file(content, "plan.xlsx", Target(), {"Orders!F3": "2027-03-05"}).accepted()
    assert [order.due for order in edited.orders] == ["2027-03-05", END_OF_5TH]
