"""The parts of `auto` that a small problem never needs, each against trying everything."""

from random import Random

import pytest
from ortools.sat.python import cp_model

from batchwright import check, load, solve
from batchwright.solvers.kinds.mix import Mix
from batchwright.solvers.mix.auto.neighbourhoods import NeighbourhoodSearch
from batchwright.solvers.mix.auto.rolling import Pass, roll, window_width
from batchwright.solvers.mix.cp_sat.model import BatchModel
from batchwright.solvers.mix.cp_sat.slots import Window
from batchwright.solvers.mix.cp_sat.solver import new_solver
from batchwright.solvers.mix.dispatch import offer_dispatched
from batchwright.solvers.mix.relaxation import prove_relaxed_bound
from batchwright.solvers.mix.rules import end_of
from batchwright.solvers.mix.timing import retimed
from batchwright.solvers.run import Run
from tests.support.cases import example
from tests.support.mixes import best_profit, random_mix, repeated


def checked_profit(kind, schedule):
    operations = [operation.document() for operation in kind.listed(schedule)["operations"]]
    profit = kind.value(schedule.cost)
    assert check(kind.instance.problem, {"status": "feasible", "objective": profit, "operations": operations}) == []
    return profit


@pytest.mark.parametrize("seed", range(200, 260))
def test_bounds_are_true_and_schedules_keep_the_rules(seed):
    problem = random_mix(seed)
    kind, optimum, run = Mix(load(problem)), best_profit(problem), Run.lasting(200)
    rolled = None
    if all([prove_relaxed_bound(kind.instance, periods, run) for periods in (1, 2, 3, 50)]):  # noqa: C419
        rolled = roll(kind.instance, Run.lasting(200), Pass(4, 2, 1, 0.1))
    if optimum is None:
        assert rolled is None
        return
    assert kind.value(run.bound) >= optimum - 1e-9
    if rolled:
        assert checked_profit(kind, rolled) <= checked_profit(kind, retimed(kind.instance, rolled, run))
        assert kind.value(rolled.cost) <= optimum + 1e-9


@pytest.mark.parametrize("seed", range(300, 360))
def test_windows_beside_kept_batches_admit_the_optimum_and_no_broken_rule(seed):
    kind, random = Mix(load(random_mix(seed))), Random(seed)
    instance, result = kind.instance, solve(kind.instance.problem, method="cp-sat", threads=1)
    if not result.has_schedule or instance.horizon < 4:
        assert (best_profit(random_mix(seed)) is not None) == result.has_schedule
        return
    best, cut = kind.schedule_in(result), random.randint(1, instance.horizon - 2)
    windows = [Window(random.randint(0, cut // 2), cut), Window(cut + 1, instance.horizon)][random.randint(0, 1) :]
    inside = [b for b in best.batches if any(begin <= b.start and end_of(instance, b) <= end for begin, end in windows)]
    kept = [batch for batch in best.batches if batch not in inside or random.random() < 0.3]
    for sign in (1, -1):
        model, solver = BatchModel(instance, windows, [9] * len(instance.processes), kept), new_solver(1, 0)
        model.build(Run.lasting(200))
        model.model.minimize(sign * model.cost)
        assert solver.solve(model.model) == cp_model.OPTIMAL
        profit = checked_profit(kind, model.schedule(solver))
        assert profit == result.objective if sign == 1 else profit <= result.objective


def test_a_rolling_horizon_meets_repeated_shipments():
    kind = Mix(load(repeated(example("swanson-3"), 2)))
    width = window_width(kind.instance)
    checked_profit(kind, roll(kind.instance, Run.lasting(250), Pass(width, width // 2, 0.05, 0.1)))


def test_the_first_schedule_is_good_and_neighbourhoods_improve_it():
    kind, run = Mix(load(repeated(example("swanson-2"), 6))), Run.lasting(250)
    prove_relaxed_bound(kind.instance, 100, run)
    offer_dispatched(kind.instance, run)
    first = run.best
    assert checked_profit(kind, first) > 0.8 * kind.value(run.bound)
    with run.interrupting(run.stop, lambda: run.best.cost < first.cost):
        NeighbourhoodSearch(kind.instance, run, window_width(kind.instance)).improve()
    assert checked_profit(kind, run.best) > kind.value(first.cost)


def test_swanson_3_cannot_repeat_its_shipments_ten_times():
    assert not prove_relaxed_bound(Mix(load(repeated(example("swanson-3"), 10))).instance, 100, Run.lasting(250))
