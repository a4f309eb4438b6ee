"""The audit log. An entry is written by the transaction that makes the change, so no route can forget one."""

from collections.abc import Iterator
from contextvars import ContextVar
from typing import NamedTuple

from sqlalchemy import event, func, inspect, select
from sqlalchemy.orm import ORMExecuteState, Session, sessionmaker

from batchwright.model.faults import quoted
from batchwright.store.paging import Paged, Window, matching, page
from batchwright.store.tables import (
    ActualTime,
    ApiKey,
    AuditEntry,
    Delivery,
    Job,
    Part,
    Plan,
    Plant,
    Publication,
    Table,
    User,
    Webhook,
)

_LISTED_CHANGES = 20
_BOOKKEEPING = {"version", "position", "last_event", "lease_until", "ended_at", "due_at"}


class Act(NamedTuple):
    actor: str
    action: str
    target: str = ""


# What the current request or command is doing. Workers and the sweep have none, and are not audited.
acting: ContextVar[Act | None] = ContextVar("acting", default=None)


def listed(session: Session, window: Window, search: str | None, **wanted: object) -> Paged[AuditEntry]:
    query = matching(select(AuditEntry).order_by(AuditEntry.created_at.desc(), AuditEntry.id), AuditEntry, **wanted)
    if search:
        columns = (AuditEntry.actor, AuditEntry.action, AuditEntry.target, AuditEntry.changes)
        query = query.where(func.concat_ws(" ", *columns).icontains(search, autoescape=True))
    return page(session, query, window)


def watch(sessions: sessionmaker[Session]) -> None:
    event.listen(sessions, "after_flush", _note_rows)
    event.listen(sessions, "do_orm_execute", _note_statement)
    event.listen(sessions, "before_commit", _write_entry)


def _note_rows(session: Session, _flush: object) -> None:
    if acting.get() is None:
        return
    for verb, rows in (("added", session.new), ("changed", session.dirty), ("deleted", session.deleted)):
        for row in rows:
            if (name := _named(row)) is None:
                continue
            keys = ", ".join(_changed_keys(row)) if verb == "changed" else None
            if keys != "":
                changes = session.info.setdefault("changes", {})
                changes.setdefault(row, f"{verb} {name}: {keys}" if keys else f"{verb} {name}")


def _note_statement(state: ORMExecuteState) -> None:
    """A statement that writes many rows at once has no names to give, but it is a change."""
    if acting.get() and (state.is_insert or state.is_update or state.is_delete):
        state.session.info.setdefault("changes", {})


def _write_entry(session: Session) -> None:
    if act := acting.get():
        session.flush()
        if "changes" in session.info:
            changes = list(session.info["changes"].values())
            if (more := len(changes) - _LISTED_CHANGES) > 0:
                changes[_LISTED_CHANGES:] = [f"and {more:,} more"]
            session.add(AuditEntry(**act._asdict(), changes=changes))


def _named(row: object) -> str | None:
    match row:
        case Plant() | Plan() | Part():
            noun = row.section.removesuffix("s") if isinstance(row, Part) else type(row).__name__.lower()
            return f"{noun} {quoted(row.document['name'])}" if row.document.get("name") else noun
        case Job():
            return f"job {row.id}"
        case Publication():
            return f"publication {row.number} of plant {quoted(row.plant_name)}"
        case ActualTime():
            return f"actual times of order {quoted(row.order)}, batch {row.batch}, task {quoted(row.task)}"
        case User():
            return f"user {quoted(row.name)} ({row.role})"
        case ApiKey():
            return f"key {quoted(row.name)} ({row.role})"
        case Webhook():
            return f"webhook {quoted(row.url)}"
        case Delivery() if row.attempts:
            return f"delivery {row.id}"
    return None


def _changed_keys(row: Table) -> Iterator[str]:
    """Names only: a value may be a secret."""
    for column in inspect(row).attrs:
        history = column.history
        if column.key == "document" and history.deleted:
            for old, new in zip(history.deleted, history.added, strict=True):
                yield from (key for key in {**old, **new} if old.get(key) != new.get(key))
        elif history.added and column.key not in _BOOKKEEPING:
            yield column.key.removesuffix("_hash").removesuffix("_at").replace("_", " ")
