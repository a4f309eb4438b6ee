"""A timetable's order in each vessel, from which neighbourhoods are cut."""

from itertools import pairwise

import numpy as np

from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.model.instance.columns import (
    START,
    TANK,
    TANK_RANK,
    TANK_RELEASE,
    TANK_START,
    UNIT,
    columns_of,
    timetable_of,
)
from batchwright.model.instance.schedule import NO_TANK


class Arrangement:
    """`sequences` holds each vessel's operations in order. Vessels are numbered units first."""

    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        self.instance = instance
        self.columns = columns = columns_of(timetable)
        self.product = np.array([task.product for task in instance.tasks])[instance.operations.task]
        stored = np.flatnonzero(columns[TANK] != NO_TANK)
        by_unit = np.lexsort((columns[START], columns[UNIT]))
        by_tank = stored[np.lexsort(columns[[TANK_RANK, TANK_RELEASE, TANK_START, TANK]][:, stored])]
        columns[TANK_RANK, by_tank] = np.arange(len(by_tank))
        self.sequences = _split(by_unit, columns[UNIT]) | _split(by_tank, columns[TANK] + len(instance.units))
        self.timetable = timetable_of(columns, timetable.feed_starts)


def _split(order: Ints, vessels: Ints) -> dict[int, Ints]:
    edges = np.flatnonzero(np.diff(vessels[order], prepend=-1, append=-1)).tolist()
    return {int(vessels[order[first]]): order[first:last] for first, last in pairwise(edges)}
