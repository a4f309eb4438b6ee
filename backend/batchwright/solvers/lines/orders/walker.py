"""What threshold accepting and annealing share: the start, the budget, and the walk's reports to the run."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.lines.bounds import quick_bound
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.orders.orders import Orders, slices
from batchwright.solvers.lines.orders.tables import UNLIMITED
from batchwright.solvers.lines.orders.walk import WALK, walk
from batchwright.solvers.lines.walks import WalkOptions
from batchwright.solvers.run import Run

# The start tries every product that is left at each step, unless that would take more stage timings than this.
_START_EFFORT = 3 * 10**8
_NO_LIST = np.zeros(0)


class Walker:
    def __init__(self, instance: Instance, run: Run[Schedule], options: WalkOptions) -> None:
        line = Line(instance)
        self._orders = Orders(line)
        self._run = run
        self._budget = options.evaluations or UNLIMITED
        self.size = len(self._orders.listed)
        self.shift_places = max(1, min(self.size, options.shift_places) if line.zero_wait else self.size)
        given = run.best
        self._orders.offer(run, self._orders.listed)
        run.prove_bound(quick_bound(line))
        timings = 1 if line.zero_wait else len(line.units) * int(self._orders.stages.repeats.mean())
        starts = [self._orders.by_insertion(run, 1 + _START_EFFORT // (1 + self.size**2 * timings))]
        starts += [self._orders.order_in(given)] if given else []
        cost, start = min(((self._orders.schedule(order).cost, order) for order in starts), key=lambda pair: pair[0])
        self._orders.offer(run, start, cost)
        self._sequence = self._orders.sequence(run.seed, start)
        self._best = self._sequence.order.copy()
        self._progress = np.zeros(1, WALK)
        self.state: Any = self._progress[0]
        self.state["cost"] = self.state["best_cost"] = cost
        self.state["places"] = self.shift_places
        self.state["length"] = options.shift_length

    @property
    def _evaluations_left(self) -> int:
        return self._budget - int(self.state["evaluations"])

    def rounds(self, largest: int) -> Iterator[int]:
        """A scale for each round's length, which grows until one round takes most of the budget or the time left."""
        run = self._run
        scale = 1
        budgeted = self._budget < UNLIMITED
        while self._orders.has_choice and not run.over and self._evaluations_left >= max(1, self.state["samples"]):
            before = self._evaluations_left if budgeted else run.seconds_left
            yield scale
            left = self._evaluations_left if budgeted else run.seconds_left
            affordable = left / max(1e-6, before - left)
            scale = max(1, min(largest, int(scale * (4 if affordable > 16 else 0.85 * affordable))))

    def return_to_best(self) -> None:
        self._orders.restart(self._sequence, self._best[1:-1])
        self.state["cost"] = self.state["best_cost"]

    def walk(self, rule: int, evaluations: int, thresholds: np.ndarray = _NO_LIST, samples: int = 1) -> int:
        """Walk for at most so many evaluations, and return how many thresholds were put in the list."""
        state = self.state
        state["rule"] = rule
        state["samples"] = samples
        state["entries"] = state["rises"] = state["highest_rise"] = state["largest_change"] = 0
        last = state["evaluations"] + min(evaluations, self._evaluations_left)
        for steps in slices(self._run):
            until = min(last, state["evaluations"] + max(steps, samples))
            going = walk(self._orders.stages, self._sequence, self._progress, thresholds, self._best, until)
            self._orders.offer(self._run, self._best[1:-1], state["best_cost"])
            if not going or until == last:
                break
        return int(state["entries"])
