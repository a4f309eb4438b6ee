"""The numbers of identical batches."""

from collections.abc import Iterator

import numpy as np

from batchwright.model.instance import Instance, Ints, Lot, Timetable
from batchwright.solvers.tidy.columns import columns_of, timetable_of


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
