"""Errors in how the parts of a mix problem refer to and agree with each other."""

from collections.abc import Iterator
from typing import Any, TypeGuard

from batchwright.model import limits
from batchwright.model.faults import Fault
from batchwright.model.ticks import millionths, shown
from batchwright.model.validation.raw import changeover_faults, entries, mentions, name_set, names, repeats, strangers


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
        fewest, most = process.get("min_batches"), process.get("max_batches")
        if _in_range(fewest) and _in_range(most) and fewest > most:
            yield Fault((*path, "min_batches"), f'{shown(fewest)} is more than the "max_batches" of {shown(most)}')
    shipments, horizon = entries(data, "shipments"), data.get("horizon")
    yield from strangers(names(shipments, "material"), material_names, "material")
    for path, shipment in shipments:
        due = shipment.get("due")
        if _in_range(due) and _in_range(horizon) and 0 < millionths(horizon) < millionths(due):
            yield Fault((*path, "due"), f"{shown(due)} is after the horizon, which ends at {shown(horizon)}")


def _in_range(value: object) -> TypeGuard[float]:
    """Any other value already has an error of shape."""
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= limits.NUMBER
