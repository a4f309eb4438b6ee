import copy

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from batchwright import BadInput, load, solve
from batchwright.model import limits
from batchwright.model.schema import json_schema
from tests.support.cases import EXAMPLES, example
from tests.support.problems import random_problem

PLANT = {
    "start": "2027-03-01T06:00",
    "time_zone": "Europe/Berlin",
    "units": [
        {"name": "R1", "downtime": [{"start": 40, "end": "2027-03-04"}], "holidays": ["2027-04-05"]},
        {"name": "Dryer", "shifts": [{"days": ["mon", "tue"], "start": "06:00", "end": "22:00"}]},
    ],
    "tanks": [{"name": "T1"}],
    "changeovers": [{"units": ["Dryer"], "from": "White", "to": "White", "time": 3}],
    "products": [
        {
            "name": "White",
            "batch_size": 400,
            "tasks": [
                {"name": "react", "units": {"R1": 6}, "storage": "FIS", "tanks": ["T1"]},
                {"name": "dry", "units": {"Dryer": 4}, "feeds": [{"from": ["react"]}]},
            ],
        }
    ],
    "orders": [{"id": "SO-1", "product": "White", "quantity": 1000, "due": "2027-03-09T12:00"}],
}


def changed(document, pointer, value):
    document = holder = copy.deepcopy(document)
    *steps, last = (int(step) if step.isdigit() else step for step in pointer.split("/")[1:])
    for step in steps:
        holder = holder[step]
    holder[last] = value
    return document


def faults_of(document):
    with pytest.raises(BadInput) as refusal:
        load(document)
    return {fault.pointer: fault for fault in refusal.value.faults}


@pytest.mark.parametrize(
    ("pointer", "value", "place", "cause"),
    [
        (
            "/products/0/tasks/0/units",
            {"R2": 1},
            "/products/0/tasks/0/units/R2",
            'unknown unit "R2"; did you mean "R1"?',
        ),
        ("/products/0/tasks/0/after", ["dry"], "/products/0/tasks", "the recipe has a cycle"),
        ("/products/0/tasks/1/name", "react", None, 'duplicate task name "react"'),
        ("/tanks/0/name", "R1", None, "duplicate unit or tank name"),
        ("/products/0/tasks/0/units/R1", -1, None, "must be above 0, not -1"),
        ("/products/0/tasks/0/units/R1", 1e-9, None, "at least 0.000001"),
        ("/products/0/tasks/0/units/R1", float("inf"), None, "finite"),
        ("/products/0/tasks/0/units/R1", True, None, "must be a number, not true"),
        ("/products/0/tasks/0/transfer", float("nan"), None, "finite"),
        ("/products/0/tasks", [], None, "the recipe is empty"),
        ("/products/0/tasks/0/maxwait", 1, None, 'did you mean "max_wait"?'),
        ("/products/0/tasks/0/tanks", ["T9"], "/products/0/tasks/0/tanks/0", "unknown tank"),
        ("/products/0/tasks/1/feeds/0/from", ["dry"], "/products/0/tasks/1/feeds/0/from/0", "does not feed this task"),
        ("/products/0/tasks/1/feeds/0/after", ["react"], "/products/0/tasks/1/feeds", "has a cycle"),
        ("/products/0/batch_size", None, "/orders/0/quantity", "batch_size"),
        ("/changeovers/0/form", "White", None, 'did you mean "from"?'),
        ("/changeovers/0/to", "Blue", None, "unknown product"),
        ("/orders/0/batches", 2, "/orders/0", 'either "batches" or "quantity"'),
        ("/orders/0/due", "09/03/2027", None, "is not a date"),
        ("/orders/0/due", "2027-03-28T02:30", None, "does not exist in Europe/Berlin"),
        ("/orders/0/due", "2027-10-31T02:30", None, "2027-10-31T02:30+02:00 or 2027-10-31T02:30+01:00"),
        ("/units/0/downtime/0/end", 40, "/units/0/downtime/0", "must end after it starts"),
        ("/units/0/name", "R\x001", None, "control characters"),
        ("/start", None, "/orders/0/due", '"start" date'),
        ("/time_zone", "Europe/Berlinn", None, 'did you mean "Europe/Berlin"?'),
        ("/format", "batchwright/2", None, "batchwright/1"),
        ("/products/0/batch_size", 0.00001, "/orders", "more than the limit"),
    ],
)
def test_an_error_names_its_place_and_cause(pointer, value, place, cause):
    assert cause in faults_of(changed(PLANT, pointer, value))[place or pointer].message


def test_errors_of_shape_and_of_reference_come_together():
    document = changed(changed(PLANT, "/products/0/tasks/0/units", {"R9": -1}), "/orders/0/product", "Blue")
    with pytest.raises(BadInput) as refusal:
        load(document)
    assert str(refusal.value).splitlines() == [
        'products[0].tasks[0].units.R9 (product "White", task "react"): must be above 0, not -1',
        'products[0].tasks[0].units.R9 (product "White", task "react"): unknown unit "R9"; did you mean "R1"?',
        'orders[0].product (order "SO-1"): unknown product "Blue"',
    ]


def test_a_flood_of_errors_is_cut_short():
    with pytest.raises(BadInput, match="there are more errors") as refusal:
        load(changed(PLANT, "/orders", [{"product": "None", "batches": 1}] * 5000))
    assert len(refusal.value.faults) == limits.REPORTED_FAULTS + 1


def test_times_too_long_to_stay_exact_are_refused():
    problem = changed(example("swap-nis"), "/products/0/tasks/0/units/E1", 999_999_999.000001)
    with pytest.raises(BadInput, match="digits"):
        solve(changed(problem, "/orders/0/batches", 50))


def test_a_quantity_is_rounded_up_to_whole_batches():
    problem = load(PLANT)
    assert problem.batch_count(problem.orders[0]) == 3


def pointers(value, prefix=""):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [pointer for key, child in children for pointer in (f"{prefix}/{key}", *pointers(child, f"{prefix}/{key}"))]


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.sampled_from(["R1", "react"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["name", "from", "x"]), inner),
    max_leaves=4,
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(pointers(PLANT)), JSON)
def test_any_damage_is_accepted_or_explained(pointer, value):
    try:
        problem = load(changed(PLANT, pointer, value))
    except BadInput as refusal:
        assert all(fault.place and fault.message for fault in refusal.faults)
    else:
        assert load(problem.document()) == problem


def test_the_schemas_accept_real_documents_and_refuse_an_unknown_key():
    problems = jsonschema.Draft202012Validator(json_schema("problem"))
    names = [path.stem for path in EXAMPLES.glob("*.json") if path.stem != "credits"]
    for document in [PLANT, *map(example, names), *map(random_problem, range(10))]:
        problems.validate(document)
    assert not problems.is_valid(changed(PLANT, "/units/0/colour", "red"))
    assert not problems.is_valid(changed(PLANT, "/products/0/tasks/0/units/R1", -1))
    jsonschema.validate(solve(example("swap-nis")).document(), json_schema("result"))
