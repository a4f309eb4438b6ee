"""What an hour of each unit is worth."""

import numpy as np
from numpy.typing import NDArray

from batchwright.model.instance import Instance

_ROUNDS = 200
# A unit this share less busy than another is worth 1/e as much.
_SOFTNESS = 0.1


def unit_prices(instance: Instance) -> NDArray[np.float64]:
    """Shadow prices of sharing out the work so that the busiest unit has least, softened. They add up to 1.

    Whatever the prices, the makespan is at least the price of all the work. So choosing a dearer unit than a task needs
    wastes time for the plant as a whole, which a look at one part of the schedule could not tell.
    """
    made = np.zeros(len(instance.products))
    for lot in instance.lots:
        made[lot.product] += lot.batches
    tasks = [task for task in instance.tasks if made[task.product]]
    counts = np.array([len(task.times) for task in tasks])
    firsts = np.cumsum(counts) - counts
    units = np.array([unit for task in tasks for unit in task.times])
    work = np.array([made[task.product] * time for task in tasks for time in task.times.values()])
    prices, loads = np.ones(len(instance.units)), np.zeros(len(instance.units))
    # Frank and Wolfe's method, on a smooth maximum of the loads.
    for step in range(_ROUNDS if counts.max() > 1 else 1):
        costs = prices[units] * work
        cheapest = costs <= np.minimum.reduceat(costs, firsts).repeat(counts)
        shares = cheapest / np.add.reduceat(cheapest, firsts, dtype=float).repeat(counts)
        loads += (np.bincount(units, shares * work, len(loads)) - loads) * 2 / (step + 2)
        prices = np.exp((loads / loads.max() - 1) / _SOFTNESS)
    return np.asarray(prices / prices.sum())
