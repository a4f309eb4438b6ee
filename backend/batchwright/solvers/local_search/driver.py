"""The searches of all threads."""

from functools import partial

import numpy as np

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.allotment import Allotment
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.local_search import tabu
from batchwright.solvers.local_search.annealer import Annealer
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.tabu.search import TabuSearch
from batchwright.solvers.run import Run

_FIRST_TURN_SECONDS = 0.05
# Where tabu search applies it is the stronger, but only insertion keeps material in place.
_ANNEALING_SHARE = 0.15


def search(instance: Instance, run: Run[Schedule]) -> None:
    blueprint = Blueprint(instance)
    run.side_by_side(*(partial(_search_on_thread, blueprint, run, number) for number in range(run.threads)))


def sketch(instance: Instance, run: Run[Schedule]) -> None:
    Annealer(Blueprint(instance), run, np.random.default_rng(run.seed)).start(hastily=True)


def search_within(instance: Instance, run: Run[Schedule], shares: Allotment) -> None:
    if run.best and run.best.timetable:
        tabu_search = TabuSearch(Blueprint(instance), np.random.default_rng(run.seed))
        tabu_search.keep_to(shares, run.best)
        tabu_search.improve(run)


def _search_on_thread(blueprint: Blueprint, run: Run[Schedule], number: int) -> None:
    random = np.random.default_rng([run.seed, number])
    annealer = Annealer(blueprint, run, random)
    annealer.start()
    if number == 0:
        run.prove_bound(lower_bound(blueprint.instance))
    if tabu.suits(blueprint.instance):
        _take_turns(TabuSearch(blueprint, random), annealer, run)
    while not run.over:
        annealer.anneal_round(run)
        if not run.over:
            annealer.choose_next_start()


def _take_turns(tabu_search: TabuSearch, annealer: Annealer, run: Run[Schedule]) -> None:
    """Whichever of the two has just improved on the other gets more of the next turn."""
    seconds, share = _FIRST_TURN_SECONDS, _ANNEALING_SHARE
    while not run.over:
        tabu_search.improve(run.part(seconds=seconds * (1 - share)))
        if not run.over:
            annealer.adopt_best()
            best = run.best
            annealer.anneal_round(run.part(seconds=seconds * share))
            helped = best is None or annealer.best_cost < min(best.cost, tabu_search.best_cost)
            seconds, share = seconds * 1.5, min(0.9, 3 * share) if helped else max(_ANNEALING_SHARE / 2, share / 2)
