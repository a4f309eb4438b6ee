"""Every table. Documents are `json` and not `jsonb`, which would reorder their keys."""

from datetime import datetime
from typing import Any, Literal
from uuid import UUID, uuid4

from sqlalchemy import JSON, BigInteger, DateTime, Double, ForeignKey, Index, MetaData, Text, UniqueConstraint, func
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from batchwright.model.execution.clock import Instant
from batchwright.model.execution.records import OrderStatus, Outcome
from batchwright.model.result import Status
from batchwright.store.roles import Role

Json = dict[str, Any]
JobState = Literal["queued", "running", "finished", "stopped", "failed"]
# The lists of a problem document that belong to the plant.
Section = Literal["units", "tanks", "changeovers", "products"]
Topic = Literal["job.ended", "schedule.published"]
MessageType = Literal[Topic, "webhook.test"]
DeliveryState = Literal["pending", "delivered", "failed"]
EntryKind = Literal["report", "vessel", "status", "renaming"]


class Table(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "%(table_name)s_pkey",
            "fk": "%(table_name)s_%(column_0_name)s_fkey",
            "uq": "%(table_name)s_%(column_0_N_name)s_key",
            "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        }
    )
    type_annotation_map = {
        Json: JSON,
        str: Text,
        float: Double,
        datetime: DateTime(timezone=True),
        Role: Text,
        JobState: Text,
        Section: Text,
        Status: Text,
        MessageType: Text,
        DeliveryState: Text,
        EntryKind: Text,
    }


class Entity(Table):
    __abstract__ = True

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4, sort_order=-1)
    created_at: Mapped[datetime] = mapped_column(server_default=func.now())


class Versioned(Entity):
    __abstract__ = True

    version: Mapped[int] = mapped_column(default=1)
    document: Mapped[Json]


class Plant(Versioned):
    __tablename__ = "plants"

    # What a scenario was copied from. Either may have been deleted since.
    origin_plant_id: Mapped[UUID | None] = mapped_column(index=True)
    origin_plan_id: Mapped[UUID | None]


class Part(Versioned):
    """A unit, a tank, a changeover rule or a recipe."""

    __tablename__ = "parts"
    __table_args__ = (Index(None, "plant_id", "section", "position"),)

    plant_id: Mapped[UUID] = mapped_column(ForeignKey("plants.id", ondelete="CASCADE"))
    section: Mapped[Section]
    position: Mapped[int]


class Plan(Versioned):
    __tablename__ = "plans"

    plant_id: Mapped[UUID] = mapped_column(ForeignKey("plants.id", ondelete="CASCADE"), index=True)
    # For a scenario, the problem as it was when the plan was copied.
    baseline: Mapped[Json | None] = mapped_column(JSON(none_as_null=True), deferred=True)


class ImportMapping(Table):
    """The answers that a plant's imports have saved."""

    __tablename__ = "import_mappings"

    plant_id: Mapped[UUID] = mapped_column(ForeignKey("plants.id", ondelete="CASCADE"), primary_key=True)
    document: Mapped[Json]


def _search_text(inserting: Any) -> str:
    """Folded here, because what PostgreSQL takes for a capital depends on its locale."""
    job = inserting.get_current_parameters()
    return f"{job['name']} {job['label'] or ''}".casefold()


class Job(Entity):
    __tablename__ = "jobs"
    __table_args__ = (
        UniqueConstraint("submitted_by", "idempotency_key"),
        # A job's row is wide, so lists and counts are answered from these alone.
        Index(None, "created_at", "id", postgresql_include=["state", "submitted_by", "search_text"]),
        Index(None, "state"),
        Index(None, "plant_id", "created_at"),
        Index(None, "plan_id", "created_at"),
        Index(None, "submitted_by", "started_at"),
        Index(None, "events_pruned", "ended_at"),
    )

    plant_id: Mapped[UUID | None] = mapped_column(ForeignKey("plants.id", ondelete="SET NULL"))
    plan_id: Mapped[UUID | None] = mapped_column(ForeignKey("plans.id", ondelete="SET NULL"))
    parent_id: Mapped[UUID | None] = mapped_column(ForeignKey("jobs.id"), index=True)
    # For a scenario's job, the one that it is compared with.
    baseline_id: Mapped[UUID | None] = mapped_column(ForeignKey("jobs.id", ondelete="SET NULL"), index=True)
    submitted_by: Mapped[str]
    idempotency_key: Mapped[str | None]
    request_digest: Mapped[str | None]

    name: Mapped[str]
    label: Mapped[str | None]
    search_text: Mapped[str] = mapped_column(default=_search_text)
    kind: Mapped[str]
    problem: Mapped[Json] = mapped_column(deferred=True)
    # The first release split orders around actual times: for each order in such a problem, the batches it stands for.
    origins: Mapped[Json] = mapped_column(deferred=True, default=dict)
    # What it knew of its plant: the last entry of the log, and a `store.basis.Basis`.
    log_number: Mapped[int] = mapped_column(default=0)
    basis: Mapped[Json] = mapped_column(deferred=True, default=dict)
    notes: Mapped[list[str]] = mapped_column(JSON, default=list)
    method: Mapped[str]
    time_limit: Mapped[float]
    work_limit: Mapped[float | None]
    threads: Mapped[int | None]
    seed: Mapped[int] = mapped_column(BigInteger)
    options: Mapped[Json]

    state: Mapped[JobState] = mapped_column(default="queued")
    priority: Mapped[int] = mapped_column(default=0)
    stop_requested: Mapped[bool] = mapped_column(default=False)
    attempt: Mapped[int] = mapped_column(default=0)
    lost_attempts: Mapped[int] = mapped_column(default=0)
    worker: Mapped[str | None]
    threads_granted: Mapped[int | None]
    lease_until: Mapped[datetime | None]
    started_at: Mapped[datetime | None]
    ended_at: Mapped[datetime | None]

    # A better bound alone does not rewrite `result`, so `bound` may be newer than the one in it.
    result: Mapped[Json] = mapped_column(deferred=True)
    status: Mapped[Status] = mapped_column(default="unknown")
    objective: Mapped[float | None]
    bound: Mapped[float | None]
    error: Mapped[str | None]
    last_event: Mapped[int] = mapped_column(default=0)
    events_pruned: Mapped[bool] = mapped_column(default=False)


class JobEvent(Table):
    __tablename__ = "job_events"

    job_id: Mapped[UUID] = mapped_column(ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    seconds: Mapped[float]
    state: Mapped[JobState]
    status: Mapped[Status]
    objective: Mapped[float | None]
    bound: Mapped[float | None]
    schedule_changed: Mapped[bool]


class Publication(Entity):
    """A frozen copy. It has no foreign key, so that nothing done to its plant, plan or job can touch it."""

    __tablename__ = "publications"
    __table_args__ = (UniqueConstraint("plant_id", "number"),)

    plant_id: Mapped[UUID]
    plant_name: Mapped[str]
    number: Mapped[int]
    plan_id: Mapped[UUID | None]
    job_id: Mapped[UUID]
    published_by: Mapped[str]
    comment: Mapped[str]
    name: Mapped[str]
    kind: Mapped[str]
    status: Mapped[Status]
    objective: Mapped[float]
    problem: Mapped[Json] = mapped_column(deferred=True)
    origins: Mapped[Json] = mapped_column(deferred=True)
    log_number: Mapped[int]
    basis: Mapped[Json] = mapped_column(deferred=True)
    result: Mapped[Json] = mapped_column(deferred=True)


class OfPlant(Table):
    """A plant's log, and what is projected from it. Where these tables hold a time as a number, it is in seconds."""

    __abstract__ = True

    plant_id: Mapped[UUID] = mapped_column(ForeignKey("plants.id", ondelete="CASCADE"), primary_key=True, sort_order=-1)


class PlantLog(OfPlant):
    """How far a plant's log has come. A plant has this row from its first entry or publication."""

    __tablename__ = "plant_logs"

    entries: Mapped[int] = mapped_column(default=0)
    # The instant from which the current schedule was rescheduled, and the plan that the plant is running.
    now: Mapped[Instant | None] = mapped_column(JSON(none_as_null=True))
    plan_id: Mapped[UUID | None]


class LogEntry(OfPlant):
    """Never changed or deleted: a correction is a later entry."""

    __tablename__ = "log_entries"
    __table_args__ = (Index(None, "plant_id", "kind", "number"), Index(None, "plant_id", "order"))

    number: Mapped[int] = mapped_column(primary_key=True)
    created_at: Mapped[datetime] = mapped_column(server_default=func.now())
    author: Mapped[str]
    kind: Mapped[EntryKind]
    order: Mapped[str | None]
    document: Mapped[Json]


class Batch(OfPlant):
    """A batch that is published or reported. `batch` counts within the order."""

    __tablename__ = "batches"
    __table_args__ = (Index(None, "plant_id", "finish"), Index(None, "plant_id", "latest"))

    order: Mapped[str] = mapped_column(primary_key=True)
    product: Mapped[str] = mapped_column(primary_key=True)
    batch: Mapped[int] = mapped_column(primary_key=True)
    # A `BatchRecord`.
    record: Mapped[Json]
    # By task: the reported times as their sender wrote them, and those published when it began or fell due.
    sent: Mapped[Json]
    promised: Mapped[Json]
    # The span of all its times.
    earliest: Mapped[float | None]
    latest: Mapped[float | None]
    # A batch is closed while it has a `finish`. `settled` has its reconciled times, and outlasts a reopening.
    finish: Mapped[float | None]
    outcome: Mapped[Outcome | None] = mapped_column(Text)
    quantity: Mapped[float | None]
    settled: Mapped[Json | None] = mapped_column(JSON(none_as_null=True))


class VesselStay(OfPlant):
    """A `VesselUse`: of a closed batch or, with no `order`, as a planner last stated it."""

    __tablename__ = "vessel_stays"
    __table_args__ = (Index(None, "plant_id", "vessel", "start"), Index(None, "plant_id", "order"))

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    vessel: Mapped[str]
    start: Mapped[float]
    order: Mapped[str | None]
    batch: Mapped[int | None]
    # That of its batch.
    finish: Mapped[float | None]
    document: Mapped[Json]


class OrderRecord(OfPlant):
    """An order that was published, reported on or given a status. It outlasts its place in a plan."""

    __tablename__ = "order_records"
    __table_args__ = (Index(None, "plant_id", "due"), Index(None, "plant_id", "finish"))

    id: Mapped[str] = mapped_column(primary_key=True)
    plan_id: Mapped[UUID | None]
    document: Mapped[Json]
    due: Mapped[float | None]
    status: Mapped[OrderStatus] = mapped_column(Text, default="open")
    # Whether the log has an entry of it, and whether an MES has taken it out of its plan.
    logged: Mapped[bool] = mapped_column(default=False)
    removed: Mapped[bool] = mapped_column(default=False)
    # Once nothing of it is left to do: when that was, and what it then asked for.
    finish: Mapped[float | None]
    finished_demand: Mapped[str | None]


class Worker(Table):
    __tablename__ = "workers"

    name: Mapped[str] = mapped_column(primary_key=True)
    started_at: Mapped[datetime] = mapped_column(server_default=func.now())
    seen_at: Mapped[datetime]
    alive_until: Mapped[datetime]
    slots: Mapped[int]
    cores: Mapped[int]
    load: Mapped[float]
    memory: Mapped[int] = mapped_column(BigInteger)


class Sweeper(Table):
    __tablename__ = "sweepers"

    host: Mapped[str] = mapped_column(primary_key=True)
    swept_at: Mapped[datetime]


class User(Entity):
    __tablename__ = "users"

    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[Role]
    password_hash: Mapped[str]
    disabled: Mapped[bool] = mapped_column(default=False)


class ApiKey(Entity):
    __tablename__ = "api_keys"

    name: Mapped[str]
    # Its identity in jobs and in the audit log. Two keys may share a name, but never this.
    label: Mapped[str] = mapped_column(unique=True)
    role: Mapped[Role]
    digest: Mapped[str] = mapped_column(unique=True)
    prefix: Mapped[str | None]
    last_used_at: Mapped[datetime | None]
    expires_at: Mapped[datetime | None]
    revoked_at: Mapped[datetime | None]


class SignIn(Table):
    __tablename__ = "sign_ins"

    digest: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[UUID | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    expires_at: Mapped[datetime]
    # One that someone else has ended is kept, to tell its holder why.
    ended_because: Mapped[str | None]


class SetupToken(Table):
    __tablename__ = "setup_tokens"

    digest: Mapped[str] = mapped_column(primary_key=True)


class SignInTry(Entity):
    """A sign-in that has not succeeded."""

    __tablename__ = "sign_in_tries"

    name: Mapped[str] = mapped_column(index=True)
    address: Mapped[str] = mapped_column(index=True)


class AuditEntry(Entity):
    __tablename__ = "audit_entries"
    __table_args__ = (Index(None, "created_at"), Index(None, "plant_id", "created_at"))

    actor: Mapped[str]
    action: Mapped[str]
    target: Mapped[str]
    # With no foreign key, so that a plant's history outlives it.
    plant_id: Mapped[UUID | None]
    plant_name: Mapped[str | None]
    changes: Mapped[list[str]] = mapped_column(JSON)
    details: Mapped[list[Json]] = mapped_column(JSON)
    details_left_out: Mapped[int]
    search_text: Mapped[str] = mapped_column(deferred=True)


class Webhook(Entity):
    __tablename__ = "webhooks"

    url: Mapped[str]
    topics: Mapped[list[Topic]] = mapped_column(ARRAY(Text))
    enabled: Mapped[bool]
    # Signing needs the secret itself, so it cannot be hashed.
    secret: Mapped[str]
    # After a renewal, messages are signed with both for a while.
    previous_secret: Mapped[str | None]
    previous_secret_until: Mapped[datetime | None]
    # What the receiver asked for with Retry-After, and when it answered 410.
    paused_until: Mapped[datetime | None]
    gone_at: Mapped[datetime | None]


class Delivery(Entity):
    """The outbox, and the log of what became of each message."""

    __tablename__ = "deliveries"
    __table_args__ = (Index(None, "webhook_id", "created_at"),)

    webhook_id: Mapped[UUID] = mapped_column(ForeignKey("webhooks.id", ondelete="CASCADE"))
    topic: Mapped[MessageType]
    payload: Mapped[Json]
    state: Mapped[DeliveryState] = mapped_column(default="pending")
    due_at: Mapped[datetime | None] = mapped_column(server_default=func.now(), index=True)
    attempts: Mapped[list[Json]] = mapped_column(JSON, default=list)
    # The next try was asked for by hand. If it fails, the automatic ones go on from `automatic_due_at`.
    by_hand: Mapped[bool] = mapped_column(default=False)
    automatic_due_at: Mapped[datetime | None]
