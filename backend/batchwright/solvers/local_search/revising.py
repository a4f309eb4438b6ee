"""The schedule that is being revised, as a start for a search."""

import numpy as np

from batchwright.model.instance import Instance, Timetable
from batchwright.model.instance.columns import TANK, timetable_of
from batchwright.timing.records import NONE


def earlier_timetable(instance: Instance) -> Timetable:
    """The schedule being revised, which may break today's rules. An operation that it lacks has no unit."""
    units = {name: index for index, name in enumerate(instance.units)}
    tanks = {name: index for index, name in enumerate(instance.tanks)}
    ticks = instance.clock.ticks
    feed_starts: dict[tuple[int, int], int] = {}
    columns = np.full((8, instance.operation_count), NONE, np.int64)
    for rank, (index, operation) in enumerate(instance.earlier.items()):
        times = map(ticks, (operation.start, operation.end, operation.release))
        columns[:TANK, index] = units.get(operation.unit, NONE), *times
        if stay := operation.tank:
            columns[TANK:, index] = tanks.get(stay.name, NONE), ticks(stay.start), ticks(stay.release), rank
        task = instance.tasks[instance.operations.task[index]]
        suppliers = {instance.tasks[other].name: index + other - task.index for other in task.suppliers if task.feeds}
        feeds = (feed for feed in operation.feeds or () if feed.task in suppliers)
        feed_starts |= {(suppliers[feed.task], index): ticks(feed.start) for feed in feeds}
    return timetable_of(columns, feed_starts)
