"""A plant at one moment, as its home page shows it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from batchwright.model.execution.course import seconds_of
from batchwright.model.execution.dispatch import EVERYTHING, Entry, Lister, Selection
from batchwright.model.execution.records import OrderStatus
from batchwright.model.recipes import Order
from batchwright.store import batches, order_records
from batchwright.store.order_records import Standing
from batchwright.store.running import RunningPlan


@dataclass(frozen=True)
class OrderState:
    """`finish` is by the reports and, for the rest, the published schedule. It is null until all of it is scheduled."""

    id: str
    product: str
    status: OrderStatus
    in_plan: bool
    batches: int | None
    quantity: float | None
    batches_made: int
    quantity_made: float
    batches_running: int
    due: float | None
    finish: float | None
    lateness: float | None


def orders_of(running: RunningPlan, now: float) -> list[OrderState]:
    """The plan's orders but those finished long ago, and others that still have a batch under way."""
    session = running.session
    under_way = {
        name.order for name, row in batches.still_open(session, running.plant_id).items() if batches.has_reports(row)
    }
    listed = {*running.unfinished, *running.recent(now)}
    orders = {name: order for name, order in running.orders.items() if name in listed}
    left = order_records.of(session, running.plant_id, under_way - orders.keys())
    orders |= {name: row.document for name, row in left.items() if row.document}
    standings = order_records.standings(session, running.plant_id, orders)
    finishes: dict[str, list[float]] = defaultdict(list)
    unmade: set[str] = set()
    for batch, row in batches.of_orders(session, running.plant_id, orders).items():
        course = batches.course_in(row)
        if course.record.fate not in ("scrapped", "given_up") and (finish := course.finish) is not None:
            finishes[batch.order].append(running.clock.time(finish))
            if not course.is_made:
                unmade.add(batch.order)
    states = []
    for name, order in orders.items():
        standing = standings.get(name, Standing())
        in_plan = name in running.orders
        count = running.setting.batch_count(Order.model_validate(order)) if in_plan else order.get("batches")
        is_covered = standing.fulfils(order) or name in running.finished or len(finishes[name]) >= (count or 0)
        last = max(finishes[name], default=None) if is_covered else None
        if last is not None and name in unmade and standing.status != "complete":
            last = max(last, now)
        due = order.get("due", order.get("deadline"))
        due = running.clock.time(due) if isinstance(due, str) else due
        lateness = None if due is None or last is None or standing.status == "cancelled" else round(last - due, 6)
        states.append(
            OrderState(
                id=name,
                product=order["product"],
                in_plan=in_plan,
                batches=count,
                quantity=order.get("quantity"),
                **vars(standing),
                due=due,
                finish=last,
                lateness=lateness,
            )
        )
    return states


def operations_of(running: RunningPlan, lister: Lister, selection: Selection, now: float) -> list[Entry]:
    """By start. With no period, those of the batches that no publication has closed yet."""
    if selection[:2] == EVERYTHING[:2]:
        rows = batches.still_open(running.session, running.plant_id)
    else:
        since, until = (_second(running, time) for time in selection[:2])
        rows = batches.between(running.session, running.plant_id, since, until)
    entries = (entry for entry in _entries(running, lister, rows, _second(running, now)) if entry.is_in(selection))
    return sorted(entries, key=lambda entry: (entry.start, entry.unit))


def _entries(running: RunningPlan, lister: Lister, rows: batches.Rows, now: float) -> Iterator[Entry]:
    records = order_records.of(running.session, running.plant_id, {name.order for name in rows})
    for name, row in rows.items():
        order = running.orders.get(name.order) or (records[name.order].document if name.order in records else {})
        yield from lister.entries_of(batches.course_in(row), now, order.get("attributes"))


def _second(running: RunningPlan, time: float) -> float:
    try:
        return seconds_of(running.clock.instant(time)) if abs(time) < inf else time
    except OverflowError:
        return inf if time > 0 else -inf
