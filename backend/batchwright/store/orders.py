"""Orders by the MES's own ids. Each write changes only the orders that it names, so it needs no version."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated
from uuid import UUID

from pydantic import Field
from sqlalchemy.orm import Session

from batchwright.model.execution.records import OrderStatus
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.recipes import Order
from batchwright.store import log, log_renaming, order_names, order_records, plans, plants
from batchwright.store.documents import kind
from batchwright.store.errors import Conflict
from batchwright.store.order_records import Standing
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Json, OrderRecord, Plan


@dataclass(frozen=True)
class OrdersChanged:
    """`ignored` has a sentence for each order that was not taken, because it is complete."""

    created: int
    updated: int
    unchanged: int
    removed: int
    plan_version: int
    ignored: Annotated[list[str], Field(exclude_if=lambda sentences: not sentences)] = field(default_factory=list)


def held_plan(session: Session, plant_id: UUID, plan_id: UUID) -> Plan:
    """A plan with orders, locked against every other write to its plant."""
    plants.get(session, plant_id, "write")
    plan = plans.get(session, plant_id, plan_id)
    if kind(plan.document) == "mix":
        raise Conflict("A mix has no orders.")
    return plan


def standings(session: Session, plan: Plan, ids: Collection[str]) -> dict[str, Standing]:
    """How far these orders have come. One that has no report and no status is left out."""
    return order_records.standings(session, plan.plant_id, ids)


def merge(
    session: Session,
    plan: Plan,
    given: Sequence[Order],
    remove: Collection[str],
    statuses: Mapping[str, OrderStatus] | None = None,
) -> OrdersChanged:
    """All or nothing. A known id keeps its place, and a new one goes last. Faults point into `given`.

    Messages can overtake each other, so nothing here opens an order that is complete. `set_statuses` does.
    """
    gone = set(remove)
    if faults := list(_id_faults(given, gone)):
        raise BadInput(faults)
    wanted = dict(statuses or {})
    sent = {order.id: order.document() for order in given if order.id}
    before = {order["id"]: order for order in plan.document["orders"] if "id" in order}
    known = order_records.of(session, plan.plant_id, {*sent, *wanted})
    complete = {key for key, row in known.items() if row.status == "complete"}
    late = sorted(key for key in complete if wanted.get(key) != "complete")
    new = {key: order for key, order in sent.items() if key not in late}
    wanted = {key: status for key, status in wanted.items() if key not in late}
    for key in (new.keys() & known.keys()) - before.keys():
        if known[key].status == "cancelled":
            wanted.setdefault(key, "open")
        elif known[key].removed:
            _make_way(session, plan, known[key])
    leaving = {key: before[key] for key in gone & before.keys()}
    if leaving:
        order_records.remember(session, plan, RunningPlan(session, plan).clock, leaving)
    _store(session, plan, new, gone, list(sent))
    running = RunningPlan(session, plan)
    if renewed := {key: new[key] for key in new.keys() & known.keys()}:
        order_records.remember(session, plan, running.clock, renewed)
    set_statuses(running, wanted)
    for row in order_records.of(session, plan.plant_id, leaving).values():
        row.removed = True
    fates = Counter("new" if key not in before else order == before[key] for key, order in new.items())
    ignored = [f"The order {quoted(key)} is complete, and stays as it is." for key in late]
    return OrdersChanged(fates["new"], fates[False], fates[True], len(leaving), plan.version, ignored)


def set_statuses(running: RunningPlan, statuses: Mapping[str, OrderStatus]) -> None:
    """Log each status that is new. An order that the plant never had can only be complete."""
    if not statuses:
        return
    session = running.session
    rows = order_records.of(session, running.plant_id, statuses)
    changed = {
        key: status for key, status in statuses.items() if status != (rows[key].status if key in rows else "open")
    }
    in_plan = {key: running.orders[key] for key in changed if key in running.orders}
    rows |= order_records.remember(session, running.plan, running.clock, in_plan)
    order_names.reserve(session, running.plan, [key for key in in_plan if not rows[key].logged])
    for key, status in changed.items():
        if key not in rows:
            if status != "complete":
                continue
            rows[key] = OrderRecord(plant_id=running.plant_id, id=key, document={})
            session.add(rows[key])
        rows[key].status = status
        rows[key].logged = True
        order_records.unfinish(rows[key])
        log.append(session, running.plant_id, "status", {"order": key, "status": status}, key)


def _make_way(session: Session, plan: Plan, earlier: OrderRecord) -> None:
    """An id that comes back after it was removed is a new order, unless a batch of it is still under way."""
    standing = standings(session, plan, [earlier.id]).get(earlier.id)
    if standing and not standing.batches_running:
        name = log_renaming.unused_id(session, plan.plant_id, earlier.id)
        log_renaming.rename(session, plan.plant_id, "orders", earlier.id, name)


def _store(session: Session, plan: Plan, new: dict[str, Json], gone: set[str], sent: list[str]) -> None:
    stored = plan.document["orders"]
    present = {order.get("id") for order in stored}
    orders = [new.get(order.get("id", ""), order) for order in stored if order.get("id") not in gone]
    orders += [order for order_id, order in new.items() if order_id not in present]
    if orders == stored:
        return
    try:
        plans.update(session, plan.plant_id, plan.id, None, {**plan.document, "orders": orders})
    except BadInput as refusal:
        positions = {order_id: position for position, order_id in enumerate(sent)}
        places = {at: positions.get(order.get("id", "")) for at, order in enumerate(orders)}
        raise BadInput(_in_request(fault, places) for fault in refusal.faults) from None


def _id_faults(given: Sequence[Order], gone: set[str]) -> Iterator[Fault]:
    seen = set()
    for position, order in enumerate(given):
        if order.id is None:
            yield Fault(("orders", position, "id"), "is missing")
        elif order.id in seen or order.id in gone:
            yield Fault(("orders", position, "id"), f"the order {quoted(order.id)} is given twice")
        seen.add(order.id)


def _in_request(fault: Fault, places: dict[int, int | None]) -> Fault:
    match fault.path:
        case ("orders", int(at), *rest) if (position := places[at]) is not None:
            return replace(fault, path=("orders", position, *rest))
    return Fault((), fault.message, f"the plan's {fault.place}")
