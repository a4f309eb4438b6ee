"""What a plant knows of its orders beyond their place in a plan: their status, and how far they have come."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.course import seconds_of
from batchwright.model.execution.records import OrderStatus
from batchwright.store import batches
from batchwright.store.log import among
from batchwright.store.tables import Json, OrderRecord, Plan


@dataclass
class Standing:
    """How far an order has come, by its reports."""

    status: OrderStatus = "open"
    batches_made: int = 0
    quantity_made: float = 0
    batches_running: int = 0

    def fulfils(self, order: Json) -> bool:
        """Whether nothing of the order is left to begin or to finish."""
        if self.status in ("complete", "cancelled"):
            return True
        if "batches" in order:
            return bool(self.batches_made >= order["batches"])
        return bool(self.quantity_made >= order.get("quantity", 0))


def of(session: Session, plant_id: UUID, ids: Collection[str]) -> dict[str, OrderRecord]:
    """The records that these orders have."""
    query = select(OrderRecord).where(OrderRecord.plant_id == plant_id, among(OrderRecord.id, ids))
    return {row.id: row for row in session.scalars(query)}


def remember(session: Session, plan: Plan, clock: PlanClock, orders: Mapping[str, Json]) -> dict[str, OrderRecord]:
    """Make or renew the records of these orders of the plan."""
    if not orders:
        return {}
    rows = of(session, plan.plant_id, orders)
    for order_id, order in orders.items():
        if order_id not in rows:
            rows[order_id] = OrderRecord(plant_id=plan.plant_id, id=order_id, status="open", logged=False)
            session.add(rows[order_id])
        row = rows[order_id]
        row.plan_id = plan.id
        row.document = order
        row.removed = False
        due = order.get("due", order.get("deadline"))
        row.due = None if due is None else second_at(clock, due)
    return rows


def second_at(clock: PlanClock, moment: float | str) -> float | None:
    """A time so large that it stands for "never" has no date."""
    try:
        return seconds_of(clock.instant(moment))
    except OverflowError:
        return None


def demand_of(order: Json) -> str:
    """What an order asks for. One that was finished has work again if this changes."""
    return repr((order["product"], order.get("batches"), order.get("quantity")))


def unfinish(row: OrderRecord) -> None:
    """Have the plant's state look at the order again."""
    row.finish = None
    row.finished_demand = None


def standings(session: Session, plant_id: UUID, ids: Collection[str]) -> dict[str, Standing]:
    """Those of the orders that have a report, a closed batch or a status."""
    found = {key: Standing(row.status) for key, row in of(session, plant_id, ids).items() if row.logged}
    for name, row in batches.of_orders(session, plant_id, ids).items():
        if row.outcome is None and not batches.has_reports(row):
            continue
        standing = found.setdefault(name.order, Standing())
        course = batches.course_in(row)
        if course.is_made:
            amounts = (row.quantity, course.record.quantity, course.record.size, 0)
            standing.batches_made += 1
            standing.quantity_made += next(amount for amount in amounts if amount is not None)
        elif row.outcome is None and course.record.fate in (None, "held"):
            standing.batches_running += 1
    return found


def first_run_elsewhere(session: Session, plan: Plan, ids: Collection[str]) -> list[str]:
    """Those of the plan's orders that the log knows from another plan."""
    elsewhere = select(OrderRecord.id).filter_by(plant_id=plan.plant_id, logged=True)
    return sorted(name for name in session.scalars(elsewhere.where(OrderRecord.plan_id != plan.id)) if name in ids)
