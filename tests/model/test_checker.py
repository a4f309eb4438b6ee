import copy
import random

import pytest

from batchwright import check, solve
from tests.support.cases import example, needs_shared, referee, referee_knows
from tests.support.problems import random_problem


def operation(name, unit, start, end, release=None, **more):
    product, batch, task = name
    times = {"start": start, "end": end, "release": end if release is None else release}
    return {"product": product, "batch": int(batch), "task": task, "unit": unit, **times, **more}


def broken_rules(problem, operations, **claims):
    result = {"status": "feasible", "objective": max(o["release"] for o in operations), "operations": operations}
    return {violation.rule for violation in check(problem, result | claims)}


def plant(first=None, order=None, **more):
    tasks = [{"name": "1", "units": {"R": 2}, **(first or {})}, {"name": "2", "units": {"D": 3, "R": 3}}]
    return {
        "units": [{"name": "R"}, {"name": "D"}],
        "tanks": [{"name": "T"}],
        "products": [{"name": "A", "tasks": tasks}],
        "orders": [{"product": "A", "batches": 2, **(order or {})}],
        **more,
    }


GOOD = [
    operation("A11", "R", 0, 2),
    operation("A12", "D", 2, 5),
    operation("A21", "R", 2, 4, 5),
    operation("A22", "D", 5, 8),
]
STORED = operation("A21", "R", 2, 4, tank={"name": "T", "start": 4, "release": 5})


def but(position, replacement):
    return [*GOOD[:position], replacement, *GOOD[position + 1 :]]


@pytest.mark.parametrize(
    ("problem", "operations", "rules"),
    [
        (plant(), GOOD, set()),
        (plant(), GOOD[1:], {"coverage"}),
        (plant(), [*GOOD, GOOD[0]], {"coverage"}),
        (plant({"units": {"D": 2}}), GOOD, {"unit"}),
        (plant(), but(3, operation("A22", "D", 5, 9)), {"length"}),
        (plant({"charge": 1}), GOOD, {"length"}),
        (plant(), but(1, operation("A12", "D", 1, 4)), {"precedence"}),
        (plant(), but(2, operation("A21", "R", 2, 4)), {"storage"}),
        (plant(storage="UIS"), but(2, operation("A21", "R", 2, 4)), set()),
        (plant(storage="ZW"), GOOD, {"max_wait"}),
        (plant({"max_wait": 0.999999}), GOOD, {"max_wait"}),
        (plant(storage="FIS"), but(2, STORED), set()),
        (plant(), but(2, STORED), {"tank"}),
        (plant(storage="FIS"), but(2, STORED | {"tank": {"name": "T", "start": 4, "release": 4}}), {"tank"}),
        (plant(), but(2, operation("A21", "R", 1, 3, 5)), {"overlap"}),
        (plant(changeovers=[{"time": 1}]), GOOD, {"changeover"}),
        (plant(changeovers=[{"time": 1}, {"from": "A", "time": 0}]), GOOD, set()),
        (plant(units=[{"name": "R", "downtime": [{"start": 4.5, "end": 6}]}, {"name": "D"}]), GOOD, {"downtime"}),
        (plant(order={"release": 1}), GOOD, {"release"}),
        (plant(order={"deadline": 7}), GOOD, {"deadline"}),
        (plant(order={"release": 1, "deadline": 7}, storage="ZW"), GOOD, {"release", "deadline", "max_wait"}),
    ],
)
def test_finds_exactly_the_broken_rules(problem, operations, rules):
    assert broken_rules(problem, operations) == rules


def test_material_that_stays_in_place_needs_no_transfer_and_no_changeover():
    problem = plant({"transfer": 1}, {"batches": 1}, changeovers=[{"time": 5}])
    assert broken_rules(problem, [operation("A11", "R", 0, 2), operation("A12", "R", 2, 5)]) == set()


SWAP = [
    operation("A11", "E1", 0, 3),
    operation("B11", "E2", 0, 3),
    operation("A12", "E2", 3, 6),
    operation("B12", "E1", 3, 6),
]


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        ({}, {"cross_transfer"}),
        ({"storage": "ZW"}, {"cross_transfer"}),
        ({"swaps": True}, set()),
        ({"storage": "UIS"}, set()),
        ({"storage": "UIS", "overtaking": False}, {"overtaking"}),
    ],
)
def test_two_full_units_cannot_swap(change, rules):
    assert broken_rules(example("swap-nis") | change, SWAP) == rules


def test_a_free_tank_makes_a_swap_possible_but_not_for_both():
    stay = {"tank": {"name": "T1", "start": 3, "release": 3}}
    assert broken_rules(example("swap-tank"), [SWAP[0] | stay, *SWAP[1:]]) == set()
    assert broken_rules(example("swap-tank"), [SWAP[0] | stay, SWAP[1] | stay, *SWAP[2:]]) == {"cross_transfer"}


def test_a_product_has_one_campaign_on_a_unit():
    products = [{"name": name, "tasks": [{"name": "1", "units": {"R": 1}}]} for name in "AB"]
    problem = plant(campaigns="single", products=products)
    problem["orders"].append({"product": "B", "batches": 1})
    operations = [operation(name, "R", start, start + 1) for start, name in enumerate(["A11", "B11", "A21"])]
    assert broken_rules(problem, operations) == {"campaigns"}


@pytest.mark.parametrize(
    ("problem", "claims", "rules"),
    [
        (plant(), {"objective": 7}, {"objective"}),
        (plant(), {"bound": 9}, {"bound"}),
        (plant(), {"status": "optimal", "bound": 7}, {"bound"}),
        (plant(), {"status": "unknown"}, {"status"}),
        (plant(order={"due": 4, "weight": 0.5}, objective="tardiness"), {"objective": 2.5}, set()),
        (plant(objective="cycle_time"), {"objective": 6}, set()),
    ],
)
def test_the_claims_of_a_result_are_checked(problem, claims, rules):
    assert broken_rules(problem, GOOD, **claims) == rules


def fed(feeds, starts, start, end, releases):
    """Task c, of length 2, takes from a, which ends at 1, and from b, which ends at 4. Each transfer takes 1."""
    tasks = [
        {"name": "a", "units": {"U1": 1}, "transfer": 1},
        {"name": "b", "units": {"U2": 4}, "transfer": 1, "after": []},
        {"name": "c", "units": {"U3": 2}, "after": ["a", "b"], "feeds": feeds},
    ]
    problem = plant(
        units=[{"name": f"U{n}"} for n in (1, 2, 3)], products=[{"name": "A", "tasks": tasks}], order={"batches": 1}
    )
    listed = [{"task": name, "start": time} for name, time in zip("ab", starts, strict=True)]
    operations = [
        operation("A1a", "U1", 0, 1, releases[0]),
        operation("A1b", "U2", 0, 4, releases[1]),
        operation("A1c", "U3", start, end, feeds=listed),
    ]
    return broken_rules(problem, operations)


A_THEN_B = [{"from": ["b"], "after": ["a"]}]
CONTINUOUS_B = [{"from": ["b"], "continuous": True}]


@pytest.mark.parametrize(
    ("arguments", "rules"),
    [
        ((A_THEN_B, (1, 4), 1, 7, (2, 5)), set()),
        ((A_THEN_B, (1, 4), 0, 7, (2, 5)), {"feeds"}),
        ((A_THEN_B, (1, 4), 1, 6, (2, 5)), {"feeds"}),
        ((A_THEN_B, (1, 4), 1, 7, (1, 5)), {"storage"}),
        ((A_THEN_B, (5, 4), 4, 8, (6, 5)), {"feeds"}),
        (([{"from": ["b"]}], (5, 4), 4, 8, (6, 5)), set()),
        (([{"from": ["b"]}], (4, 4), 4, 7, (5, 5)), {"feeds"}),
        (([{"from": ["a", "b"]}], (4, 4), 4, 7, (5, 5)), set()),
        (([{"from": ["a", "b"]}], (1, 4), 1, 7, (2, 5)), {"feeds"}),
        ((CONTINUOUS_B, (1, 4), 1, 6, (2, 6)), set()),
        ((CONTINUOUS_B, (1, 4), 1, 6, (2, 5)), {"storage"}),
        ((CONTINUOUS_B, (1, 4), 1, 7, (2, 7)), {"feeds"}),
    ],
)
def test_feed_precedence(arguments, rules):
    assert fed(*arguments) == rules


LATER = [*GOOD[:2], operation("A21", "R", 4, 6), operation("A22", "D", 6, 9)]


@pytest.mark.parametrize(
    ("earlier", "revision", "rules"),
    [
        (GOOD, {"now": 2}, set()),
        (GOOD, {"now": 3}, {"kept"}),
        (GOOD, {"pinned": [{"product": "A", "batch": 2, "task": "2"}]}, {"kept"}),
        (GOOD[:2], {"now": 4}, set()),
        (GOOD[:2], {"now": 5}, {"kept"}),
    ],
)
def test_the_past_and_the_pinned_stay(earlier, revision, rules):
    assert broken_rules(plant(reschedule={"operations": earlier, **revision}), LATER) == rules


@needs_shared
@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_the_referee_on_damaged_schedules(seed):
    rng = random.Random(seed)
    problem, result = next(
        (problem, result)
        for problem in (random_problem(100 * seed + attempt, operations=6) for attempt in range(100))
        if referee_knows(problem) and (result := solve(problem, threads=1)).has_schedule
    )
    for _ in range(40):
        damaged = copy.deepcopy(result.document()) | {"status": "feasible", "bound": None}
        target, shift = rng.choice(damaged["operations"]), rng.choice([-2, -1, 1, 2])
        for key in rng.choice([("start", "end", "release"), ("release",), ("start", "end"), ("end", "release")]):
            target[key] += shift
        for key in rng.choice([(), ("start",), ("release",)]) if "tank" in target else ():
            target["tank"][key] += shift
        try:
            referee().judge(problem, damaged)
        except referee().Broken:
            assert check(problem, damaged)
        else:
            assert check(problem, damaged) == []
