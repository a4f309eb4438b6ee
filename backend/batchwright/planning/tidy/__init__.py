"""Takes needless holding, waiting and trips to a tank out of a timetable. See docs/methods/cp-sat.md."""

import numpy as np

from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.model.terms import Term
from batchwright.planning.tidy.arrangement import Arrangement
from batchwright.planning.tidy.detours import without_detours
from batchwright.planning.tidy.network import Network
from batchwright.planning.tidy.numbering import in_order_of_start

__all__ = ["tidied"]

# Dropping one detour can make another needless. Further rounds look for that until they have seen this many operations.
_OPERATIONS_REVISITED = 8_000


def tidied(instance: Instance, timetable: Timetable) -> Timetable:
    """A valid timetable with the same sequence on each unit, in which no batch finishes later.

    Under rescheduling, each start lies between where it was and where the earlier schedule had it.
    """
    if not instance.operation_count or instance.term is Term.CYCLE_TIME:
        return timetable
    for rounds_left in reversed(range(2 + _OPERATIONS_REVISITED // instance.operation_count)):
        network = Network(Arrangement(instance, timetable))
        early, late = _leeway(network)
        shorter = rounds_left and (without_detours(network, early, late) or without_detours(network, late, late))
        if not shorter:
            break
        timetable = shorter
    timetable = network.timetable(_with_prompt_feeds(network, early, late))
    return timetable if instance.problem.reschedule else in_order_of_start(instance, timetable)


def _leeway(network: Network) -> tuple[Ints, Ints]:
    """The earliest time of each event, and the latest at which every batch still finishes as early as it can."""
    arrangement, instance = network.arrangement, network.arrangement.instance
    floors, ceilings = network.floors.copy(), network.ceilings.copy()
    revised, planned = network.earlier_starts()
    floors[revised] = np.maximum(floors[revised], np.minimum(network.times[revised], planned))
    # A unit that is still occupied cannot have been released in the past.
    releases = network.releases
    floors[releases] = np.maximum(floors[releases], np.minimum(network.times[releases], instance.now))
    early = network.earliest(floors, ceilings)
    assert early is not None, "the timetable breaks a rule"
    ceilings[releases] = np.minimum(
        ceilings[releases], np.maximum.reduceat(early[releases], instance.operations.first)[instance.operations.batch]
    )
    last = releases[arrangement.taker_count == 0]
    ceilings[last] = early[last]
    ceilings[revised] = np.minimum(ceilings[revised], np.maximum(early[revised], planned))
    return early, network.latest(ceilings, early)


def _with_prompt_feeds(network: Network, early: Ints, late: Ints) -> Ints:
    """Once a task has started, each further feed goes in as soon as it can, which frees its supplier."""
    if not network.arrangement.has_feeds.any():
        return late
    floors, fixed = early.copy(), np.append(np.arange(len(network.ends)), network.ends)
    floors[fixed] = late[fixed]
    times = network.earliest(floors, late)
    assert times is not None
    return times
