"""Moves a timetable's times without changing its sequences."""

import numpy as np

from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.model.terms import counts_lateness
from batchwright.planning.tidy.arrangement import Arrangement
from batchwright.planning.tidy.moves import Moves
from batchwright.planning.tidy.network import Network


def finishes_of(instance: Instance, timetable: Timetable) -> Ints:
    return np.maximum.reduceat(timetable.release, instance.operations.first)


def dues_of(instance: Instance, never: int) -> Ints:
    """By batch, the time after which it costs; `never` where there is none before that."""
    dues = [never if lot.due is None or not lot.weight else min(lot.due, never) for lot in instance.lots]
    return np.array(dues, np.int64)[instance.operations.lot]


def cost_ceilings(network: Network, timetable: Timetable, until: int) -> Ints:
    """The latest times that cost no more than the timetable does. Under tardiness, nothing need pass `until`."""
    instance, ceilings = network.arrangement.instance, network.ceilings.copy()
    finishes = finishes_of(instance, timetable)
    free_until = dues_of(instance, until) if counts_lateness(instance.term) else finishes.max()
    limits = np.maximum(finishes, free_until)[instance.operations.batch]
    ceilings[network.releases] = np.minimum(ceilings[network.releases], limits)
    return ceilings


def sound_network(instance: Instance, timetable: Timetable, changed: list[int]) -> Network | None:
    """The timetable's network, or None if the changed operations make a cross transfer with others."""
    network = Network(Arrangement(instance, timetable))
    return None if Moves(network).cross(changed, network.times.tolist()) else network
