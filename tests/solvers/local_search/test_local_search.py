import copy
import random
import threading
from dataclasses import dataclass, field

import pytest

from batchwright import Result, load, solve
from batchwright.compiled.cache import compile_kernels
from batchwright.model.instance import Instance, Timetable
from batchwright.solvers import local_search
from batchwright.solvers.method import MethodRefused
from batchwright.solvers.run import Run
from benchmarks.plants import multipurpose_plant, working_plant
from tests.support.cases import assert_valid, example, small_cases
from tests.support.problems import random_problem

PATIENCE = 120


@pytest.fixture(autouse=True, scope="module")
def compiled():
    compile_kernels(local_search.KERNEL_PACKAGES)


@dataclass(frozen=True)
class WatchedRun(Run):
    """Keeps every schedule that is offered, and stops at one that costs `enough`."""

    enough: float = 0
    offered: list = field(default_factory=list)

    def offer(self, schedule, **how):
        self.offered.append(schedule)
        if schedule.cost <= self.enough:
            self._stops[0].set()
        return super().offer(schedule, **how)


def as_result(instance, schedule):
    operations = schedule.timetable.operations(instance)
    return Result(status="feasible", objective=instance.value(schedule.cost), operations=operations)


def searched(problem, until=float("inf"), seconds=PATIENCE, threads=1):
    """The results offered on the way to an objective of `until`, each checked."""
    instance = Instance(load(problem))
    deadline = Run.lasting(seconds).deadline
    run = WatchedRun(threads, 0, deadline, enough=until / instance.value(1) + 1e-6)
    local_search.METHOD.search(instance, run)
    results = [as_result(instance, schedule) for schedule in run.offered]
    for result in results[:2] + results[2:][-3:]:
        assert_valid(problem, result)
    assert not results or run.bound <= run.best.cost
    return results


def assert_reaches(problem, optimum, **settings):
    if optimum is None:
        assert searched(problem, seconds=0.05) == []
    else:
        assert min(result.objective for result in searched(problem, optimum, **settings)) == optimum


def proved_optimum(problem, method="cp-sat"):
    result = solve(problem, method=method, threads=1, time_limit=PATIENCE)
    assert result.status in ("optimal", "infeasible")
    return result.objective


def revised(problem, seed):
    """The problem part of the way through a schedule, with pins, and a new order or a breakdown."""
    rng, problem = random.Random(seed), copy.deepcopy(problem)
    for order in problem["orders"]:
        order.pop("deadline", None)
    if proved_optimum(problem) is None:
        return problem
    operations = searched(problem)[0].document()["operations"]
    now = rng.randint(0, int(max(operation["start"] for operation in operations)))
    pinned = [{key: op[key] for key in ("product", "batch", "task")} for op in operations if rng.random() < 0.1]
    problem["reschedule"] = {"now": now, "operations": operations, "pinned": pinned}
    if rng.random() < 0.5:
        problem["orders"].append({"product": rng.choice(problem["products"])["name"], "batches": 1})
    if rng.random() < 0.5:
        start = now + rng.randint(0, 8)
        rng.choice(problem["units"]).setdefault("downtime", []).append({"start": start, "end": start + 6})
    return problem


@pytest.mark.parametrize(("problem", "optimum"), small_cases())
def test_reaches_the_optimum_of_the_reference_cases(problem, optimum):
    assert_reaches(problem, optimum)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("swap-nis", 12), ("swap-zw", 12), ("swap-tank", 6), ("sanmarti-3-08", 92), ("sanmarti-case", 7740)],
)
def test_reaches_the_optimum_of_the_examples(name, optimum):
    assert_reaches(example(name), optimum, threads=2)


@pytest.mark.parametrize("seed", range(120))
def test_agrees_with_cp_sat_under_every_rule(seed):
    problem = random_problem(seed)
    assert_reaches(problem, proved_optimum(problem))


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_cp_sat_when_rescheduling(seed):
    problem = revised(random_problem(1000 + seed), seed)
    assert_reaches(problem, proved_optimum(problem))


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_the_s_graph_under_unlimited_storage(seed):
    problem = random_problem(seed, ("alternatives", "branching", "changeovers", "transfers"), operations=10)
    problem["storage"] = "UIS"
    for product in problem["products"]:
        for task in product["tasks"]:
            task.pop("storage", None)
    assert local_search.tabu.suits(Instance(load(problem)))
    assert_reaches(problem, proved_optimum(problem, "sgraph"))


@pytest.mark.parametrize(
    "problem",
    [
        *(multipurpose_plant(200, storage) for storage in ("NIS", "ZW", "UIS")),
        multipurpose_plant(200) | {"campaigns": "single"},
        multipurpose_plant(200) | {"overtaking": False},
        working_plant(200),
    ],
    ids=["NIS", "ZW", "UIS", "campaigns", "no-overtaking", "working"],
)
def test_improves_on_its_first_schedule_of_a_large_plant(problem):
    first = searched(problem)[0].objective
    assert searched(problem, 0.985 * first)[-1].objective <= 0.985 * first


def test_schedules_the_largest_problem():
    problem = example("sanmarti-case")
    for order in problem["orders"]:
        order["batches"] *= 505
    instance = Instance(load(problem))
    run = WatchedRun(1, 0, Run.lasting(PATIENCE).deadline, enough=float("inf"))
    local_search.METHOD.search(instance, run)
    assert instance.operation_count > 49_900
    assert run.best.cost <= 1.02 * run.bound


def test_stops_at_the_bound():
    result = solve(example("sanmarti-case"), method="local-search", time_limit=PATIENCE, threads=2)
    assert (result.status, result.objective) == ("optimal", 7740)
    assert result.seconds < PATIENCE


def test_stops_when_asked():
    stop = threading.Event()
    problem = working_plant(60)
    result = solve(problem, method="local-search", time_limit=3600, stop=stop, on_progress=lambda _: stop.set())
    assert_valid(problem, result)


def test_keeps_the_sequences_of_the_schedule_being_revised():
    problem = multipurpose_plant(30)
    earlier = searched(problem, 0.98 * searched(problem)[0].objective)[-1]
    problem["reschedule"] = {"now": 20, "operations": earlier.document()["operations"]}
    instance = Instance(load(problem))
    before, after = (Timetable.of(instance, result.operations) for result in (earlier, searched(problem)[0]))
    assert (after.unit == before.unit).all()
    assert (after.start == before.start).all()


def test_schedules_nothing():
    problem = example("swap-nis") | {"orders": []}
    assert solve(problem, method="local-search").objective == 0


def test_refuses_a_cycle_time():
    with pytest.raises(MethodRefused, match="cycle"):
        solve(example("birewar-1-mixed-cycle"), method="local-search")
