from collections import Counter

import pytest

from batchwright import load
from batchwright.model.instance import Instance, Schedule
from batchwright.solvers import local_search
from batchwright.solvers.allotment import allot
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.run import Run
from tests.support.enumeration import enumerated_optimum
from tests.support.problems import FEATURES, plant, random_problem
from tests.support.timetables import CheckingRun, proved, timetable_in


def with_choices(seed, features, **size):
    problems = (random_problem(each, features, **size) for each in range(seed, seed + 50_000, 1000))
    return next(p for p in problems if all(len(t["units"]) > 1 for t in p["products"][0]["tasks"][:2]))


def allotted_bound(problem, optimum):
    """With a rival a tick above the optimum, so that a bound that is too high has room to show."""
    instance, run = Instance(load(problem)), Run.lasting(200)
    run.offer(Schedule(instance.clock.ticks(optimum) + 1))
    allot(instance, run)
    return instance.value(run.bound or 0)


@pytest.fixture
def every_unit_is_busy(monkeypatch):
    monkeypatch.setattr("batchwright.solvers.allotment._BUSY", 0)


@pytest.mark.usefixtures("every_unit_is_busy")
@pytest.mark.parametrize("seed", range(40))
def test_the_bound_never_passes_brute_force(seed):
    problem = with_choices(seed, FEATURES[:6], operations=5)
    optimum = enumerated_optimum(problem)
    assert optimum is None or 0 < allotted_bound(problem, optimum) <= optimum


@pytest.mark.usefixtures("every_unit_is_busy")
@pytest.mark.parametrize("seed", range(40))
def test_the_bound_holds_under_every_rule(seed):
    problem = with_choices(seed, [each for each in FEATURES if each not in ("tardiness", "dates")])
    optimum = proved(problem)
    assert optimum is None or 0 < allotted_bound(problem, optimum) <= optimum


def two_units(times):
    problem = plant({name: [("U", time)] for name, time in times.items()}, storage="UIS")
    problem["units"].append({"name": "V"})
    for product in problem["products"]:
        product["tasks"][0]["units"]["V"] = times[product["name"]]
    return problem


@pytest.mark.usefixtures("every_unit_is_busy")
def test_whole_tasks_bound_more_than_split_ones():
    problem = two_units({"A": 7, "B": 7, "C": 8})
    assert (lower_bound(Instance(load(problem))), allotted_bound(problem, 14)) == (11, 14)


def test_tabu_search_keeps_to_the_shares():
    times = {"A": 3, "B": 3, "C": 2, "D": 2, "E": 2}
    instance = Instance(load(two_units(times)))
    rows = [(name, 1, "1", "U", 3 * n, 3 * n + time, 3 * n + time) for n, (name, time) in enumerate(times.items())]
    run = CheckingRun.starting(instance, timetable_in(instance, *rows))
    # Not the best shares, which a free search would find.
    shares = {task: {0: int(task == 0), 1: int(task != 0)} for task in range(5)}
    run.prove_bound(9)
    local_search.search_within(instance, run, shares)
    assert (run.best.cost, Counter(run.best.timetable.unit.tolist())) == (9, {0: 1, 1: 4})
