"""Moves a timetable's times without changing its sequences."""

import numpy as np

from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.model.terms import counts_lateness
from batchwright.timing.network import Blockage, Network


def finishes_of(instance: Instance, timetable: Timetable) -> Ints:
    return np.maximum.reduceat(timetable.release, instance.operations.first)


def dues_of(instance: Instance, never: int) -> Ints:
    """By batch, the time after which it costs; `never` where there is none before that."""
    dues = [never if lot.due is None or not lot.weight else min(lot.due, never) for lot in instance.lots]
    return np.array(dues, np.int64)[instance.operations.lot]


def cost_ceilings(network: Network, timetable: Timetable, until: int) -> Ints:
    """The latest times that cost no more than the timetable does. Under tardiness, nothing need pass `until`."""
    instance = network.instance
    finishes = finishes_of(instance, timetable)
    free_until = dues_of(instance, until) if counts_lateness(instance.term) else finishes.max()
    limits = np.maximum(finishes, free_until)[instance.operations.batch]
    ceilings = network.ceilings.copy()
    releases = network.events.releases
    ceilings[releases] = np.minimum(ceilings[releases], limits)
    return ceilings


def put_off(network: Network, timetable: Timetable, ceilings: Ints) -> Timetable:
    """The network's own timetable, with every start as late as the ceilings allow."""
    latest = network.latest(network.times, ceilings)
    return timetable if isinstance(latest, Blockage) else network.timetable(network.prompt(latest))
