"""Orders by the MES's own ids. Each write changes only the orders that it names, so it needs no version."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from uuid import UUID

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.recipes import Order
from batchwright.store import plans, plants
from batchwright.store.documents import kind
from batchwright.store.errors import Conflict
from batchwright.store.tables import ActualTime, Plan


@dataclass(frozen=True)
class OrdersChanged:
    created: int
    updated: int
    unchanged: int
    removed: int
    plan_version: int


def held_plan(session: Session, plant_id: UUID, plan_id: UUID) -> Plan:
    """A plan with orders, locked against every other write to its plant."""
    plants.get(session, plant_id, "write")
    plan = plans.get(session, plant_id, plan_id)
    if kind(plan.document) == "mix":
        raise Conflict("A mix has no orders.")
    return plan


def merge(session: Session, plan: Plan, given: Sequence[Order], remove: Collection[str]) -> OrdersChanged:
    """All or nothing. A known id keeps its place, and a new one goes last. Faults point into `given`."""
    if faults := list(_id_faults(given, set(remove))):
        raise BadInput(faults)
    gone, stored = set(remove), plan.document["orders"]
    before = {order["id"]: order for order in stored if "id" in order}
    new = {order.id: order.document() for order in given}
    orders = [new.get(order.get("id"), order) for order in stored if order.get("id") not in gone]
    orders += [order for order_id, order in new.items() if order_id not in before]
    if orders != stored:
        try:
            plans.update(session, plan.plant_id, plan.id, None, {**plan.document, "orders": orders})
        except BadInput as refusal:
            positions = {order_id: position for position, order_id in enumerate(new)}
            places = {at: positions.get(order.get("id")) for at, order in enumerate(orders)}
            raise BadInput(_in_request(fault, places) for fault in refusal.faults) from None
    reported = session.scalars(select(ActualTime.order).where(ActualTime.plan_id == plan.id).distinct())
    if forgotten := gone.intersection(reported):
        session.execute(delete(ActualTime).where(ActualTime.plan_id == plan.id, ActualTime.order.in_(forgotten)))
    fates = Counter("new" if key not in before else order == before[key] for key, order in new.items())
    return OrdersChanged(fates["new"], fates[False], fates[True], len(gone & before.keys()), plan.version)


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
