"""Frozen operations stay where the repair has put them, and nothing moves in ahead of them."""

import numpy as np

from batchwright.model.calendars import Window
from batchwright.model.instance import Instance, Timetable
from batchwright.model.instance.concessions import Concessions, Pin


def freezing(instance: Instance, repaired: Timetable) -> Concessions:
    """On each unit, all up to its last frozen operation is fixed, and so is the idle time in between."""
    frozen = {index for index, operation in instance.earlier.items() if operation.key in instance.past.frozen}
    pins = {}
    reserved: dict[int, list[Window]] = {}
    for unit in {int(repaired.unit[index]) for index in frozen}:
        line = np.flatnonzero(repaired.unit == unit)
        line = line[np.argsort(repaired.start[line])]
        free = instance.now
        for index in line[: 1 + max(at for at, index in enumerate(line.tolist()) if index in frozen)].tolist():
            start = int(repaired.start[index])
            if index not in instance.begun:
                pins[index] = Pin(unit, start)
            if free < start:
                reserved.setdefault(unit, []).append((free, start))
            free = max(free, int(repaired.release[index]))
    return Concessions(pins=pins, reserved=reserved)
