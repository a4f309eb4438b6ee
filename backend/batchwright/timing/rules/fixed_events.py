"""Events with fixed times: what has happened, and what is pinned. Everything else happens no earlier than now."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from batchwright.model.instance import Instance, Ints, Kept
from batchwright.timing.events import Events
from batchwright.timing.records import BEGUN, END_OF_TIME, NONE, SUPERSEDED


class KeptStay(NamedTuple):
    """These sort by vessel, and then in the order in which they happen."""

    vessel: int
    start: int
    until: int
    listed: int
    stay: int
    past: int


def time_windows(instance: Instance, events: Events) -> tuple[Ints, Ints]:
    """By event, the earliest and the latest time that releases and rescheduling allow."""
    releases = np.array([lot.release for lot in instance.lots], np.int64)[instance.operations.lot[events.batch]]
    floors = np.maximum(releases, instance.now)
    not_before = np.array([task.not_before for task in instance.tasks], np.int64)[instance.operations.task]
    floors[events.starts] = np.maximum(floors[events.starts], not_before)
    floors[events.finishes] = 0
    limits = np.full(len(floors), END_OF_TIME)
    for operation, kept in instance.kept.items():
        release = events.releases[operation]
        floors[release] = max(floors[release], kept.least_release)
        if _keeps_tank(events, operation, kept):
            floors[events.tank_releases[operation]] = kept.least_tank_release
        least = 0 if operation in instance.begun else floors[events.starts[operation]]
        for event, time in _fixed_times(events, operation, kept):
            floors[event] = max(time, least)
            limits[event] = time
    return floors, limits


def kept_stays(instance: Instance, events: Events) -> list[KeptStay]:
    """The stays that keep their vessels, in order."""
    stays = []
    listed = {operation: position for position, operation in enumerate(instance.earlier)}
    for operation, kept in instance.kept.items():
        past = NONE if operation not in instance.begun else SUPERSEDED if kept.unit in instance.openings else BEGUN
        stays.append(KeptStay(kept.unit, kept.start, 0, 0, int(events.unit_stay[operation]), past))
        if _keeps_tank(events, operation, kept):
            earlier = instance.earlier[operation].tank
            assert earlier and kept.tank is not None and kept.tank_start is not None
            vessel = len(instance.units) + kept.tank
            until = instance.clock.ticks(earlier.release)
            stay = int(events.tank_stay[operation])
            stays.append(KeptStay(vessel, kept.tank_start, until, listed[operation], stay, BEGUN))
    return sorted(stays)


def _keeps_tank(events: Events, operation: int, kept: Kept) -> bool:
    return kept.tank is not None and bool(events.tank_stay[operation] != NONE)


def _fixed_times(events: Events, operation: int, kept: Kept) -> Iterator[tuple[int, int]]:
    yield events.starts[operation], kept.start
    if kept.release is not None:
        yield events.releases[operation], kept.release
    for supplier, start in kept.feed_starts.items():
        yield events.feed(supplier, operation), start
    if _keeps_tank(events, operation, kept):
        assert kept.tank_start is not None
        yield events.tank_starts[operation], kept.tank_start
