"""The searches for better schedules of a network, and how they share a thread's time."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from batchwright.model.instance.network import NetworkSchedule
from batchwright.solvers.mix.network.annealing import MOST_BATCHES, Annealing
from batchwright.solvers.mix.network.dispatch import dispatch, overrunning
from batchwright.solvers.mix.network.neighbourhoods import NeighbourhoodSearch
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import tolerance
from batchwright.solvers.mix.network.rolling import RollingHorizon, nth_pass
from batchwright.solvers.mix.network.steps import choices
from batchwright.solvers.mix.network.totals import Quota
from batchwright.solvers.run import Run

# Where the longest batch has more exact steps, windows in continuous time do better than windows of the grid.
_COARSE_GRID = 12
# By their yes-or-no choices: a grid that one window can cover, and a window so large that no pass would finish.
_ONE_WINDOW = 400
_LARGEST_WINDOW = 6_000
# The neighbourhoods that may fail in a row within a turn.
PATIENCE = 8
# A turn takes at most this share of the time that is left, or these seconds if that is more.
_TURN_SHARE = 0.15
_TURN_SECONDS = 1.5
# A pass of the rolling horizon is worth little until it is complete.
_PASS_SHARE = 0.7
# Up to this many batches, annealing does far better than any other search.
_FEW_BATCHES = 25
# A turn that found a better schedule counts for this share of its time.
_SUCCESS = 0.2


@dataclass
class _Search:
    """`weight` is how much of the time it deserves just now, and 0 if it does not suit."""

    turn: Callable[[Run[NetworkSchedule]], None]
    weight: Callable[[], float]
    spent: float = 0


class Searches:
    """Any thread may call any method. No two calls repeat a pass or a seed."""

    def __init__(self, plant: Plant, seed: int) -> None:
        self.quotas: list[Quota] = []
        self._plant = plant
        step = plant.exact_step
        self._window_step = step if step and plant.longest <= _COARSE_GRID * step else None
        self._pass_numbers = count()
        self._seeds = count(1000 * seed)

    def take_turns(self, run: Run[NetworkSchedule]) -> None:
        """Until the run is over, give a turn to the search that has had least time for its weight."""
        if run.over:
            return
        windows = NeighbourhoodSearch(self._plant, run.part(seed=next(self._seeds)), self._window_step)
        searches = [
            _Search(lambda run: self.anneal(_turn(run)), lambda: self._annealing_weight(run)),
            _Search(lambda run: windows.improve(PATIENCE, _turn(run)), lambda: run.best is not None),
            _Search(self.roll, lambda: 1),
            _Search(lambda run: self.dispatch(_turn(run)), lambda: 0.2 * bool(self.quotas)),
        ]
        while not run.over:
            search = min((each for each in searches if each.weight()), key=lambda each: each.spent)
            weight = search.weight() or 1
            before = run.best
            began = time.monotonic()
            search.turn(run)
            after = run.best
            improved = after is not None and (before is None or after.cost < before.cost - tolerance(before.cost))
            search.spent += max(0.01, time.monotonic() - began) * (_SUCCESS if improved else 1) / weight

    def dispatch(self, run: Run[NetworkSchedule]) -> None:
        """Run the plant forward by the quotas, if there are any."""
        if self.quotas:
            dispatch(self._plant, self.quotas, run.part(seed=next(self._seeds)))

    def roll(self, run: Run[NetworkSchedule]) -> None:
        """Make the next pass of the rolling horizon."""
        if run.over:
            return
        plant = self._plant
        horizon = plant.network.horizon
        settings = nth_pass(plant, next(self._pass_numbers))
        size = choices(plant.network, plant.reaches, settings.step)
        # Where demands are tight, one window over a short horizon is safe from dead ends.
        if run.best is None and size <= _ONE_WINDOW:
            settings = settings._replace(whole=horizon)
        if size * min(1, (settings.whole + settings.fractional) / horizon) <= _LARGEST_WINDOW:
            share = _TURN_SHARE if self._annealing_weight(run) > 1 else _PASS_SHARE
            plant.record.offer(RollingHorizon(plant, run.part(seconds=share * run.seconds_left), settings).roll())

    def anneal(self, run: Run[NetworkSchedule]) -> None:
        """One round of annealing, if it suits: for more profit, or for a first schedule."""
        if run.over or not self._annealing_weight(run):
            return
        run = run.part(seed=next(self._seeds))
        if best := run.best:
            Annealing(self._plant, run).improve(best)
        elif batches := overrunning(self._plant, self.quotas, run):
            Annealing(self._plant, run).compress(batches)

    def _annealing_weight(self, run: Run[NetworkSchedule]) -> float:
        planned = sum(quota.batches for quota in self.quotas)
        best = run.best
        if best is None:
            return 0 < planned <= MOST_BATCHES
        batches = len(best.batches) or planned
        if self._window_step or batches > MOST_BATCHES:
            return 0
        return 6 if batches <= _FEW_BATCHES else 1


def _turn(run: Run[NetworkSchedule]) -> Run[NetworkSchedule]:
    return run.part(seconds=max(_TURN_SECONDS, _TURN_SHARE * run.seconds_left))
