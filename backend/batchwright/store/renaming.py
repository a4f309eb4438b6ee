"""Carrying a new name through everything that uses the old one."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model.batch_names import stand_in_id
from batchwright.store import import_mappings, plants
from batchwright.store.documents import kind
from batchwright.store.tables import ActualTime, Json, Plan, Plant, Section

# Where each section's names are used. A star stands for every entry of a list.
_USES = {
    ("recipes", "units"): "changeovers.*.units products.*.tasks.*.units reschedule.operations.*.unit",
    ("recipes", "tanks"): "changeovers.*.units products.*.tasks.*.tanks reschedule.operations.*.tank.name",
    ("recipes", "products"): "changeovers.*.from changeovers.*.to orders.*.product "
    "reschedule.operations.*.product reschedule.pinned.*.product",
    ("mix", "units"): "changeovers.*.units processes.*.unit",
}
_IN_ACTUALS = {"units": "unit", "products": "product"}


def renamed(data: Json, section: Section, old: str, new: str) -> Json:
    """A copy of a problem, or of some of its keys, in which each use of a name has the new one."""
    data = deepcopy(data)
    for use in _USES.get((kind(data), section), "").split():
        *steps, key = use.split(".")
        for holder in _holders(data, steps):
            if key in holder:
                holder[key] = _replaced(holder[key], old, new)
    return data


def rename_in_plans(session: Session, plant: Plant, section: Section, old: str, new: str) -> None:
    if section == "products":
        import_mappings.rename_product(session, plant.id, old, new)
    for plan in session.scalars(select(Plan).where(Plan.plant_id == plant.id)).all():
        if (document := renamed(plan.document, section, old, new)) != plan.document:
            plants.revise(plan, document)
        if key := _IN_ACTUALS.get(section):
            given_ids = {order.get("id") for order in document.get("orders", ())}
            for row in session.scalars(select(ActualTime).where(ActualTime.plan_id == plan.id)).all():
                if row.document[key] == old:
                    if key == "product" and row.order not in given_ids:
                        row.order = stand_in_id(new, row.order.rpartition("#")[2])
                    row.document = {**row.document, key: new, "order": row.order}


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
