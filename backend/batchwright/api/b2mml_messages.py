"""Applying a B2MML message to a plan, and saying what came of it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from sqlalchemy.orm import Session

from batchwright.formats.b2mml.performances import Performed, Report, read_actuals
from batchwright.formats.b2mml.reading import Priority, Receiver, Requested, Segments, in_message, read_orders
from batchwright.formats.sheets.notes import Notes, listed_names
from batchwright.model.dates import parse_zone
from batchwright.model.execution.records import BatchRecord
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.recipes import Order
from batchwright.store import actuals, batches, import_mappings, order_records, orders
from batchwright.store.errors import Conflict
from batchwright.store.order_records import Standing
from batchwright.store.orders import OrdersChanged
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Json, Plan


def take_orders(
    session: Session, plan: Plan, content: bytes, priority: Priority, segments: Segments | None
) -> tuple[OrdersChanged, list[str]]:
    """What a schedule changed, and the notes. The caller holds the plan."""
    running = RunningPlan(session, plan)
    stored = {order["id"]: order for order in plan.document["orders"] if "id" in order}

    def is_complete(order: str) -> bool:
        return any(each.status == "complete" for each in orders.standings(session, plan, [order]).values())

    codes = import_mappings.get(session, plan.plant_id).get("products", {})
    zone = parse_zone(running.setting.time_zone or "UTC")
    products = running.setting.product_named
    measures = {name: product.unit_of_measure for name, product in products.items() if product.unit_of_measure}
    requested = read_orders(content, products, measures, Receiver(stored, is_complete, codes, zone, priority, segments))
    before = orders.standings(session, plan, requested.statuses)
    try:
        changed = orders.merge(session, plan, requested.orders, requested.remove, requested.statuses)
    except BadInput as refusal:
        raise BadInput(_at_request(fault, requested) for fault in refusal.faults) from None
    absent = [order for order in requested.remove if order not in stored]
    not_removed = [f"The plan has no such order to remove: {listed_names(absent)}."] if absent else []
    ignored = [*changed.ignored, *not_removed, *requested.ignored]
    return replace(changed, ignored=ignored), [*requested.notes, *_status_notes(requested, before)]


def _at_request(fault: Fault, requested: Requested) -> Fault:
    match fault.path:
        case ("orders", int(position), *_):
            return in_message(fault, f"request {quoted(requested.orders[position].id)}")
    return in_message(fault)


def _status_notes(requested: Requested, before: dict[str, Standing]) -> Iterator[str]:
    notes = Notes()
    for order, status in requested.statuses.items():
        standing = before.get(order, Standing())
        if status == "on_hold" and standing.status != "complete":
            notes.gather("These orders are on hold, so no further batch of them is scheduled", quoted(order))
        elif status == "open" and standing.status == "on_hold":
            notes.gather("These orders are no longer on hold", quoted(order))
        elif status == "cancelled" and standing.batches_running and standing.status != "complete":
            opening = "These orders are cancelled, but their running batches stay until they end or are scrapped"
            notes.gather(opening, quoted(order))
    return iter(notes)


def take_actuals(session: Session, plan: Plan, content: bytes) -> Performed:
    """What was taken of a performance. The caller holds the plan."""
    floor = _Floor(RunningPlan(session, plan))
    if floor.plant.start is None:
        raise Conflict("B2MML gives its times as dates. Give the plan a start date.")
    performed = read_actuals(content, floor)
    foreign = Notes()
    while True:
        try:
            actuals.report(session, plan, [report.actual for report in performed.reports])
            return replace(performed, ignored=[*foreign, *performed.ignored])
        except BadInput as refusal:
            performed.reports = _without_foreign_steps(performed.reports, refusal.faults, foreign)


def _without_foreign_steps(reports: list[Report], faults: list[Fault], notes: Notes) -> list[Report]:
    """An MES has steps that no recipe has, such as weighing. A message is refused if it has no others."""
    placed = [(reports[int(fault.path[1])], fault) for fault in faults]
    foreign = {report.actual.task for report, fault in placed if report.may_be_foreign and fault.path[-1] == "task"}
    errors = [pair for pair in placed if not (pair[0].may_be_foreign and pair[1].path[-1] == "task")]
    kept = [report for report in reports if not (report.may_be_foreign and report.actual.task in foreign)]
    if errors or not kept:
        raise BadInput(report.placed(fault) for report, fault in errors or placed)
    for task in sorted(map(str, foreign)):
        notes.gather("The times of steps that are no task of their recipe are left out", quoted(task))
    return kept


class _Floor:
    """Asks the store once for each order."""

    def __init__(self, running: RunningPlan) -> None:
        self.plant = running.setting
        self._running = running
        self._codes: dict[str, str] = import_mappings.get(running.session, running.plant_id).get("products", {})
        self._order = cache(self._read_order)
        self._records = cache(self._read_records)

    def product_of(self, order: str) -> str | None:
        return self._order(order).get("product")

    def product_for_code(self, code: str) -> str | None:
        return self._codes.get(code)

    def only_batch(self, order: str) -> int | None:
        records = self._records(order)
        document = self._order(order)
        product = self.plant.product_named.get(document["product"])
        is_sized = "batches" in document or (product is not None and product.batch_size is not None)
        numbers = {*records, *(self.plant.batch_numbers(Order.model_validate(document))[:2] if is_sized else ())}
        is_made_again = any(record.fate == "scrapped" for record in records.values())
        return None if len(numbers) > 1 or is_made_again else min(numbers, default=1)

    def record(self, order: str, batch: int) -> BatchRecord | None:
        return self._records(order).get(batch)

    def _read_order(self, order: str) -> Json:
        if order in self._running.orders:
            return self._running.orders[order]
        known = order_records.of(self._running.session, self._running.plant_id, [order])
        return known[order].document if known else {}

    def _read_records(self, order: str) -> dict[int, BatchRecord]:
        rows = batches.of_orders(self._running.session, self._running.plant_id, [order])
        return {name.batch: batches.record_in(row) for name, row in rows.items()}
