"""What an MES fetches: a schedule by order and in dates, as JSON or as B2MML."""

import re
from dataclasses import dataclass
from datetime import datetime
from math import inf
from typing import Annotated, Any
from uuid import UUID
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Depends, Query, Response

from batchwright.api.dependencies import Filter, Paging, Store
from batchwright.api.routers.operations import Solved
from batchwright.api.schemas import Page
from batchwright.api.turns import HEAVY
from batchwright.formats.b2mml.writing import work_schedule
from batchwright.model import limits
from batchwright.model.calendars import SECONDS
from batchwright.model.dates import instant
from batchwright.model.execution.dispatch import Dispatch, Dispatched, Lister, Selection
from batchwright.model.faults import BadInput, Fault
from batchwright.model.validation import parse_problem, parse_result
from batchwright.store import jobs, progress, publications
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


@dataclass(frozen=True)
class Wanted:
    """The filters of a dispatch list, as they were written."""

    since: str | None
    until: str | None
    unit: str | None

    def selection(self, lister: Lister) -> Selection:
        """The filters by this clock."""
        since = -inf if self.since is None else time_in_query(lister, "since", self.since)
        until = inf if self.until is None else time_in_query(lister, "until", self.until)
        return Selection(since, until, self.unit)


def time_in_query(lister: Lister, key: str, text: str) -> float:
    """A query's number or date as a time of the problem."""
    try:
        if re.fullmatch(r"-?\d{1,9}(\.\d+)?", text, re.ASCII):
            return float(text)
        if lister.origin is None:
            raise ValueError('must be a number, as the plan has no "start" date')
        zone = ZoneInfo(getattr(lister.problem, "time_zone", None) or "UTC")
        # In an address, the plus of an offset stands for a space.
        date = instant(re.sub(r"(?<=:\d\d) (?=\d\d:?\d\d$)", "+", text), zone)
    except ValueError as error:
        raise BadInput([Fault((), str(error), f"query {key}")]) from None
    return round((date - lister.origin).total_seconds() / SECONDS[lister.problem.time_unit], 6)


async def _wanted(
    since: Annotated[
        Filter, Query(description="Only what holds a vessel after this date, or time of the plan.")
    ] = None,
    until: Annotated[Filter, Query(description="Only what starts before this date, or time of the plan.")] = None,
    unit: Annotated[Filter, Query(description="Only what is in this unit or tank.")] = None,
) -> Wanted:
    return Wanted(since, until, unit)


Filters = Annotated[Wanted, Depends(_wanted)]


def _of_job(job_id: UUID, solved: Solved, database: Store, start: Start, wanted: Filters) -> Dispatch:
    problem, result = solved
    with database.transaction() as session:
        job = jobs.get(session, job_id)
        origins = job.origins
        known = progress.of(session, job, problem)
    return Dispatch(problem, result, origins, start, known, wanted.selection(Lister(problem, start)))


def _of_publication(
    publication_id: UUID, database: Store, start: Start, wanted: Filters, _turn: Annotated[bytes, HEAVY]
) -> Dispatch:
    with database.transaction() as session:
        frozen = publications.get(session, publication_id)
        problem = parse_problem(frozen.problem)
        result = frozen.result
        origins = frozen.origins
        known = progress.of(session, frozen, problem)
    return Dispatch(problem, parse_result(result), origins, start, known, wanted.selection(Lister(problem, start)))


OfJob = Annotated[Dispatch, Depends(_of_job)]
OfPublication = Annotated[Dispatch, Depends(_of_publication)]


@router.get("/publications/{publication_id}/dispatch")
def get_publication_dispatch(dispatch: OfPublication, window: Paging) -> Page[Dispatched]:
    """The operations by start, with their orders' ids, dates and states. Recently finished work is among them."""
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
