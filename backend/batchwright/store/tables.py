"""Every table. Documents are `json` and not `jsonb`, which would reorder their keys."""

from datetime import datetime
from typing import Any, Literal
from uuid import UUID, uuid4

from sqlalchemy import JSON, BigInteger, DateTime, Double, ForeignKey, Index, MetaData, Text, UniqueConstraint, func
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from batchwright.model.result import Status
from batchwright.store.roles import Role

Json = dict[str, Any]
JobState = Literal["queued", "running", "finished", "stopped", "failed"]
# The lists of a problem document that belong to the plant.
Section = Literal["units", "tanks", "changeovers", "products"]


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


class Job(Entity):
    __tablename__ = "jobs"
    __table_args__ = (
        UniqueConstraint("submitted_by", "idempotency_key"),
        Index(None, "created_at"),
        Index(None, "plant_id", "created_at"),
        Index(None, "plan_id", "created_at"),
        Index(None, "state", "created_at"),
    )

    plant_id: Mapped[UUID | None] = mapped_column(ForeignKey("plants.id", ondelete="SET NULL"))
    plan_id: Mapped[UUID | None] = mapped_column(ForeignKey("plans.id", ondelete="SET NULL"))
    submitted_by: Mapped[str]
    idempotency_key: Mapped[str | None]
    request_digest: Mapped[str | None]

    name: Mapped[str]
    kind: Mapped[str]
    problem: Mapped[Json] = mapped_column(deferred=True)
    method: Mapped[str]
    time_limit: Mapped[float]
    threads: Mapped[int | None]
    seed: Mapped[int] = mapped_column(BigInteger)
    options: Mapped[Json]

    state: Mapped[JobState] = mapped_column(default="queued")
    stop_requested: Mapped[bool] = mapped_column(default=False)
    attempt: Mapped[int] = mapped_column(default=0)
    lost_attempts: Mapped[int] = mapped_column(default=0)
    worker: Mapped[str | None]
    lease_until: Mapped[datetime | None]
    sent_at: Mapped[datetime] = mapped_column(server_default=func.now())
    started_at: Mapped[datetime | None]
    ended_at: Mapped[datetime | None]

    # A better bound alone does not rewrite `result`, so `bound` may be newer than the one in it.
    result: Mapped[Json] = mapped_column(deferred=True)
    status: Mapped[Status] = mapped_column(default="unknown")
    objective: Mapped[float | None]
    bound: Mapped[float | None]
    error: Mapped[str | None]
    last_event: Mapped[int] = mapped_column(default=0)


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


class Worker(Table):
    __tablename__ = "workers"

    name: Mapped[str] = mapped_column(primary_key=True)
    alive_until: Mapped[datetime]


class User(Entity):
    __tablename__ = "users"

    name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[Role]
    password_hash: Mapped[str]


class ApiKey(Entity):
    __tablename__ = "api_keys"

    name: Mapped[str]
    role: Mapped[Role]
    digest: Mapped[str] = mapped_column(unique=True)


class SignIn(Table):
    __tablename__ = "sign_ins"

    digest: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[UUID] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"))
    expires_at: Mapped[datetime]


class SetupToken(Table):
    __tablename__ = "setup_tokens"

    digest: Mapped[str] = mapped_column(primary_key=True)
