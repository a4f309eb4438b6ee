"""The state of the service: the dashboard's overview, priorities and metrics."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import Field

from batchwright.api.dependencies import Servers, SmallBody, Store, parsed
from batchwright.api.metrics import exposition
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Job, Schema
from batchwright.jobs import queueing, submitting
from batchwright.model.fields import Document
from batchwright.settings import Limits
from batchwright.store import jobs, statistics, webhooks, workers
from batchwright.store.database import now
from batchwright.store.statistics import Spread
from batchwright.store.tables import JobState
from batchwright.store.webhooks import FailingWebhook

router = APIRouter(tags=["monitoring"])
administration_router = APIRouter(tags=["monitoring"])
_LISTED = 20


class Worker(Schema):
    name: str
    started_at: datetime
    seen_at: datetime = Field(description="Its last heartbeat.")
    slots: int = Field(description="How many jobs it solves at once.")
    cores: int
    load: float = Field(description="Its machine's load average over a minute.")
    memory: int = Field(description="Bytes, with its solving processes.")


class Overview(Schema):
    now: datetime
    broker: bool
    sweep: bool = Field(description="Whether the periodic sweep runs.")
    workers: list[Worker]
    counts: dict[JobState, int]
    queue: list[Job] = Field(description=f"The first {_LISTED}, in the order in which they would start now.")
    running: list[Job]
    failures: list[Job] = Field(description=f"The latest {_LISTED} of the last day.")
    failing_webhooks: list[FailingWebhook]
    waiting: Spread
    solving: Spread
    limits: Limits


class Priority(Document):
    """Of the queued jobs, those with the highest priority start first. A new job has 0."""

    priority: Annotated[int, Field(strict=True, ge=-100, le=100)]


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(servers: Servers, request: Request) -> PlainTextResponse:
    """For Prometheus."""
    return PlainTextResponse(
        exposition(servers.database, servers.broker, request.app.state.gates), media_type=CONTENT_TYPE_PLAIN_0_0_4
    )


@administration_router.get("/overview", response_model=Overview)
def get_overview(servers: Servers) -> object:
    """The queue, the running jobs, the workers, and how recent jobs went."""
    broker = servers.broker.answers()
    with servers.database.transaction() as session:
        return {
            "broker": broker,
            "sweep": bool(workers.sweeping_hosts(session)),
            "workers": workers.alive(session),
            "counts": statistics.jobs_by_state(session),
            "queue": session.scalars(queueing.in_turn().limit(_LISTED)).all(),
            "running": jobs.running(session),
            "failures": statistics.recent_failures(session, _LISTED),
            "failing_webhooks": webhooks.failing(session),
            "waiting": statistics.waiting_times(session),
            "solving": statistics.solving_times(session),
            "limits": servers.intake.limits,
            "now": now(session),
        }


@administration_router.put("/jobs/{job_id}/priority", response_model=Job, openapi_extra=accepts(Priority))
def set_job_priority(job_id: UUID, database: Store, body: SmallBody) -> object:
    with database.transaction() as session:
        return submitting.prioritise(session, job_id, parsed(Priority, body).priority)
