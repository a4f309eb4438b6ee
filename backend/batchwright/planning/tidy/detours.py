"""Drops the detours that material does not need: through a tank, or out of a unit and straight back in."""

import numpy as np

from batchwright.model.instance import Ints
from batchwright.timing.decisions import can_stay
from batchwright.timing.network import Network, Placing
from batchwright.timing.records import NONE


def drop_detours(network: Network, early: Ints, late: Ints) -> bool:
    """Amend a network that is held at its early times. Return whether any detour went."""
    no_tank = Placing(vessel=NONE)
    dropped = [network.amend({tank: no_tank}) for tank in _doubtful_trips(network, early, late)]
    kept = [_keep_in_place(network, stay) for stay in _returns(network)]
    return any(dropped) or any(kept)


def _doubtful_trips(network: Network, early: Ints, late: Ints) -> list[int]:
    """The stays in tanks whose units could hold their outputs until taken, for all that `late` shows."""
    events = network.events
    stored = np.flatnonzero(events.storable)
    tanks = network.stays[events.tank_stay[stored]]
    stored = stored[(tanks["vessel"] != NONE) & (tanks["kept_vessel"] == NONE)]
    doubtful = stored[early[events.tank_releases[stored]] <= late[events.releases[stored]]]
    return [int(stay) for stay in events.tank_stay[doubtful[np.argsort(early[events.starts[doubtful]], kind="stable")]]]


def _returns(network: Network) -> list[int]:
    """The stays that follow one of their own batch in a unit, and not in place."""
    stays = network.stays
    in_units = network.events.unit_stay
    before = stays["before"][in_units]
    returning = (before != NONE) & (stays["batch"][before] == stays["batch"][in_units])
    return [int(stay) for stay in in_units[returning & (stays["in_place"][in_units] == NONE)]]


def _keep_in_place(network: Network, index: int) -> bool:
    """Keep the material in the unit that takes it next, where that saves a tank, a transfer or a changeover."""
    instance = network.instance
    stay = network.stays[index]
    supplier, taker = network.events.stay_owner[[stay["before"], index]].tolist()
    if not can_stay(instance, network.stays, supplier, taker):
        return False
    made = instance.task_of(supplier)
    placings = {index: Placing(stay["vessel"], stay["before"], stay["time"], in_place=stay["before"])}
    if made.tanks:
        tank = int(network.events.tank_stay[supplier])
        if network.stays["kept_vessel"][tank] != NONE:
            return False
        placings[tank] = Placing(vessel=NONE)
    elif not made.transfer and not instance.changeovers[stay["vessel"]][made.product, made.product]:
        return False
    return network.amend(placings)
