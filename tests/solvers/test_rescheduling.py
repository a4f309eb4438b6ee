"""Problems with a past, given as documents."""

import copy
import json
import random

import pytest

from batchwright import BadInput, check, load, solve
from benchmarks.dated_plants import SHAPES, dated_plant
from tests.support.cases import ROOT, assert_valid
from tests.support.exhaustion import cheaper_schedule
from tests.support.problems import plant, random_problem, tiny_problem, with_openings
from tests.support.timetables import proved, solved

METHODS = ["auto", "cp-sat", "local-search"]


def case(name):
    return json.loads((ROOT / "tests" / "model" / "field" / f"{name}.json").read_text(encoding="utf-8"))


def valid(problem, method="auto", **arguments):
    result = solve(
        problem, method=method, threads=1, **{"time_limit": 1 if method == "local-search" else 200} | arguments
    )
    assert_valid(problem, result)
    return result


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("name", "makespan"),
    [("replan-early-start", 13.5), ("replan-overrun", 11), ("edited-recipe-fed-batch", 4), ("edited-recipe-tank", 18)],
)
def test_no_calendar_and_no_recipe_can_undo_the_past(name, makespan, method):
    problem = case(name)
    result = valid(problem, method)
    assert result.objective == makespan
    stated = {(each["task"], each["start"], each["end"]) for each in problem["reschedule"]["operations"]}
    assert stated <= {(each.task, each.start, each.end) for each in result.operations}


def test_a_begun_task_whose_feed_is_not_listed_is_named():
    result = solve(case("replan-past-second-step"))
    assert result.status == "infeasible"
    assert 'has begun, but "cook", which feeds it, is not listed' in result.conflict[-1].message


def test_a_running_operation_whose_recipe_has_grown_ends_later_with_a_warning():
    problem = case("replan-overrun")
    problem["products"][0]["tasks"][0]["units"]["Kettle"] = 9
    result = valid(problem)
    assert (result.operations[0].end, "is not kept" in result.warnings[0]) == (9, True)


@pytest.mark.parametrize(("wash", "start"), [(0, 4), (3, 7)])
def test_a_removed_order_takes_its_batch_along_and_leaves_its_wash(wash, start):
    problem = case("replan-order-removed") | {"changeovers": [{"time": wash}]}
    del problem["reschedule"]
    first = {"id": "PO-1", "product": "Syrup", "batches": 1}
    both = valid(problem | {"orders": [first, problem["orders"][0] | {"release": 1}]})
    result = valid(problem | {"reschedule": {"now": 4, "operations": both.document()["operations"]}})
    assert [(each.order, each.order_batch, each.start) for each in result.operations] == [("PO-2", 1, start)]
    assert "PO-1/1" in result.warnings[0]


def test_a_breach_is_valid_only_if_it_is_allowed_and_listed():
    cook = {"product": "A", "batch": 1, "task": "1", "unit": "U", "start": 0, "end": 2, "release": 9}
    problem = plant({"A": [("U", 2), ("V", 1)]}, storage="ZW", reschedule={"now": 3, "operations": [cook]})
    assert solve(problem).status == "infeasible"
    lenient = copy.deepcopy(problem)
    lenient["reschedule"]["breaches"] = True
    result = valid(lenient).document()
    assert (result["status"], result["bound"], result["breaches"][0]["size"]) == ("feasible", None, 1)
    assert [each.rule for each in check(problem, result)] == ["max_wait"]
    assert [each.rule for each in check(lenient, result | {"breaches": []})] == ["breaches"]


def test_a_product_that_cannot_be_made_is_infeasible_whatever_may_be_breached():
    shifts = {"shifts": [{"days": ["mon"], "start": "06:00", "end": "08:00"}]}
    revision = {"now": 1, "operations": [], "breaches": True}
    result = solve(plant({"A": [("U", 3)]}, U=shifts, start="2027-03-01T00:00", reschedule=revision), time_limit=5)
    assert (result.status, "fits into no shift" in result.conflict[-1].message) == ("infeasible", True)


@pytest.mark.parametrize(
    ("revision", "words"),
    [
        ({"begun": [{"product": "A", "batch": 2}]}, "no order asks for batch 2"),
        ({"begun": [{"product": "A", "batch": 1, "tasks": [{"name": "1", "units": {"W": 1}}]}]}, 'unknown unit "W"'),
        ({"frozen": [{"product": "A", "batch": 1, "task": "1"}]}, "has no such operation"),
    ],
)
def test_errors_in_the_past_name_their_place(revision, words):
    with pytest.raises(BadInput, match=rf"reschedule\.{next(iter(revision))}\[0\].*{words}"):
        load(plant({"A": [("U", 2)]}, reschedule={"operations": [], **revision}))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_plant_that_is_on_plan_gets_the_same_schedule_or_a_better_one(shape):
    problem = dated_plant(shape, 15, 1.2, seed=5)
    first = solve(problem, work_limit=0.2, threads=1)
    operations = first.document()["operations"]
    now = random.Random(shape).choice(operations)["start"]
    for mode in ("repair", "improve"):
        again = valid(problem | {"reschedule": {"now": now, "operations": operations, "mode": mode}}, work_limit=0.05)
        assert again.objective <= first.objective
        if mode == "repair" or again.objective == first.objective:
            assert sorted(again.operations, key=lambda each: each.key) == sorted(
                first.operations, key=lambda each: each.key
            )


def test_of_equally_good_schedules_the_earlier_one_stays():
    problem = plant({f"P{number}": [("U", 1)] for number in range(300)})
    backwards = [
        {
            "product": f"P{299 - time}",
            "batch": 1,
            "task": "1",
            "unit": "U",
            "start": time,
            "end": time + 1,
            "release": time + 1,
        }
        for time in range(300)
    ]
    result = valid(problem | {"reschedule": {"operations": backwards}})
    assert [each.product for each in result.operations] == [each["product"] for each in backwards]


@pytest.mark.parametrize("seed", range(40))
def test_with_openings_the_optimum_is_that_of_trying_every_timing(seed):
    problem = with_openings(tiny_problem(seed), seed, longest=2)
    result = solved(problem)
    end = int(max((operation.release for operation in result.operations or ()), default=6))
    assert cheaper_schedule(problem, result.objective, min(end, 9)) is None


@pytest.mark.parametrize("seed", range(30))
def test_with_openings_the_general_search_agrees_with_the_model(seed):
    problem = with_openings(random_problem(seed, operations=7), seed)
    optimum = proved(problem)
    assert proved(problem, method="auto") == optimum
    if optimum is not None:
        result = valid(problem, "local-search", time_limit=None, work_limit=0.2)
        assert result.bound <= optimum == result.objective


def test_another_product_may_be_the_quickest_way_to_wash_a_vessel():
    rules = [{"from": "Dark", "to": "Light", "time": 9}]
    orders = [{"product": "Light", "batches": 1}, {"product": "Mid", "batches": 1, "release": 1}]
    recipes = {name: [("U", 1)] for name in ("Dark", "Mid", "Light")}
    problem = plant(recipes, orders, changeovers=rules, U={"last_product": "Dark"})
    assert [valid(problem, method).objective for method in METHODS] == [3, 3, 3]
