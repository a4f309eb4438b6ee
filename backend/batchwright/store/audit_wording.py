"""What the audit log calls each kind of row, and which of its values it keeps. No secret is among them."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import inspect
from sqlalchemy.orm import object_session

from batchwright.model.faults import quoted
from batchwright.store.differences import Difference, differences
from batchwright.store.tables import (
    ApiKey,
    Delivery,
    ImportMapping,
    Job,
    Json,
    LogEntry,
    Part,
    Plan,
    Plant,
    Publication,
    Table,
    User,
    Webhook,
)

# By table: the columns whose values are kept, with the words for them.
_KEPT: dict[type[Table], dict[str, str]] = {
    Job: {"method": "method", "time_limit": "time limit", "priority": "priority", "stop_requested": "told to stop"},
    Publication: {"name": "plan", "comment": "comment"},
    User: {"role": "role", "disabled": "disabled"},
    ApiKey: {"role": "role", "expires_at": "expires", "revoked_at": "revoked"},
    Webhook: {"url": "address", "topics": "topics", "enabled": "on"},
    Delivery: {"by_hand": "sent by hand"},
}
_SECRETS = {"password_hash": "password", "secret": "secret"}
_BOOKKEEPING = {"version", "position", "last_event", "lease_until", "ended_at", "due_at", "automatic_due_at"}


def short_name(row: object) -> str | None:
    """The name in an entry's `changes`, which programs read. None for a row that is not audited."""
    match row:
        case Plant() | Plan() | Part():
            noun = row.section.removesuffix("s") if isinstance(row, Part) else type(row).__name__.lower()
            return f"{noun} {quoted(row.document['name'])}" if row.document.get("name") else noun
        case ImportMapping():
            return "import mapping"
        case Job():
            return f"job {row.id}"
        case Publication():
            return f"publication {row.number} of plant {quoted(row.plant_name)}"
        case LogEntry():
            return _entry_name(row)
        case User():
            return f"user {quoted(row.name)} ({row.role})"
        case ApiKey():
            return f"key {quoted(row.label)} ({row.role})"
        case Webhook():
            return f"webhook {quoted(row.url)}"
        case Delivery() if row.attempts or row.by_hand:
            return f"delivery {row.id}"
    return None


def _entry_name(entry: LogEntry) -> str | None:
    """A renaming is audited as the change to the plant that it is."""
    document = entry.document
    match entry.kind:
        case "report":
            batch = f"order {quoted(entry.order)}, batch {document['batch']}"
            if "task" in document:
                return f"actual times of {batch}, task {quoted(document['task'])}"
            return f"report on {batch}"
        case "vessel":
            return f"state of vessel {quoted(document['vessel'])}"
        case "status":
            return f"status of order {quoted(entry.order)}"
    return None


def full_name(row: object) -> str:
    """The name in an entry's `details`, which people read."""
    match row:
        case Part(section="changeovers"):
            products = [quoted(row.document[key]) if key in row.document else "any product" for key in ("from", "to")]
            vessels = ", ".join(map(quoted, row.document.get("units", ())[:5])) or "every unit"
            return f"changeover from {products[0]} to {products[1]} on {vessels}"
        case Job():
            title = " · ".join(filter(None, [row.name or "Untitled", row.label]))
            return f"job {quoted(title)} ({row.id.hex[:8]})"
        case Publication():
            return f"publication {row.number}"
        case User():
            return f"user {quoted(row.name)}"
        case ApiKey():
            return f"key {quoted(row.name)} ({row.prefix or row.id.hex[:8]})"
        case Delivery():
            session = object_session(row)
            webhook = session.get(Webhook, row.webhook_id) if session else None
            receiver = f" to {short_name(webhook)}" if webhook else ""
            return f"message {row.topic} ({row.id.hex[:8]}){receiver}"
    return short_name(row) or ""


def values_of(row: Table) -> Json:
    """What is kept of a row that is added or deleted, beside its name."""
    if isinstance(row, Plant | Plan | Part | LogEntry):
        return {key: value for key, value in row.document.items() if key != "name"}
    values = {words: getattr(row, column) for column, words in _KEPT.get(type(row), {}).items()}
    return {words: value for words, value in values.items() if value}


def changed_values(row: Table) -> Iterator[Difference]:
    """Each value of a row that is being changed. A secret is only named."""
    kept = _KEPT.get(type(row), {})
    for column, old, new in _changed_columns(row):
        if column == "document":
            yield from differences(old, new)
        elif column in kept:
            yield Difference((kept[column],), old, new)
        elif column in _SECRETS:
            yield Difference((_SECRETS[column],), None, None)


def changed_keys(row: Table) -> Iterator[str]:
    """The names of the columns, and of the document's keys, that are being changed."""
    for column, old, new in _changed_columns(row):
        if column == "document" and old is not None:
            yield from (key for key in {**old, **new} if old.get(key) != new.get(key))
        elif column not in _BOOKKEEPING:
            yield column.removesuffix("_hash").removesuffix("_at").replace("_", " ")


def _changed_columns(row: Table) -> Iterator[tuple[str, Any, Any]]:
    for column in inspect(row).attrs:
        history = column.history
        if history.added:
            yield column.key, next(iter(history.deleted), None), history.added[0]
