"""What an MES fetches: a schedule by order and in dates, as JSON or as B2MML."""

from datetime import datetime
from typing import Annotated, Any
from uuid import UUID
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Depends, Query, Response

from batchwright.api.dependencies import Paging, Store
from batchwright.api.routers.operations import Solved
from batchwright.api.schemas import Page
from batchwright.api.turns import HEAVY
from batchwright.formats.b2mml.writing import work_schedule
from batchwright.model import limits
from batchwright.model.dates import instant
from batchwright.model.execution.dispatch import Dispatch, Dispatched
from batchwright.model.faults import BadInput, Fault
from batchwright.model.validation import parse_problem, parse_result
from batchwright.store import jobs, publications
from batchwright.store.errors import Conflict

router = APIRouter(tags=["dispatch"])
_XML: dict[int | str, dict[str, Any]] = {200: {"content": {"application/xml": {"schema": {"type": "string"}}}}}


async def _start(
    start: Annotated[str | None, Query(description="The date of time 0, for a problem that has none.")] = None,
) -> datetime | None:
    try:
        return None if start is None else instant(start, ZoneInfo("UTC"))
    except ValueError as error:
        raise BadInput([Fault((), str(error), "query start")]) from None


Start = Annotated[datetime | None, Depends(_start)]


def _of_job(job_id: UUID, solved: Solved, database: Store, start: Start) -> Dispatch:
    with database.transaction() as session:
        return Dispatch(*solved, jobs.get(session, job_id).origins, start)


def _of_publication(publication_id: UUID, database: Store, start: Start, _turn: Annotated[bytes, HEAVY]) -> Dispatch:
    with database.transaction() as session:
        frozen = publications.get(session, publication_id)
        problem, result, origins = frozen.problem, frozen.result, frozen.origins
    return Dispatch(parse_problem(problem), parse_result(result), origins, start)


OfJob = Annotated[Dispatch, Depends(_of_job)]
OfPublication = Annotated[Dispatch, Depends(_of_publication)]


@router.get("/publications/{publication_id}/dispatch")
def get_publication_dispatch(dispatch: OfPublication, window: Paging) -> Page[Dispatched]:
    """The operations by start, each with its order's id and its dates."""
    return Page(items=dispatch.operations(window.offset, window.limit), total=dispatch.total)


@router.get("/jobs/{job_id}/dispatch")
def get_job_dispatch(dispatch: OfJob, window: Paging) -> Page[Dispatched]:
    """The same for a job's best schedule so far."""
    return get_publication_dispatch(dispatch, window)


@router.get("/publications/{publication_id}/b2mml", response_class=Response, responses=_XML)
def get_publication_b2mml(publication_id: UUID, dispatch: OfPublication, database: Store) -> Response:
    """A B2MML WorkSchedule in the state Released."""
    with database.transaction() as session:
        published = publications.get(session, publication_id).created_at
    return _message(dispatch, publication_id, published)


@router.get("/jobs/{job_id}/b2mml", response_class=Response, responses=_XML)
def get_job_b2mml(job_id: UUID, dispatch: OfJob) -> Response:
    """A B2MML WorkSchedule in the state Forecast."""
    return _message(dispatch, job_id, None)


def _message(dispatch: Dispatch, schedule_id: UUID, published: datetime | None) -> Response:
    if dispatch.origin is None:
        raise Conflict("B2MML needs dates. Give the plan a start date, or add ?start=2027-03-01T06:00Z to the address.")
    if not 0 < dispatch.total <= limits.LISTED_OPERATIONS:
        raise Conflict(f"A WorkSchedule holds from 1 to {limits.LISTED_OPERATIONS:,} operations.")
    headers = {"Content-Disposition": f'attachment; filename="work-schedule-{schedule_id}.xml"'}
    return Response(work_schedule(dispatch, str(schedule_id), published), headers=headers, media_type="application/xml")
