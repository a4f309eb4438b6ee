import random
from itertools import permutations

import numpy as np
import pytest

from batchwright import load, solve
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.solvers.local_search import flow_shops
from batchwright.solvers.local_search.driver import order_search
from batchwright.solvers.local_search.lists.annealer import ListAnnealer
from batchwright.solvers.local_search.lists.evaluation import retime
from batchwright.solvers.local_search.lists.moves import anneal
from batchwright.solvers.local_search.lists.opening import Opening
from batchwright.solvers.local_search.lists.parameters import ListParameters
from batchwright.solvers.run import Run
from benchmarks.dated_plants import SHAPES, dated_plant
from tests.support.problems import varied_problem
from tests.support.timetables import any_timetable, checked, proved


def annealed(instance, work, threads=1, start=None):
    """The order search alone, and its checked schedule."""
    with Run(threads, 0, float("inf"), work_limit=work).repeatable() as run:
        known = run.apart()
        if start:
            known.offer(Schedule.of(instance, start))
        search = order_search(instance, known, np.random.default_rng(0))
        if search:
            search.improve(run)
    if search and search.best_cost < float("inf"):
        alone = Run.lasting(200)
        search.offer(alone)
        for schedule in filter(None, (alone.best, run.best)):
            checked(instance, schedule.timetable)
            assert schedule.cost <= search.best_cost
    return search


def flow_shop(seed, batches, widths, **settings):
    rng = random.Random(seed)
    stages = [[f"U{stage}.{unit}" for unit in range(width)] for stage, width in enumerate(widths)]

    def recipe():
        return [{"name": units[0], "units": dict.fromkeys(units, rng.randint(1, 20))} for units in stages]

    def dates():
        return {"due": rng.randint(10, 60), "weight": rng.randint(1, 3), "release": rng.randint(0, 9)}

    return {
        "storage": "UIS",
        "units": [{"name": unit} for units in stages for unit in units],
        "products": [{"name": name, "tasks": recipe()} for name in "ABCDE"],
        "orders": [
            {"product": rng.choice("ABCDE"), "batches": 1, **(dates() if settings else {})} for _ in range(batches)
        ],
        **settings,
    }


def test_a_list_gives_valid_schedules_under_every_rule_and_when_rescheduling():
    found = rescheduled = 0
    for seed in range(90):
        instance = Instance(load(varied_problem(seed, operations=14)))
        search = annealed(instance, 0.004, start=any_timetable(instance, seed) if instance.kept else None)
        found += bool(search and search.best_cost < float("inf"))
        rescheduled += bool(search and search.best_cost < float("inf") and instance.kept)
    assert found > 35 and rescheduled > 3


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
def test_what_moves_keep_count_of_is_what_timing_afresh_gives(shape, objective):
    instance = Instance(load(dated_plant(shape, orders=25) | {"objective": objective}))
    builder, plan = ListAnnealer(instance, Opening.empty(instance), np.random.default_rng(0)).new_list()
    assert retime(builder, plan, 0, True)
    first = plan.progress[0]["energy"]
    for name, value in {"last": len(plan.entries), "horizon": len(plan.entries), "heat": 0.01, "goal": -1}.items():
        plan.settings[name] = value
    anneal(builder, plan, 300_000, 0)
    energy, occupancies = plan.progress[0]["energy"], plan.occupancies.copy()
    assert retime(builder, plan, 0, False)
    assert first > energy == pytest.approx(plan.progress[0]["energy"])
    assert (occupancies == plan.occupancies).all()
    assert sorted(plan.entries["batch"]) == list(range(instance.batch_count))


@pytest.mark.parametrize("threads", [1, 3])
def test_sections_of_a_long_list_join_into_a_much_better_schedule(threads):
    instance = Instance(load(dated_plant("make-and-pack", orders=60)))
    parameters = ListParameters(longest_section=30, look_ahead=15)
    search = ListAnnealer(instance, Opening.empty(instance), np.random.default_rng(0), parameters)
    first = search.best_cost
    with Run(threads, 0, float("inf"), work_limit=0.3).repeatable() as run:
        search.improve(run)
    checked(instance, run.best.timetable)
    assert run.best.cost < 0.6 * first


def test_a_reschedule_of_a_dated_plant_keeps_the_past_and_is_annealed_as_a_list():
    problem = dated_plant("make-and-pack", orders=30)
    earlier = solve(problem, work_limit=0.1, threads=1)
    instance = Instance(load(problem | {"reschedule": {"now": 50, "operations": earlier.document()["operations"]}}))
    search = annealed(instance, 0.1, start=Timetable.of(instance, earlier.operations))
    assert instance.kept and isinstance(search, ListAnnealer) and search.best_cost < float("inf")


@pytest.mark.parametrize("seed", range(8))
def test_a_line_with_due_dates_gets_the_best_of_all_orders(seed):
    problem = flow_shop(seed, 6, [1, 1, 1], objective="tardiness", overtaking=False)
    times = {each["name"]: [max(task["units"].values()) for task in each["tasks"]] for each in problem["products"]}

    def tardiness(orders):
        free, total = [0, 0, 0], 0
        for order in orders:
            time = order["release"]
            for stage, length in enumerate(times[order["product"]]):
                time = free[stage] = max(time, free[stage]) + length
            total += order["weight"] * max(0, time - order["due"])
        return total

    instance = Instance(load(problem))
    assert flow_shops.stage_units(instance)
    assert instance.value(annealed(instance, 0.05).best_cost) == min(map(tardiness, permutations(problem["orders"])))


@pytest.mark.parametrize("seed", range(8))
def test_a_hybrid_flow_shop_comes_close_to_the_optimum(seed):
    problem = flow_shop(seed, 7, [2, 1 + seed % 3, 2])
    instance = Instance(load(problem))
    assert flow_shops.stage_units(instance)
    optimum = proved(problem)
    assert optimum <= instance.value(annealed(instance, 0.05, threads=2).best_cost) <= 1.06 * optimum


def test_unlike_units_or_a_further_rule_leave_the_fast_path():
    problem = flow_shop(0, 5, [2, 2])
    assert not flow_shops.stage_units(Instance(load(problem | {"changeovers": [{"time": 1}]})))
    assert not flow_shops.stage_units(Instance(load(problem | {"storage": "NIS"})))
    for product in problem["products"]:
        product["tasks"][0]["units"]["U0.0"] += 1
    assert not flow_shops.stage_units(Instance(load(problem)))


def test_a_parameter_out_of_range_is_refused_by_name():
    with pytest.raises(ValueError, match="trust"):
        ListParameters(trust=1.5)
