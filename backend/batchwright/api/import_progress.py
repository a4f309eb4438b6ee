"""What an import means for the work that the plant has begun or done."""

from collections.abc import Iterator

from sqlalchemy.orm import Session

from batchwright.formats.changes import changes_between
from batchwright.formats.files import Reading
from batchwright.formats.joining import Begun
from batchwright.formats.sheets.notes import Notes
from batchwright.model.faults import quoted
from batchwright.model.recipes import RecipeProblem
from batchwright.store import log, order_names, order_records
from batchwright.store.documents import plan_in
from batchwright.store.order_records import Standing
from batchwright.store.tables import Json, Plan, Plant

_NOT_PLANNED = {
    "complete": "These orders are complete, and are not made again. If they are new ones, give them new ids",
    "cancelled": "These orders are cancelled, and are not made until they are opened again",
    "on_hold": "These orders stay on hold",
}


def begun_of(session: Session, plant: Plant, stored: Json) -> dict[str, Begun]:
    """By id, what is made or running of the orders in a plan's problem."""
    sizes = {product["name"]: product.get("batch_size", 0) for product in stored.get("products", ())}
    orders = {order["id"]: order for order in stored.get("orders", ()) if "id" in order}
    return {
        name: Begun(
            batches=standing.batches_made + standing.batches_running,
            quantity=standing.quantity_made + standing.batches_running * sizes[orders[name]["product"]],
        )
        for name, standing in order_records.standings(session, plant.id, orders).items()
    }


def add_progress(session: Session, plant: Plant, plan: Plan | None, stored: Json, reading: Reading) -> None:
    """Add notes to a reading, and list its changes by the names that its orders will have."""
    if not isinstance(reading.problem, RecipeProblem) or not log.has_state(session, plant.id):
        return
    document = reading.problem.document()
    if document["orders"] == stored.get("orders") and not (reading.sheets and reading.sheets.has_orders):
        return
    named = order_names.named(session, plant.id, plan, plan_in(document), imported=True)
    before = order_names.identified(stored.get("orders", []))
    after = order_names.identified(named["orders"])
    standings = order_records.standings(session, plant.id, {*before, *after})
    nameless = {name for name, order in zip(after, document["orders"], strict=True) if "id" not in order}
    reading.progress_notes = list(_notes(before, after, nameless, standings))
    reading.notes = [*reading.progress_notes, *reading.notes]
    if nameless:
        reading.changes = changes_between(_with_ids(stored, before), _with_ids(document, after))


def _with_ids(document: Json, orders: dict[str, Json]) -> Json:
    return {**document, "orders": [{"id": name, **order} for name, order in orders.items()]}


def _notes(
    before: dict[str, Json], after: dict[str, Json], nameless: set[str], standings: dict[str, Standing]
) -> Iterator[str]:
    notes = Notes()
    for name in (name for name in before if name not in after and name in standings):
        if standings[name].batches_running:
            opening = "The file leaves out these begun orders. Their running batches go on, and no further ones begin"
            notes.gather(opening, _with_progress(name, standings[name]))
    for name, order in after.items():
        standing = standings.get(name, Standing())
        is_begun = standing.batches_made or standing.batches_running
        if standing.status in _NOT_PLANNED:
            notes.gather(_NOT_PLANNED[standing.status], quoted(name))
        elif is_begun and name in before and before[name]["product"] != order["product"]:
            opening = "These orders have begun as another product. What is running goes on as that"
            notes.gather(opening, _with_progress(name, standing))
        elif is_begun and standing.fulfils(order):
            notes.gather("These orders are made in full already. If they are new ones, give them new ids", quoted(name))
        elif is_begun:
            notes.gather("What is made or running counts towards these orders", _with_progress(name, standing))
        elif name in nameless and name not in before:
            notes.gather("Orders with no id are new, and take over no earlier work. They are called", quoted(name))
    return iter(notes)


def _with_progress(name: str, standing: Standing) -> str:
    counts = {"made": standing.batches_made, "running": standing.batches_running}
    parts = [f"{count:,} batch{'es' * (count > 1)} {state}" for state, count in counts.items() if count]
    return f"{quoted(name)} ({', '.join(parts)})"
