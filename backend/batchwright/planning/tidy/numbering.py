"""The numbers of identical batches."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from batchwright.model.instance import Instance, Ints, Lot, RecipeTask, Timetable
from batchwright.model.instance.columns import columns_of, timetable_of


def interchangeable(instance: Instance) -> Iterator[tuple[Lot, list[int]]]:
    """Each lot's batches of which rescheduling keeps nothing, if there are several."""
    begun = {int(instance.operations.batch[operation]) for operation in instance.kept}
    first = 0
    for lot in instance.lots:
        batches = [batch for batch in range(first, first + lot.batches) if batch not in begun]
        first += lot.batches
        if len(batches) > 1:
            yield lot, batches


def rearranged(timetable: Timetable, source: Ints) -> Timetable:
    """Each operation takes over the vessels and times of its `source`."""
    target = np.argsort(source).tolist()
    feed_starts = {(target[one], target[other]): start for (one, other), start in timetable.feed_starts.items()}
    return timetable_of(columns_of(timetable)[:, source], feed_starts)


def in_order_of_start(instance: Instance, timetable: Timetable) -> Timetable:
    """Each lot's batches, numbered as they start."""
    table = instance.operations
    order = np.lexsort((np.minimum.reduceat(timetable.start, table.first), table.lot))
    return renumbered(instance, timetable, order)


def renumbered(instance: Instance, timetable: Timetable, source: Ints) -> Timetable:
    """Each batch takes over the vessels and times of its `source`."""
    table = instance.operations
    return rearranged(timetable, np.arange(len(table.batch)) + (table.first[source] - table.first)[table.batch])


def in_batch_order(instance: Instance, timetable: Timetable) -> Timetable:
    """The same use of every vessel, with identical batches in the order of their numbers at their `ordered_tasks`."""
    source = np.arange(instance.operation_count)
    for lot, batches in interchangeable(instance):
        firsts = instance.operations.first[batches]
        count = ordered_tasks(instance, lot.recipe)
        for offset in range(len(instance.recipes[lot.recipe])):
            if offset < count:
                order = np.argsort(timetable.start[firsts + offset], kind="stable")
            source[firsts + offset] = firsts[order] + offset
    return rearranged(timetable, source)


def ordered_tasks(instance: Instance, recipe: int) -> int:
    """Numbering puts the first task in order. In a straight recipe the order may carry over to the next tasks."""
    tasks = [instance.tasks[task] for task in instance.recipes[recipe]]
    if any(task.feeds or task.suppliers != (task.index - 1,) for task in tasks[1:]):
        return 1
    return next(
        (count for count, link in enumerate(pairwise(tasks), 1) if not _keeps_order(instance, *link)), len(tasks)
    )


def _keeps_order(instance: Instance, supplier: RecipeTask, taker: RecipeTask) -> bool:
    """One unit without storage hands its batches on in order. In unlimited storage, they can trade their futures."""
    if len(supplier.times) > 1 or supplier.storage == "FIS":
        return False
    if supplier.storage == "NIS":
        return True
    return supplier.times.keys().isdisjoint(taker.times) and (instance.problem.overtaking or len(taker.times) == 1)
