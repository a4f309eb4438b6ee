import numpy as np
import pytest

from batchwright import load, solve
from batchwright.compiled.cache import warm_up
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.solvers import local_search
from batchwright.solvers.local_search.reinsertion.annealer import Annealer
from batchwright.solvers.local_search.scales import unit_prices
from batchwright.solvers.run import Run
from benchmarks.plants import multipurpose_plant
from tests.support.cases import example
from tests.support.problems import random_problem
from tests.support.timetables import CheckingRun


def annealer_for(instance):
    warm_up([local_search.reinsertion.__name__])
    run = Run.lasting(120)
    return Annealer(instance, np.random.default_rng(0)), run


def proved_schedule(problem, instance):
    result = solve(problem, method="cp-sat", threads=1, time_limit=120)
    return Schedule.of(instance, Timetable.of(instance, result.operations)) if result.status == "optimal" else None


@pytest.mark.parametrize("seed", range(200, 240))
def test_takes_up_the_optimum_of_another_method_without_loss(seed):
    problem = random_problem(seed)
    instance = Instance(load(problem))
    annealer, run = annealer_for(instance)
    if optimum := proved_schedule(problem, instance):
        run.offer(optimum)
    assert annealer.adopt_best(run) == (optimum is not None)
    assert annealer.best_cost == (optimum.cost if optimum else float("inf"))


def test_picks_up_a_better_schedule_while_it_runs():
    instance = Instance(load(multipurpose_plant(100)))
    (ahead, other_run), (annealer, run) = annealer_for(instance), annealer_for(instance)
    ahead.start(other_run)
    ahead.anneal_round(other_run)
    annealer.start(run)
    assert annealer.best_cost > other_run.best.cost
    run.offer(other_run.best)
    annealer.catch_up(run)
    assert annealer.best_cost == other_run.best.cost


def test_the_bottleneck_has_the_highest_price():
    instance = Instance(load(example("sanmarti-case")))
    prices = unit_prices(instance)
    assert instance.units[prices.argmax()] == "E19"
    assert prices.sum() == pytest.approx(1)


@pytest.mark.parametrize("storage", ["NIS", "ZW", "UIS"])
def test_a_hasty_first_schedule_is_valid(storage):
    instance = Instance(load(multipurpose_plant(60, storage)))
    run = CheckingRun.lasting(200, options=instance)
    Annealer(instance, np.random.default_rng(0)).start(run, hastily=True)
    assert run.best
