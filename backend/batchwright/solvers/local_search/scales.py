"""The sizes of a plant, by which the searches scale their parameters."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from batchwright.model.instance import Instance
from batchwright.model.terms import counts_lateness

_ROUNDS = 200
# A unit this share less busy than another is worth 1/e as much.
_SOFTNESS = 0.1


class Scales:
    """A typical processing `time`, and a typical and the least `weight` of lateness: 1 and 0 for the makespan."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.time = float(np.mean([min(task.times.values()) for task in instance.ordered_tasks]))
        self.weight = 1.0
        self.least_weight = 0
        if counts_lateness(instance.term):
            weights = [lot.weight for lot in instance.lots if lot.weight and lot.due is not None] or [1]
            self.weight = float(np.mean(weights))
            self.least_weight = min(weights)

    @classmethod
    def of(cls, instance: Instance) -> "Scales":
        return instance.derived(cls)

    @cached_property
    def prices(self) -> NDArray[np.float64]:
        """By vessel, what a tick of its time is worth. A tank's is free."""
        return np.concatenate((unit_prices(self._instance), np.zeros(len(self._instance.tanks))))


def unit_prices(instance: Instance) -> NDArray[np.float64]:
    """Shadow prices of sharing out the work so that the busiest unit has least, softened. They add up to 1.

    Whatever the prices, the makespan is at least the price of all the work. So choosing a dearer unit than a task needs
    wastes time for the plant as a whole, which a look at one part of the schedule could not tell.
    """
    made = np.zeros(len(instance.recipes))
    for lot in instance.lots:
        made[lot.recipe] += lot.batches
    tasks = [task for task in instance.tasks if made[task.recipe]]
    counts = np.array([len(task.times) for task in tasks])
    firsts = np.cumsum(counts) - counts
    units = np.array([unit for task in tasks for unit in task.times])
    work = np.array([made[task.recipe] * time for task in tasks for time in task.times.values()])
    prices = np.ones(len(instance.units))
    loads = np.zeros(len(instance.units))
    # Frank and Wolfe's method, on a smooth maximum of the loads.
    for step in range(_ROUNDS if counts.max() > 1 else 1):
        costs = prices[units] * work
        cheapest = costs <= np.minimum.reduceat(costs, firsts).repeat(counts)
        shares = cheapest / np.add.reduceat(cheapest, firsts, dtype=float).repeat(counts)
        loads += (np.bincount(units, shares * work, len(loads)) - loads) * 2 / (step + 2)
        prices = np.exp((loads / loads.max() - 1) / _SOFTNESS)
    return np.asarray(prices / prices.sum())
