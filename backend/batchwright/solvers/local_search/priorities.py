"""The order in which batches go into a first schedule."""

import numpy as np
from numpy.typing import NDArray

from batchwright.model.instance import Instance, Ints
from batchwright.model.terms import counts_lateness
from batchwright.timing.problem_data import ProblemData

Reals = NDArray[np.float64]

# A deadline beyond this many times the busiest unit's work is too loose to set a batch's turn.
_LOOSE = 1.5


class Priorities:
    """Each batch's turn is about the time at which it should start."""

    def __init__(self, instance: Instance, random: np.random.Generator) -> None:
        self._instance = instance
        self._span = _busiest_work(instance)
        lot = instance.operations.lot
        self._products = np.array([lot.product for lot in instance.lots])[lot]
        self._releases = np.array([max(lot.release, instance.now) for lot in instance.lots])[lot]
        self._made = np.maximum(1, np.bincount(self._products, minlength=len(instance.products)))
        phases = random.random(len(self._made))[self._products]
        share = (instance.operations.number - phases) / self._made[self._products]
        self._turns = self._dated(instance.now + self._span * share)
        self._started = np.zeros(len(lot), bool)
        self._started[instance.operations.batch[list(instance.kept)]] = True
        for batch, first in enumerate(instance.operations.first.tolist() if instance.earlier else ()):
            if first in instance.earlier:
                self._turns[batch] = instance.clock.ticks(instance.earlier[first].start)

    def order(self, shifts: Reals) -> Ints:
        """The batches by turn, with each product shifted by a share of the schedule's length. Kept ones come first."""
        turns = self._turns + self._span * shifts[self._products]
        turns = np.maximum(turns, self._releases + turns * 1e-6)
        if self._instance.problem.campaigns != "single":
            return np.lexsort((turns, ~self._started))
        campaigns = np.bincount(self._products, turns, len(self._made)) / self._made
        return np.lexsort((turns, self._products, campaigns[self._products], ~self._started))

    def _dated(self, even: Reals) -> Reals:
        """Products are spread evenly over the schedule, unless their dates ask for something else."""
        instance = self._instance
        lot = instance.operations.lot
        rest = ProblemData.of(instance).recipes.rest
        tardiness = counts_lateness(instance.term)
        lengths = [max(rest[recipe.start : recipe.stop]) for recipe in instance.recipes]
        wanted = [(lot.deadline, lot.due if tardiness and lot.weight else None) for lot in instance.lots]
        dates = np.array([min((date for date in pair if date is not None), default=np.inf) for pair in wanted])
        latest = dates[lot] - np.array(lengths)[[each.recipe for each in instance.lots]][lot]
        if tardiness:
            dated = np.isfinite(latest)
            return np.where(dated, latest, even + float(np.max(latest, initial=0, where=dated)))
        # A lot is spread over the time before its deadline.
        sizes = np.bincount(lot)
        share = (np.arange(len(lot)) - (np.cumsum(sizes) - sizes)[lot] + 1) / sizes[lot]
        return np.where(latest < instance.now + _LOOSE * self._span, 0.8 * latest * share, even)


def _busiest_work(instance: Instance) -> float:
    """The most work of any unit, if each task's is shared evenly among its units."""
    work = np.zeros(len(instance.units))
    made = np.bincount([lot.recipe for lot in instance.lots], [lot.batches for lot in instance.lots])
    for task in instance.ordered_tasks:
        work[list(task.times)] += made[task.recipe] * min(task.times.values()) / len(task.times)
    return float(work.max())
