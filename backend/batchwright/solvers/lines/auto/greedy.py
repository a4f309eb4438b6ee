"""Drives the iterated greedy search."""

import numpy as np

from batchwright.model.instance import Ints, Schedule
from batchwright.solvers.lines.orders.greedy import GREEDY, iterate
from batchwright.solvers.lines.orders.orders import Orders, slices
from batchwright.solvers.lines.orders.tables import UNLIMITED
from batchwright.solvers.run import Run

_MOST_REMOVED = 7
# As a share of the mean time for which a batch occupies a unit.
_TEMPERATURE = 0.04


class Greedy:
    """Takes orders that have a choice."""

    def __init__(self, orders: Orders, run: Run[Schedule], start: Ints) -> None:
        self._orders = orders
        self._sequence = orders.sequence(run.seed)
        self._removed = np.zeros(min(_MOST_REMOVED, len(start)), np.int64)
        self._progress = np.zeros(1, GREEDY)
        self._progress["temperature"] = _TEMPERATURE * orders.line.stay.mean()
        self._progress["best_cost"] = UNLIMITED
        self.consider(start)

    def consider(self, order: Ints) -> None:
        """Go on from this order, if it beats the best of this search."""
        state = self._progress[0]
        if (cost := self._orders.schedule(order).cost) < state["best_cost"]:
            self._orders.restart(self._sequence, order)
            self._kept, self._best = self._sequence.order.copy(), self._sequence.order.copy()
            state["cost"] = state["kept_cost"] = state["best_cost"] = cost
            state["waiting"] = state["fruitless"] = 0

    def search(self, run: Run[Schedule], insertions: int = UNLIMITED) -> None:
        orders = self._orders
        for steps in slices(run):
            steps = min(steps, insertions)
            iterate(orders.stages, self._sequence, self._progress, self._removed, self._kept, self._best, steps)
            orders.offer(run, self._best[1:-1], self._progress["best_cost"][0])
            if not (insertions := insertions - steps):
                return
