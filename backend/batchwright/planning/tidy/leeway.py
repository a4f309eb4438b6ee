"""Every batch finishes as early as its sequences allow, and all else happens as late as that allows."""

from typing import NamedTuple

import numpy as np

from batchwright.model.calendars import SECONDS
from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.planning.tidy.detours import drop_detours
from batchwright.timing.network import Blockage, Network
from batchwright.timing.records import NONE

# Dropping one detour can make another needless. Further rounds look for that until they have seen this many operations.
_OPERATIONS_REVISITED = 8_000
# About a shift.
_LONG_WAIT_SECONDS = 8 * 3600


class _Leeway(NamedTuple):
    """By event: its earliest time, and the latest at which every batch still finishes as early as it can."""

    early: Ints
    late: Ints
    # Only the limits that `late` follows from.
    ceilings: Ints


def just_in_time(instance: Instance, timetable: Timetable) -> Timetable:
    """The timetable without needless detours, at the latest times that delay no finish."""
    network = Network.of(instance, timetable)
    times = network.times
    for rounds_left in reversed(range(2 + _OPERATIONS_REVISITED // instance.operation_count)):
        leeway = _leeway(network, times)
        if leeway is None:
            return timetable
        times, _ = network.hold(leeway.early, leeway.ceilings)
        if not rounds_left or not drop_detours(network, leeway.early, leeway.late):
            break
        times = times.copy()
    assert leeway
    return network.timetable(network.prompt(leeway.late))


def _leeway(network: Network, times: Ints) -> _Leeway | None:
    """None if the graph cannot match these times, as where a task's feeds come in an order that it cannot hold."""
    instance = network.instance
    events = network.events
    revised = events.starts[list(instance.earlier)]
    planned = np.array([instance.clock.ticks(each.start) for each in instance.earlier.values()], np.int64)
    floors = network.floors.copy()
    floors[revised] = np.maximum(floors[revised], np.minimum(times[revised], planned))
    early = network.earliest(floors, times)
    if isinstance(early, Blockage):
        return None
    ceilings = np.minimum(network.ceilings, early[events.finishes][events.batch])
    feeds_nothing = np.array([not task.takers for task in instance.tasks])[instance.operations.task]
    ceilings[events.releases[feeds_nothing]] = early[events.releases[feeds_nothing]]
    wished = planned + _delays(network, early) if instance.earlier and instance.problem.allows_breaches else planned
    ceilings[revised] = np.minimum(ceilings[revised], np.maximum(early[revised], wished))
    late = network.latest(early, ceilings)
    assert not isinstance(late, Blockage)
    return _Leeway(early, late, ceilings)


def _delays(network: Network, times: Ints) -> Ints:
    """By revised operation, how much later than before its batch finishes, if it would block a vessel for long.

    In a running plant such a batch starts that much later too. A shorter wait is better than a changed schedule.
    """
    instance = network.instance
    events = network.events
    batches = instance.operations.batch[list(instance.earlier)]
    finished = np.zeros(instance.batch_count, np.int64)
    np.maximum.at(finished, batches, [instance.clock.ticks(each.release) for each in instance.earlier.values()])
    holding = times[events.exits] - times[events.entries] - network.stays["length"]
    holding[network.stays["vessel"] == NONE] = 0
    long_wait = instance.clock.ticks(_LONG_WAIT_SECONDS / SECONDS[instance.problem.time_unit])
    blocks = np.maximum.reduceat(holding, events.first_stays) > long_wait
    delays: Ints = (np.maximum(0, times[events.finishes] - finished) * blocks)[batches]
    return delays
