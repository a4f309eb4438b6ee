"""Jobs, their results and their events."""

from collections.abc import AsyncIterator
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Header, Request, Response
from fastapi.responses import JSONResponse
from sse_starlette import EventSourceResponse, ServerSentEvent

from batchwright.api.access import Admission, Authenticated
from batchwright.api.dependencies import Body, Filter, Paging, Servers, Store, parsed
from batchwright.api.openapi import accepts, schema_of
from batchwright.api.schemas import Job, JobEvent, Page
from batchwright.api.turns import HEAVY
from batchwright.jobs import submitting
from batchwright.jobs.editing import Edit, store_edit
from batchwright.jobs.requests import JobRequest
from batchwright.model.result import Result
from batchwright.model.validation import Problem
from batchwright.store import jobs
from batchwright.store.tables import JobState

router = APIRouter(prefix="/jobs", tags=["jobs"])

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key", max_length=255, description="Repeating a request with this key gives the same job."
    ),
]
LastEventId = Annotated[int, Header(alias="Last-Event-ID", ge=0, lt=2**31)]
_EVENT = {
    "type": "object",
    "properties": {
        "id": {"type": "string"},
        "data": {"type": "string", "contentMediaType": "application/json", "contentSchema": schema_of(JobEvent)},
    },
}


@router.post("", status_code=202, response_model=Job, openapi_extra=accepts(JobRequest))
def submit_job(
    servers: Servers,
    caller: Authenticated,
    body: Body,
    request: Request,
    response: Response,
    key: IdempotencyKey = None,
) -> object:
    """Queue a problem or a plan. A bad problem or a method that does not fit is refused at once."""
    job = servers.intake.submit(body, caller.label, key)
    response.headers["Location"] = f"{request.url.path}/{job.id}"
    return job


@router.get("", response_model=Page[Job])
def list_jobs(
    database: Store,
    window: Paging,
    plant_id: UUID | None = None,
    plan_id: UUID | None = None,
    parent_id: UUID | None = None,
    state: JobState | None = None,
    submitted_by: Filter = None,
    search: Filter = None,
) -> object:
    """Newest first. `search` looks in the name and the label."""
    owners = {"plant_id": plant_id, "plan_id": plan_id, "parent_id": parent_id}
    with database.transaction() as session:
        return jobs.listed(session, window, search, state=state, submitted_by=submitted_by, **owners)


@router.get("/{job_id}", response_model=Job)
def get_job(job_id: UUID, database: Store) -> object:
    with database.transaction() as session:
        return jobs.get(session, job_id)


@router.get("/{job_id}/problem", response_model=Problem, dependencies=[HEAVY])
def get_job_problem(job_id: UUID, database: Store) -> Response:
    """The problem as it was when the job was submitted."""
    with database.transaction() as session:
        return JSONResponse(jobs.get(session, job_id).problem)


@router.get("/{job_id}/result", response_model=Result, dependencies=[HEAVY])
def get_job_result(job_id: UUID, database: Store) -> Response:
    """The best result so far. Until there is a schedule, its status is `unknown`."""
    with database.transaction() as session:
        return JSONResponse(jobs.result(session, job_id))


@router.get(
    "/{job_id}/events",
    response_class=Response,
    responses={
        200: {"content": {"text/event-stream": {"schema": _EVENT}}},
        204: {"description": "The job has ended, and you have had its last event."},
    },
)
def stream_job_events(job_id: UUID, servers: Servers, admission: Admission, after: LastEventId = 0) -> Response:
    """Server-sent events, from the start or after `Last-Event-ID`. The stream ends when the job does.

    It also ends within seconds if the key is revoked or the sign-in ends.
    """
    with servers.database.transaction() as session:
        job = jobs.get(session, job_id)
    if job.state in jobs.ENDED and after >= job.last_event:
        return Response(status_code=204)

    async def stream() -> AsyncIterator[ServerSentEvent]:
        async for event in servers.listeners.follow(job_id, after, admission):
            yield ServerSentEvent(JobEvent.model_validate(event).model_dump_json(), id=str(event.number), sep="\n")

    return EventSourceResponse(stream(), sep="\n")


@router.post("/{job_id}/stop", response_model=Job)
def stop_job(job_id: UUID, servers: Servers) -> object:
    """Stop the job and keep its best schedule. A running job reaches `stopped` a moment later."""
    return submitting.stop(servers.database, servers.broker, job_id)


@router.post("/{job_id}/edits", status_code=201, response_model=Job, openapi_extra=accepts(Edit))
def save_edited_schedule(job_id: UUID, database: Store, caller: Authenticated, body: Body) -> object:
    """Store a schedule that was edited by hand as a finished job, if the checker passes it."""
    with database.transaction() as session:
        return store_edit(session, job_id, parsed(Edit, body), caller.label)


@router.post("/{job_id}/retry", status_code=202, response_model=Job, dependencies=[HEAVY])
def retry_job(job_id: UUID, servers: Servers, caller: Authenticated, key: IdempotencyKey = None) -> object:
    """Queue a new job with the problem and the settings of one that has ended."""
    return servers.intake.retry(job_id, caller.label, key)
