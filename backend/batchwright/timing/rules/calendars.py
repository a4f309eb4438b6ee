"""Downtime, shifts and holidays: a stay lies within one stretch of open time.

That is no arc but a jump, from a stay's leaving back to its entering. In the mirror it runs the other way.
"""

import numpy as np

from batchwright.compiled.kernels import Records, inner
from batchwright.model.instance import Instance
from batchwright.timing.records import CALENDAR, FOREVER, LONG_AGO, WINDOW


@inner
def reopening(calendar: Records, windows: Records, until: int) -> int:
    """The end of the last downtime that begins before `until`: a stay that lasts until then cannot start sooner."""
    at = int(calendar.finger)
    if not windows[at].start < until <= windows[at + 1].start:
        # Galloping from the finger, as most questions are about a day close to the last one.
        beyond = at + 1
        stride = 1
        while windows[beyond].start < until:
            at = beyond
            beyond = min(calendar.last, beyond + stride)
            stride *= 2
        while windows[at].start >= until:
            beyond = at
            at = max(calendar.first, at - stride)
            stride *= 2
        while at + 1 < beyond:
            middle = (at + beyond) >> 1
            if windows[middle].start < until:
                at = middle
            else:
                beyond = middle
        calendar.finger = at
    return int(windows[at].end)


@inner
def first_fit(calendar: Records, windows: Records, start: int, length: int) -> int:
    """The first time from `start` on at which the unit stays open for this long, or FOREVER."""
    while start < FOREVER:
        opens = reopening(calendar, windows, start + length)
        if opens <= start:
            break
        start = opens
    return start


def lay_out_calendars(instance: Instance, vessels: Records) -> tuple[Records, Records]:
    """Give each unit with downtime a calendar, followed by its mirror. Return the calendars and their windows."""
    calendars: list[tuple[int, int, int]] = []
    tables = [np.zeros((0, 2), np.int64)]
    size = 0
    # Units with the same downtime share its windows, and have only fingers of their own.
    firsts: dict[int, int] = {}
    for unit, downtime in enumerate(instance.downtime):
        if not downtime:
            continue
        count = len(downtime) + 2
        if id(downtime) not in firsts:
            closed = np.array([(4 * LONG_AGO, 4 * LONG_AGO), *downtime, (4 * FOREVER, 4 * FOREVER)], np.int64)
            if closed[-2, 1] > instance.horizon:
                closed[-2, 1] = FOREVER
            tables += [closed, -closed[::-1, ::-1]]
            firsts[id(downtime)] = size
            size += 2 * count
        vessels["calendar"][unit] = len(calendars)
        for first in (firsts[id(downtime)], firsts[id(downtime)] + count):
            calendars.append((first, first + count - 1, first))
    return np.array(calendars, CALENDAR), np.concatenate(tables).view(WINDOW).ravel()
