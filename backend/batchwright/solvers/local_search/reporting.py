"""Offering schedules to the run without slowing the search."""

import time
from collections.abc import Callable

from batchwright.model.instance import Schedule
from batchwright.solvers.run import Run

# Building a schedule holds the interpreter, so it gets a small share of the time.
_PAUSE_PER_OFFER = 30


class Reporter:
    def __init__(self, run: Run[Schedule]) -> None:
        self._run, self._next_offer = run, 0.0

    def offer(self, cost: float, schedule: Callable[[], Schedule], *, urgent: bool = False) -> None:
        """Build and offer a schedule of this cost if it would be the best, unless the last offer was only just made."""
        best, bound = self._run.best, self._run.bound
        if not cost < (best.cost if best else float("inf")):
            return
        if urgent or best is None or (bound is not None and cost <= bound) or time.monotonic() >= self._next_offer:
            began = time.thread_time()
            self._run.offer(schedule())
            self._next_offer = time.monotonic() + _PAUSE_PER_OFFER * (time.thread_time() - began)
