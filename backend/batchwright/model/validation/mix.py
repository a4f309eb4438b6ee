"""Errors in how the parts of a mix problem refer to and agree with each other."""

from collections.abc import Iterator
from typing import Any, TypeGuard

from batchwright.model import limits
from batchwright.model.faults import Fault, quoted
from batchwright.model.ticks import millionths, shown
from batchwright.model.validation.raw import (
    Entry,
    changeover_faults,
    entries,
    mentions,
    name_set,
    names,
    repeats,
    strangers,
)

_NEED_A_SIZE = ("min_size", "cost_per_size", "revenue_per_size", "duration_per_size")


def mix_faults(data: dict[str, Any]) -> Iterator[Fault]:
    units, materials, processes = (entries(data, key) for key in ("units", "materials", "processes"))
    if len(units) > limits.VESSELS or max(len(materials), len(processes)) > limits.PRODUCTS:
        return
    unit_names, material_names = name_set(units), name_set(materials)
    yield from repeats(names(units), "unit name")
    yield from repeats(names(materials), "material name")
    yield from repeats(names(processes), "process name")
    yield from changeover_faults(data, unit_names, name_set(processes), "process")
    yield from strangers(names(processes, "unit"), unit_names, "unit")
    for path, process in processes:
        for key in ("consumes", "produces"):
            yield from strangers(mentions((path, process), key), material_names, "material")
        yield from _crossed_limits((path, process), "min_batches", "max_batches")
        yield from _size_faults((path, process))
        yield from _ready_faults((path, process), material_names)
    for material in materials:
        yield from _crossed_limits(material, "min_final", "max_final")
    shipments, horizon = entries(data, "shipments"), data.get("horizon")
    yield from strangers(names(shipments, "material"), material_names, "material")
    for path, shipment in shipments:
        due = shipment.get("due")
        if _in_range(due) and _in_range(horizon) and 0 < millionths(horizon) < millionths(due):
            yield Fault((*path, "due"), f"{shown(due)} is after the horizon, which ends at {shown(horizon)}")


def _crossed_limits(entry: Entry, lower: str, upper: str) -> Iterator[Fault]:
    path, item = entry
    least = item.get(lower)
    most = item.get(upper)
    if _in_range(least) and _in_range(most) and millionths(least) > millionths(most):
        yield Fault((*path, lower), f'{shown(least)} is more than the "{upper}" of {shown(most)}')


def _size_faults(entry: Entry) -> Iterator[Fault]:
    path, process = entry
    yield from _crossed_limits(entry, "min_size", "max_size")
    if process.get("max_size") is None:
        for key in _NEED_A_SIZE:
            if _in_range(value := process.get(key)) and value:
                yield Fault((*path, key), 'needs a "max_size": without one, the batches of a process have no size')


def _ready_faults(entry: Entry, materials: set[str]) -> Iterator[Fault]:
    _, process = entry
    if not isinstance(ready := process.get("ready"), dict):
        return
    outputs = {name for _, name in mentions(entry, "produces")}
    duration = process.get("duration")
    for path, name in mentions(entry, "ready"):
        if name not in outputs:
            not_made = Fault(path, f"this process does not produce {quoted(name)}")
            yield next(strangers([(path, name)], materials, "material"), not_made)
        elif _in_range(time := ready[name]) and _in_range(duration) and 0 < millionths(duration) < millionths(time):
            yield Fault(path, f'an output cannot be ready at {shown(time)}, after the "duration" of {shown(duration)}')


def _in_range(value: object) -> TypeGuard[float]:
    """Any other value already has an error of shape."""
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= limits.NUMBER
