"""What a job knew of its plant when it was made, and what has happened since."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Literal
from zlib import crc32

from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from batchwright.model.execution.clock import Instant
from batchwright.model.execution.records import Outcome, Times
from batchwright.model.faults import Fault, quoted
from batchwright.model.fields import Count, Document, Moment, Name
from batchwright.store import order_names
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Job, Json, LogEntry, Plan

Unreported = Literal["not_begun", "as_published"]
_NAMED_AT_MOST = 5


class Settled(Document):
    """A batch that a job found to be over, and that no publication had closed yet."""

    order: str
    product: str
    batch: int
    outcome: Outcome
    times: dict[str, Times]


class Scrapped(Document):
    """A batch that a job takes to be lost. It is logged as scrapped when the job is published."""

    order: Name
    batch: Annotated[Count, Field(ge=1)] = 1
    at: Moment | None = Field(None, description="By default, the problem's `now`.")


class Loss(Document):
    """A `Scrapped` batch as a job keeps it."""

    order: str
    batch: int
    at: Instant


class Basis(Document):
    """A job that is filed under no plan, or was made by the first release, has the defaults."""

    # A checksum of each of the plan's orders that was not finished.
    orders: dict[str, int] | None = None
    # The `now` that was asked for, and that of the problem: a start just after the first moves the second on.
    now: Instant | None = None
    reached: Instant | None = None
    unreported: Unreported | None = None
    # The finished orders whose operations its dispatch list still has.
    recent: list[str] = []
    settled: list[Settled] = []
    scrapped: list[Loss] = []


def checksums(orders: Mapping[str, Json]) -> dict[str, int]:
    """Enough to tell later which of these orders have changed."""
    return {name: _checksum(order) for name, order in orders.items()}


def _checksum(order: Json) -> int:
    return crc32(json.dumps({**order, "id": None}, sort_keys=True).encode())


def news_since(session: Session, job: Job) -> list[Fault]:
    """What has changed in the job's plan and in its plant's log, that the job does not allow for."""
    return [Fault((), news) for news in (*_order_news(session, job), *_log_news(session, job))]


def _order_news(session: Session, job: Job) -> Iterator[str]:
    known = job.basis.get("orders")
    plan = session.get(Plan, job.plan_id) if job.plan_id else None
    if known is None or plan is None or "orders" not in plan.document:
        return
    running = RunningPlan(session, plan)
    differing = {name: value for name, value in checksums(running.unfinished).items() if known.get(name) != value}
    gone = known.keys() - running.orders.keys()
    if not differing and not gone:
        return
    # A planner may have put a rush order into the job first, and into the plan afterwards.
    own = order_names.identified(job.problem["orders"])
    unmet = [name for name in differing if name not in own or _checksum(own[name]) != differing[name]]
    for verb, names in (
        ("New", [name for name in unmet if name not in known]),
        ("Changed", [name for name in unmet if name in known]),
        ("Removed", sorted(gone & own.keys())),
    ):
        if names:
            yield f"{verb} in the plan: {some('order', names)}."


def _log_news(session: Session, job: Job) -> Iterator[str]:
    subject = func.coalesce(LogEntry.order, LogEntry.document["vessel"].as_string())
    later = select(LogEntry.kind, subject).where(LogEntry.plant_id == job.plant_id, LogEntry.number > job.log_number)
    entries = session.execute(later.order_by(LogEntry.number)).all()
    for kind, words, noun in (
        ("report", "New reports of", "order"),
        ("status", "A new status for", "order"),
        ("vessel", "A new statement of", "vessel"),
    ):
        if names := [name for each, name in entries if each == kind]:
            yield f"{words} {some(noun, names)}."


def some(noun: str, names: Iterable[str]) -> str:
    """A noun with the first few of its names."""
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _NAMED_AT_MOST
    listed = ", ".join(map(quoted, distinct[:_NAMED_AT_MOST]))
    return f"{noun}{'s' * (len(distinct) > 1)} {listed}" + (f" and {more:,} more" if more > 0 else "")
