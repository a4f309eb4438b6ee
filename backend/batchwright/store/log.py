"""A plant's log: adding to it, reading it, and the part of its projection that the plant's state follows from."""

from collections import defaultdict
from collections.abc import Collection
from math import inf
from uuid import UUID

from sqlalchemy import ColumnElement, Text, any_, exists, insert, literal, or_, select, true
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import InstrumentedAttribute, Session

from batchwright.model.execution.records import BatchRecord, Log, Tally, VesselUse
from batchwright.store import audit
from batchwright.store.paging import Paged, Window, matching, page
from batchwright.store.tables import Batch, EntryKind, Json, LogEntry, OrderRecord, Part, PlantLog, VesselStay


def among(
    column: InstrumentedAttribute[str] | InstrumentedAttribute[str | None], names: Collection[str]
) -> ColumnElement[bool]:
    """As `in_`, but with one parameter: a statement may have only 65,535."""
    return column == any_(literal(list(names), ARRAY(Text)))


def head(session: Session, plant_id: UUID) -> PlantLog:
    """The plant's row, made if need be. The plant must be locked."""
    row = session.get(PlantLog, plant_id)
    if row is None:
        row = PlantLog(plant_id=plant_id, entries=0)
        session.add(row)
        session.flush()
    # The session holds rows only weakly, and would read this one again for each entry.
    session.info["log", plant_id] = row
    return row


def append(session: Session, plant_id: UUID, kind: EntryKind, document: Json, order: str | None = None) -> None:
    """Add an entry. The plant must be locked."""
    row = head(session, plant_id)
    row.entries += 1
    act = audit.acting.get()
    author = act.actor if act else ""
    session.add(
        LogEntry(plant_id=plant_id, number=row.entries, author=author, kind=kind, order=order, document=document)
    )


def last_number(session: Session, plant_id: UUID) -> int:
    """The number of the latest entry, or 0."""
    return session.scalar(select(PlantLog.entries).where(PlantLog.plant_id == plant_id)) or 0


def has_state(session: Session, plant_id: UUID) -> bool:
    """Whether anything is known of what has happened in the plant."""
    told = exists().where(LogEntry.plant_id == plant_id, LogEntry.kind != "renaming")
    closed = exists().where(Batch.plant_id == plant_id, Batch.finish.is_not(None))
    return bool(session.scalar(select(told | closed)))


def listed(
    session: Session, plant_id: UUID, window: Window, kind: EntryKind | None, order: str | None
) -> Paged[LogEntry]:
    """Newest first."""
    query = select(LogEntry).where(LogEntry.plant_id == plant_id).order_by(LogEntry.number.desc())
    return page(session, matching(query, LogEntry, kind=kind, order=order), window)


def log_of(session: Session, plant_id: UUID, orders: Collection[str] | None = None, at: float = inf) -> Log:
    """The plant's open batches, and what is needed of the closed ones.

    With `orders`, tallies and statuses are read only for those, so that the work does not grow with the plant's age.
    A batch that finished after the second `at` counts as open.
    """
    is_open = Batch.finish.is_(None) if at == inf else or_(Batch.finish.is_(None), Batch.finish > at)
    documents = select(Batch.record).where(Batch.plant_id == plant_id, is_open).order_by(Batch.order, Batch.batch)
    records = [BatchRecord.model_validate(document) for document in session.scalars(documents)]
    closed = select(Batch.order, Batch.product, Batch.batch, Batch.outcome, Batch.quantity)
    closed = closed.where(Batch.plant_id == plant_id, Batch.finish <= at)
    statuses = select(OrderRecord.id, OrderRecord.status)
    statuses = statuses.where(OrderRecord.plant_id == plant_id, OrderRecord.status != "open")
    if orders is not None:
        wanted = {*orders, *(record.order for record in records)}
        closed = closed.where(among(Batch.order, wanted))
        statuses = statuses.where(among(OrderRecord.id, wanted))
    tallies: dict[tuple[str, str], Tally] = defaultdict(Tally)
    for order, product, number, outcome, quantity in session.execute(closed):
        assert outcome is not None
        tallies[order, product] += Tally.of_batch(number, outcome, quantity)
    by_id = {row.id: row.status for row in session.execute(statuses)}
    return Log(records, _latest_uses(session, plant_id, at), dict(tallies), by_id)


def _latest_uses(session: Session, plant_id: UUID, at: float) -> list[VesselUse]:
    """One step into the index for each vessel. A batch that began at the very time of a statement came after it."""
    is_vessel = Part.section.in_(("units", "tanks"))
    vessels = select(Part.document["name"].as_string().label("name")).where(Part.plant_id == plant_id, is_vessel)
    named = vessels.subquery()
    latest = (
        select(VesselStay.document)
        .where(VesselStay.plant_id == plant_id, VesselStay.vessel == named.c.name)
        .where(or_(VesselStay.finish.is_(None), VesselStay.finish <= at))
        .order_by(VesselStay.start.desc(), VesselStay.finish.desc().nulls_last())
        .limit(1)
        .lateral()
    )
    documents = session.scalars(select(latest.c.document).select_from(named.join(latest, true())))
    return [VesselUse.model_validate(document) for document in documents]


def copy(session: Session, plant_id: UUID, to_plant_id: UUID, to_plan_id: UUID) -> None:
    """Give a scenario the log and the state of its plant. From then on, each goes its own way."""
    replaced = {"plant_id": literal(to_plant_id), "plan_id": literal(to_plan_id)}
    for table in (PlantLog, LogEntry, Batch, VesselStay, OrderRecord):
        columns = table.__table__.columns
        values = [replaced.get(column.name, column) for column in columns]
        session.execute(insert(table).from_select(columns.keys(), select(*values).where(table.plant_id == plant_id)))
