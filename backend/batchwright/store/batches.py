"""The rows of a plant's batches: keeping a record, closing and reopening it, and renewing what is published."""

from collections.abc import Collection, Iterable, Sequence
from uuid import UUID

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from batchwright.model.batch_names import BatchId
from batchwright.model.execution.clock import Instant
from batchwright.model.execution.course import Course, seconds_of
from batchwright.model.execution.records import BatchRecord, Closed, Times
from batchwright.store.log import among
from batchwright.store.tables import Batch, Json, VesselStay

Rows = dict[BatchId, Batch]


def by_id(rows: Iterable[Batch]) -> Rows:
    """Rows by their batches' lasting names."""
    return {BatchId(row.order, row.product, row.batch): row for row in rows}


def of_orders(session: Session, plant_id: UUID, orders: Collection[str]) -> Rows:
    """The batches of these orders, open or closed."""
    return by_id(session.scalars(select(Batch).where(Batch.plant_id == plant_id, among(Batch.order, orders))))


def still_open(session: Session, plant_id: UUID) -> Rows:
    """The batches that are not closed, whether begun or only published."""
    return by_id(session.scalars(select(Batch).where(Batch.plant_id == plant_id, Batch.finish.is_(None))))


def between(session: Session, plant_id: UUID, since: float, until: float) -> Rows:
    """The batches that have a time between these seconds."""
    query = select(Batch).where(Batch.plant_id == plant_id, Batch.latest >= since, Batch.earliest <= until)
    return by_id(session.scalars(query))


def record_in(row: Batch) -> BatchRecord:
    """What was published and reported of the batch."""
    return BatchRecord.model_validate(row.record)


def course_in(row: Batch) -> Course:
    """The record, with what was promised and settled."""
    return Course(record_in(row), _times_in(row.promised), _times_in(row.settled or {}), row.outcome)


def _times_in(documents: Json) -> dict[str, Times]:
    return {task: Times.model_validate(times) for task, times in documents.items()}


def has_reports(row: Batch) -> bool:
    """A batch takes a copy of its recipe with its first report."""
    return "tasks" in row.record


def new_row(plant_id: UUID, name: BatchId) -> Batch:
    """A batch of which nothing is known yet. It is not added to any session."""
    return Batch(plant_id=plant_id, **name._asdict(), record=name._asdict(), sent={}, promised={})


def keep(row: Batch, record: BatchRecord) -> None:
    """Store a record, with the span by which it is found."""
    row.record = record.document()
    _span(row)


def _span(row: Batch) -> None:
    parts = (row.record.get("planned", {}), row.record.get("reported", {}), row.promised, row.settled or {})
    keys = ("start", "end", "release", "tank_release")
    instants = {times[key] for part in parts for times in part.values() for key in keys if key in times}
    seconds = [seconds_of(instant) for instant in instants]
    row.earliest = min(seconds, default=None)
    row.latest = max(seconds, default=None)


def close(session: Session, row: Batch, closed: Closed) -> None:
    """Take a batch that is over out of the plant's state. Its stays remain, for the washes that they owe."""
    row.finish = seconds_of(closed.finish)
    row.outcome = closed.outcome
    row.quantity = closed.quantity
    row.settled = {task: times.document() for task, times in closed.times.items()}
    _span(row)
    owner = {"plant_id": row.plant_id, "order": row.order, "batch": row.batch, "finish": row.finish}
    for use in closed.uses:
        session.add(VesselStay(**owner, vessel=use.vessel, start=seconds_of(use.start), document=use.document()))


def reopen(session: Session, row: Batch) -> None:
    """Bring a closed batch back into the plant's state."""
    if row.finish is None:
        return
    own = (VesselStay.order == row.order, VesselStay.batch == row.batch, VesselStay.finish == row.finish)
    session.execute(delete(VesselStay).where(VesselStay.plant_id == row.plant_id, *own))
    row.finish = None
    row.outcome = None
    row.quantity = None


def renew_planned(session: Session, plant_id: UUID, published: Sequence[BatchRecord], now: float | None) -> None:
    """Make these the planned times. A batch that was only published, and no longer is, is forgotten."""
    rows = still_open(session, plant_id) | of_orders(session, plant_id, {record.order for record in published})
    for name in rows.keys() - {record.id for record in published}:
        if rows[name].finish is None and not has_reports(rows[name]):
            session.delete(rows[name])
    for record in published:
        row = rows.get(record.id)
        if row is None:
            row = new_row(plant_id, record.id)
            session.add(row)
        reopen(session, row)
        row.settled = None
        earlier = record_in(row)
        row.promised = _promised(row.promised, earlier, record, now)
        keep(row, earlier.model_copy(update={"planned": record.planned}))


def _promised(before: Json, earlier: BatchRecord, published: BatchRecord, now: float | None) -> Json:
    """A time stands once its task has begun or was due to. Otherwise rescheduling would wipe out every delay."""

    def is_past(start: Instant) -> bool:
        return now is not None and seconds_of(start) < now

    promised = {task: times for task, times in before.items() if task in earlier.reported or is_past(times["start"])}
    for task, times in published.planned.items():
        assert times.start is not None
        if task not in promised and task not in earlier.reported and not is_past(times.start):
            promised[task] = times.model_dump(include={"unit", "start", "end"})
    return promised
