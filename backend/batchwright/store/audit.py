"""The audit log. An entry is written by the transaction that makes the change, so no route can forget one."""

from bisect import bisect_left
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from sqlalchemy import event, inspect, select
from sqlalchemy.orm import ORMExecuteState, Session, sessionmaker

from batchwright.store.audit_wording import changed_keys, changed_values, full_name, short_name, values_of
from batchwright.store.differences import Difference, in_words
from batchwright.store.paging import Paged, Window, by_caller, matching, page
from batchwright.store.tables import AuditEntry, Json, Part, Plant, Table

_LISTED_CHANGES = 20
_LISTED_DETAILS = 500


class Act(NamedTuple):
    """Who does what. `plant_id` is the plant in the request's address."""

    actor: str
    action: str
    target: str = ""
    plant_id: UUID | None = None


# What the current request or command is doing. Workers and the sweep have none, and are not audited.
acting: ContextVar[Act | None] = ContextVar("acting", default=None)


@dataclass
class _Notes:
    """What one transaction has changed so far."""

    changes: dict[object, str] = field(default_factory=dict)
    details: list[Json] = field(default_factory=list)
    details_left_out: int = 0
    renamed: set[str] = field(default_factory=set)
    plant_id: UUID | None = None
    plant_name: str | None = None

    def add_detail(self, verb: str, thing: str, difference: Difference) -> None:
        is_renaming = difference.place == ("name",)
        if is_renaming:
            self.renamed.add(thing)
        elif len(self.details) >= _LISTED_DETAILS:
            self.details_left_out += 1
            return
        place = in_words(", ".join(difference.place) or None)
        values = {"old": in_words(difference.old), "new": in_words(difference.new)}
        self.details.append({"verb": verb, "thing": thing, "field": place, **values})


def listed(
    session: Session,
    window: Window,
    search: str | None,
    actor: str | None = None,
    plant_id: UUID | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
) -> Paged[AuditEntry]:
    """Newest first. If no entry holds the text of `search` as it stands, those that hold all its words are given."""
    query = select(AuditEntry).order_by(AuditEntry.created_at.desc(), AuditEntry.id)
    query = by_caller(matching(query, AuditEntry, plant_id=plant_id), AuditEntry.actor, actor)
    if since:
        query = query.where(AuditEntry.created_at >= since)
    if until:
        query = query.where(AuditEntry.created_at < until)
    if not search:
        return page(session, query, window)
    text = search.casefold()
    found = page(session, query.where(AuditEntry.search_text.contains(text, autoescape=True)), window)
    if found.total or " " not in text:
        return found
    words = (AuditEntry.search_text.contains(word.strip(":,"), autoescape=True) for word in text.split())
    return page(session, query.where(*words), window)


def write(session: Session, act: Act, verb: str, thing: str) -> None:
    """An entry for something that the service does by itself, such as a lock-out."""
    notes = _Notes({thing: f"{verb} {thing}"})
    notes.add_detail(verb, thing, Difference((), None, None))
    session.add(_entry(act, notes))


def watch(sessions: sessionmaker[Session]) -> None:
    """Have every transaction of these sessions write its entry."""
    event.listen(sessions, "after_flush", _note_rows)
    event.listen(sessions, "do_orm_execute", _note_statement)
    event.listen(sessions, "before_commit", _write_entry)


def _notes(session: Session) -> _Notes:
    notes: _Notes = session.info.setdefault("audit", _Notes())
    return notes


def _note_rows(session: Session, _flush: object) -> None:
    if acting.get() is None:
        return
    for verb, rows in (("added", session.new), ("changed", session.dirty), ("deleted", session.deleted)):
        for row in rows:
            if name := short_name(row):
                _note_row(session, verb, row, name)
    for part, old, new in _reordered(session):
        notes = _notes(session)
        notes.changes.setdefault(part, f"changed {short_name(part)}: position")
        notes.add_detail("moved", full_name(part), Difference(("position",), old + 1, new + 1))
        notes.plant_id = notes.plant_id or part.plant_id


def _note_row(session: Session, verb: str, row: Table, name: str) -> None:
    if verb == "changed":
        keys = ", ".join(changed_keys(row))
        if not keys:
            return
        name = f"{name}: {keys}"
        found = changed_values(row)
    else:
        values = values_of(row) or None
        found = iter([Difference((), None, values) if verb == "added" else Difference((), values, None)])
    notes = _notes(session)
    notes.changes.setdefault(row, f"{verb} {name}")
    thing = full_name(row)
    for difference in found:
        notes.add_detail(verb, thing, difference)
    if isinstance(row, Plant):
        notes.plant_id = row.id
        notes.plant_name = row.document.get("name")
    else:
        notes.plant_id = notes.plant_id or getattr(row, "plant_id", None)


def _reordered(session: Session) -> Iterator[tuple[Part, int, int]]:
    """The parts that change places, with their old and new positions. One that only makes room does not count."""
    moved: dict[str, list[tuple[Part, int]]] = {}
    for row in session.dirty:
        if isinstance(row, Part) and (earlier := inspect(row).attrs.position.history.deleted):
            moved.setdefault(row.section, []).append((row, earlier[0]))
    for section, parts in moved.items():
        added, deleted = (
            sorted(row.position for row in rows if isinstance(row, Part) and row.section == section)
            for rows in (session.new, session.deleted)
        )
        for part, old in sorted(parts, key=lambda pair: pair[1]):
            if old - bisect_left(deleted, old) != part.position - bisect_left(added, part.position):
                yield part, old, part.position


def _note_statement(state: ORMExecuteState) -> None:
    """A statement that writes many rows at once has no names to give, but it is a change."""
    if acting.get() and (state.is_insert or state.is_update or state.is_delete):
        _notes(state.session)


def _write_entry(session: Session) -> None:
    act = acting.get()
    if act is None:
        return
    session.flush()
    if notes := session.info.pop("audit", None):
        notes.plant_id = notes.plant_id or act.plant_id
        if notes.plant_id and (plant := session.get(Plant, notes.plant_id)):
            notes.plant_name = plant.document.get("name")
        session.add(_entry(act, notes))


def _entry(act: Act, notes: _Notes) -> AuditEntry:
    # A new name comes before all that it was carried through.
    notes.details.sort(key=lambda detail: detail["thing"] not in notes.renamed)
    changes = list(notes.changes.values())
    if (more := len(changes) - _LISTED_CHANGES) > 0:
        changes[_LISTED_CHANGES:] = [f"and {more:,} more"]
    kind, _, name = act.actor.partition(":")
    shown = [f"{name} ({kind})", act.action.replace("_", " "), notes.plant_name, *map(_line, notes.details)]
    return AuditEntry(
        actor=act.actor,
        action=act.action,
        target=act.target,
        plant_id=notes.plant_id,
        plant_name=notes.plant_name,
        changes=changes,
        details=notes.details,
        details_left_out=notes.details_left_out,
        # Folded here, because what PostgreSQL takes for a capital depends on its locale.
        search_text="\n".join(filter(None, [act.actor, act.action, act.target, *changes, *shown])).casefold(),
    )


def _line(detail: Json) -> str:
    """A detail as the browser app shows it."""
    if detail["field"] and (detail["old"] or detail["new"]):
        values = f"{detail['old'] or 'none'} → {detail['new'] or 'none'}"
    else:
        values = detail["old"] or detail["new"]
    return ": ".join(filter(None, [f"{detail['verb']} {detail['thing']}", detail["field"], values]))
