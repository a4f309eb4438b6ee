"""Offering schedules to the run without slowing the search."""

import math

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.run import Run

# Building a schedule holds the interpreter, so it is followed by a pause this many times as long.
_PAUSE_PER_OFFER = 30


def handling_seconds(instance: Instance) -> float:
    """About how long Python takes to hand a schedule from one search to another."""
    return 2e-4 + 5e-7 * instance.operation_count


class Reporter:
    """Paces one search's offers."""

    def __init__(self, instance: Instance, handlings: float = 1) -> None:
        self._pause = _PAUSE_PER_OFFER * handlings * handling_seconds(instance)
        self._next_offer = -math.inf

    def wants(self, run: Run[Schedule], cost: float, *, urgent: bool = False) -> bool:
        """Whether to offer a schedule of this cost: if it would be the best, unless an offer was only just made."""
        best = run.best
        if not cost < (best.cost if best else math.inf):
            return False
        if not (urgent or best is None or cost <= (run.bound or 0) or run.now >= self._next_offer):
            return False
        self._next_offer = run.now + self._pause
        return True
