"""Joining what a file holds to a plant or a plan that exists."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from batchwright.model.faults import BadInput, Fault
from batchwright.model.recipes import Storage

Json = dict[str, Any]
_BY_NAME = ("units", "tanks", "products")
_SHARED_WITH_A_MIX = ("format", "time_unit", "units")


class Begun(NamedTuple):
    """How much of an order the plant has made or is making."""

    batches: int
    quantity: float


@dataclass(frozen=True)
class Target:
    """`problem` is the document that a file goes into: empty for a new plant. `storage` replaces the file's policy.

    `mapping` holds the answers that were saved for the plant. `time_zone` is for a new plant whose sheets name none.
    """

    problem: Json = field(default_factory=dict)
    keeps_orders: bool = False
    storage: Storage | None = None
    mapping: Json = field(default_factory=dict)
    time_zone: str | None = None
    # Whether a start that has passed may move to today, for orders that are plainly those of today.
    follows_clock: bool = False
    # By the ids of the problem's orders.
    begun: Mapping[str, Begun] = field(default_factory=dict)


def join(document: Json, target: Target, name: str, kept_keys: Collection[str] = ()) -> None:
    """Complete a file's document, in place.

    Units, tanks and products replace those of the same name, but for the `kept_keys` that they lack, and the others
    stay. Any other key of the file replaces the target's, unless it is an empty list.
    """
    stored = dict(target.problem)
    if stored.get("kind", document["kind"]) != document["kind"]:
        raise BadInput([Fault((), "the file and the plan hold different kinds of problem; import it as a new plan")])
    if document.get("kind") == "mix" and stored.get("kind") != "mix":
        stored = {key: value for key, value in stored.items() if key in _SHARED_WITH_A_MIX}
        stored |= {"units": [{"name": unit["name"]} for unit in stored["units"]]} if stored else {}
    if stored and document["time_unit"] != stored["time_unit"]:
        message = f"the file counts time in {document['time_unit']}, but the plant counts it in {stored['time_unit']}"
        raise BadInput([Fault((), f"{message}; import it as a new plant")])
    for key in _BY_NAME:
        if key in stored and key in document:
            document[key] = _merged(stored[key], document[key], kept_keys)
    if target.keeps_orders and "orders" in document:
        document["orders"] = [*stored.get("orders", ()), *document["orders"]]
    if document.get("start", stored.get("start")) != stored.get("start") and not target.keeps_orders:
        # The times of an earlier schedule count from the start that it had.
        stored.pop("reschedule", None)
    for key, value in {"name": name, **stored}.items():
        if document.get(key, []) == []:
            document[key] = value
    if target.storage is not None:
        document["storage"] = target.storage


def _merged(stored: list[Json], given: list[Json], kept_keys: Collection[str]) -> list[Json]:
    merged = list(stored)
    positions = {entry["name"]: position for position, entry in enumerate(stored)}
    for entry in given:
        if (position := positions.pop(entry.get("name"), None)) is None:
            merged.append(entry)
        else:
            entry.update({key: value for key, value in stored[position].items() if key in kept_keys} | entry)
            merged[position] = entry
    return merged
