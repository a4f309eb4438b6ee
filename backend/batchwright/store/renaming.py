"""Carrying a new name through everything that uses the old one."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from batchwright.store.documents import kind
from batchwright.store.tables import Json, Section

# Where each section's names are used. A star stands for every entry of a list.
_USES = {
    ("recipes", "units"): "changeovers.*.units products.*.tasks.*.units reschedule.operations.*.unit",
    ("recipes", "tanks"): "changeovers.*.units products.*.tasks.*.tanks reschedule.operations.*.tank.name",
    ("recipes", "products"): "changeovers.*.from changeovers.*.to orders.*.product "
    "reschedule.operations.*.product reschedule.pinned.*.product",
    ("mix", "units"): "changeovers.*.units processes.*.unit",
}


def renamed(data: Json, section: Section, old: str, new: str) -> Json:
    """A copy of a problem, or of some of its keys, in which each use of a name has the new one."""
    data = deepcopy(data)
    for use in _USES.get((kind(data), section), "").split():
        *steps, key = use.split(".")
        for holder in _holders(data, steps):
            if key in holder:
                holder[key] = _replaced(holder[key], old, new)
    return data


def is_taken(contents: Json, section: Section, name: str) -> bool:
    rivals = contents["products"] if section == "products" else contents["units"] + contents["tanks"]
    return any(rival["name"] == name for rival in rivals)


def _holders(value: Any, steps: list[str]) -> Iterator[Json]:
    if not steps:
        yield value
    elif steps[0] == "*":
        for entry in value:
            yield from _holders(entry, steps[1:])
    elif value.get(steps[0]):
        yield from _holders(value[steps[0]], steps[1:])


def _replaced(names: Any, old: str, new: str) -> Any:
    if isinstance(names, dict):
        return {_replaced(name, old, new): value for name, value in names.items()}
    if isinstance(names, list):
        return [_replaced(name, old, new) for name in names]
    return new if names == old else names
