"""The order in which batches go into a first schedule."""

import numpy as np

from batchwright.model.instance import Instance, Ints
from batchwright.solvers.local_search.blueprint import Blueprint


def batch_order(blueprint: Blueprint, random: np.random.Generator, disorder: float) -> Ints:
    """Products are spread evenly over the time that the work will take, as far as releases and due dates allow.

    `disorder` shifts each lot at random by up to this share of that time.
    """
    instance, operations = blueprint.instance, blueprint.instance.operations
    lots, span = instance.lots, _span(instance)
    sizes = np.array([lot.batches for lot in lots])
    products = np.array([lot.product for lot in lots])[operations.lot]
    made = np.bincount(products)
    turn = instance.now + span * (operations.number - random.random(len(made))[products]) / made[products]
    tardiness = instance.problem.objective == "tardiness"
    dates = np.full(len(lots), np.inf)
    for index, lot in enumerate(lots):
        wanted = [date for date in (lot.deadline, lot.due if tardiness and lot.weight else None) if date is not None]
        length = max(blueprint.recipes.rest[task] for task in instance.recipes[lot.product])
        dates[index] = min(wanted, default=np.inf) - length
    dates = dates[operations.lot]
    if tardiness:
        turn = np.where(np.isfinite(dates), dates, turn + np.max(dates, initial=0, where=np.isfinite(dates)))
    else:
        # A lot with a deadline is spread over the time before it.
        share = (np.arange(len(products)) - (np.cumsum(sizes) - sizes)[operations.lot] + 1) / sizes[operations.lot]
        turn = np.minimum(turn, 0.8 * dates * share)
    turn += disorder * span * random.uniform(-1, 1, len(lots))[operations.lot]
    turn = np.maximum(turn, np.array([lot.release for lot in lots])[operations.lot] + turn * 1e-6)
    for operation, earlier in instance.earlier.items():
        if operation == operations.first[batch := operations.batch[operation]]:
            turn[batch] = instance.clock.ticks(earlier.start)
    if instance.problem.campaigns == "single":
        campaign = np.bincount(products, turn) / np.maximum(1, made)
        turn = campaign[products] + products * 1e-3
    started = np.zeros(len(turn), bool)
    started[operations.batch[list(instance.kept)]] = True
    return np.lexsort((turn, ~started))


def _span(instance: Instance) -> float:
    """The busiest unit's work, if each task's is shared evenly among its units."""
    work = np.zeros(len(instance.units))
    for product, count in enumerate(
        np.bincount([lot.product for lot in instance.lots], [lot.batches for lot in instance.lots])
    ):
        for task in (instance.tasks[index] for index in instance.recipes[product]):
            work[list(task.times)] += count * min(task.times.values()) / len(task.times)
    return float(work.max())
