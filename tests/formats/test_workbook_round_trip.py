import json

import pytest

from batchwright import load
from batchwright.formats.sheets.workbooks import read_workbook
from batchwright.formats.sheets.writing import problem_workbook, template_workbook
from batchwright.model.recipes import Reschedule
from tests.support.cases import example
from tests.support.mixes import random_mix
from tests.support.networks import random_network
from tests.support.problems import random_problem
from tests.support.service_problems import problem_with_every_key
from tests.support.sheets import read


def assert_round_trip(data):
    problem = load(data)
    assert json.dumps(read(problem_workbook(problem))) == json.dumps(problem.document())


def test_every_key_survives():
    problem = problem_with_every_key()
    [begun] = problem["reschedule"]["operations"]
    begun["tank"] = {"name": "T1", "start": 6.5, "release": 9}
    later = {"task": "dry", "start": 9, "end": 13, "release": 13, "feeds": [{"task": "react", "start": 9}]}
    problem["reschedule"]["operations"].append({"product": "White", "batch": 1, "unit": "Dryer", **later})
    problem["orders"][1] |= {"deadline": 46471, "release": "2027-03-22T00:00", "due": "2027-10-31T02:30+01:00"}
    problem["changeovers"] += [{"units": [], "time": 1}, {"units": ["T1", "R1"], "to": "White", "time": 0}]
    assert_round_trip(problem)


@pytest.mark.parametrize("seed", range(6))
def test_random_problems_survive(seed):
    assert_round_trip(random_problem(seed))
    assert_round_trip(random_mix(seed))
    assert_round_trip(random_network(seed, growing=True))


@pytest.mark.parametrize("name", ["sanmarti-case", "kim-fis", "birewar-2-million", "swanson-3", "kondili"])
def test_examples_survive(name):
    assert_round_trip(example(name))


def test_awkward_names_survive():
    names = ["007", "=1+1", "a, b; c", '"q"', " padded ", "-", "none", "1,500", "<r>x</r>", "_x000D_", "#N/A", "反応"]
    names += ["# 1", "Unit", "Product", "Total"]
    tasks = [{"name": name, "units": {name: 1}, "after": names[:at]} for at, name in enumerate(names)]
    assert_round_trip(
        {
            "units": [{"name": name} for name in names],
            "changeovers": [{"units": names, "from": name, "time": 1} for name in names],
            "products": [{"name": name, "tasks": tasks} for name in names],
            "orders": [{"id": name, "product": name, "batches": 1} for name in names],
        }
    )


def test_a_template_has_a_sheet_for_each_table():
    names = [grid.name for grid in read_workbook(template_workbook("mix"))]
    assert names == ["Settings", "Units", "Materials", "Processes", "Flows", "Shipments", "Changeovers"]


def test_an_empty_template_changes_nothing_in_a_plan():
    stored = load(problem_with_every_key()).document()
    assert read(template_workbook("recipes"), stored) == stored


def test_colours_attributes_and_the_plants_state_survive():
    problem = problem_with_every_key()
    problem["products"][0]["colour"] = "#00Aa11"
    problem["units"][0] |= {"last_product": "White", "emptied": "2027-03-21T22:00"}
    problem["tanks"][0] |= {"last_product": "White"}
    names = ["Lot", "lot", "Due time", " a  b ", '"q"', "Product", "x" * 200, "Attribute: y", "Qty (kg)", "W10"]
    texts = ["007", "", "-", "#N/A", " padded  twice ", "2027-03-05", "=1+1", "Total", "1.50", "5"]
    problem["orders"][0]["attributes"] = dict(zip(names, texts, strict=True))
    problem["orders"][1] |= {"attributes": {"lot": "B"}}
    count = load(problem).batch_count(load(problem).orders[1])
    problem["orders"][1]["batch_numbers"] = list(range(4, 4 + count))
    [begun] = problem["reschedule"]["operations"]
    begun |= {"order": problem["orders"][0]["id"], "order_batch": 1}
    batch = {"product": begun["product"], "batch": begun["batch"]}
    problem["reschedule"] |= {"mode": "repair", "breaches": True, "frozen": [batch | {"task": begun["task"]}]}
    problem["reschedule"]["begun"] = [batch | {"tasks": problem["products"][0]["tasks"], "size": 2}]
    problem["reschedule"]["overdue"] = [batch | {"task": begun["task"]}]
    assert problem["reschedule"].keys() == Reschedule.model_fields.keys()
    assert_round_trip(problem)


def test_a_file_without_their_columns_keeps_colours_and_last_products():
    stored = read("Product,R1\nA,1")
    stored["products"][0]["colour"] = "#001122"
    stored["units"][0]["last_product"] = "A"
    document = read("Product,Task,Unit,Time\nA,mix,R1,2", stored)
    assert (document["products"][0]["colour"], document["units"]) == ("#001122", stored["units"])
    assert read("Product,Batch size,Colour\nA,5,Red", stored)["products"][0]["colour"] == "#001122"
    assert read("Product,Batch size,Color\nA,5,#f80", stored)["products"][0]["colour"] == "#ff8800"
