"""A timetable as one array, with a row for each of its fields and a column for each operation."""

import numpy as np

from batchwright.model.instance import Ints, Timetable
from batchwright.model.instance.schedule import NO_TANK

UNIT, START, END, RELEASE, TANK, TANK_START, TANK_RELEASE, TANK_RANK = range(8)
TIMES = [START, END, RELEASE, TANK_START, TANK_RELEASE]


def blank_columns(count: int) -> Ints:
    columns = np.zeros((TANK_RANK + 1, count), np.int64)
    columns[TANK] = NO_TANK
    return columns


def columns_of(timetable: Timetable) -> Ints:
    """A copy, in which no row is left out."""
    columns = blank_columns(len(timetable.unit))
    columns[:TANK] = timetable.unit, timetable.start, timetable.end, timetable.release
    if timetable.tank is not None:
        assert timetable.tank_start is not None and timetable.tank_release is not None
        columns[TANK:TANK_RANK] = timetable.tank, timetable.tank_start, timetable.tank_release
        # Without ranks, stays at one instant happen in the order in which their operations are listed.
        columns[TANK_RANK] = timetable.start if timetable.tank_rank is None else timetable.tank_rank
    return columns


def timetable_of(columns: Ints, feed_starts: dict[tuple[int, int], int]) -> Timetable:
    unit, start, end, release, tank, tank_start, tank_release, tank_rank = columns
    return Timetable(unit, start, end, release, tank, tank_start, tank_release, tank_rank, feed_starts)
