"""Files out: workbooks of problems, and handouts of schedules."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any
from urllib.parse import quote
from uuid import UUID

from fastapi import APIRouter, Depends, Query, Response

from batchwright.api.dependencies import Store
from batchwright.api.routers.operations import Period, Solved
from batchwright.api.schemas import Kind
from batchwright.api.turns import HEAVY
from batchwright.formats.sheets.writing import problem_workbook, template_workbook
from batchwright.handouts.catalogue import HANDOUTS, WORKBOOK, Suffix
from batchwright.handouts.choices import ExportChoices, choices_of, file_name, known_vessels, window_of_days
from batchwright.handouts.editions import edition_of
from batchwright.handouts.excerpt import Edition, excerpt_of
from batchwright.handouts.report import POLICY
from batchwright.model.result import Result
from batchwright.model.validation import Problem, parse_problem, parse_result
from batchwright.store import jobs, plans, publications

router = APIRouter(tags=["export"])
_LONGEST_NAME = 160


def _gives(*media_types: str) -> dict[str, Any]:
    content = {media_type: {"schema": {"type": "string", "format": "binary"}} for media_type in media_types}
    return {"response_class": Response, "responses": {200: {"description": "The file.", "content": content}}}


@router.get("/template", dependencies=[HEAVY], **_gives(WORKBOOK))
def get_template(kind: Kind = "recipes") -> Response:
    """An empty workbook, with a sheet for each table."""
    return _file(template_workbook(kind), WORKBOOK, f"Batchwright {kind} template", "xlsx")


@router.get("/plants/{plant_id}/plans/{plan_id}/workbook", dependencies=[HEAVY], **_gives(WORKBOOK))
def get_plan_workbook(plant_id: UUID, plan_id: UUID, database: Store) -> Response:
    """The plant and the plan as a workbook, which imports as the same problem."""
    with database.transaction() as session:
        document = plans.problem(session, plant_id, plan_id)
    problem = parse_problem(document)
    return _file(problem_workbook(problem), WORKBOOK, problem.name, "xlsx")


@dataclass(frozen=True)
class Wanted:
    """The part of a schedule to hand out, and how."""

    period: Period
    format: Suffix = "xlsx"
    inline: bool = False
    first_day: Annotated[date | None, Query(description="On the plant's clocks.")] = None
    last_day: Annotated[date | None, Query(description="This day is included.")] = None
    unit: Annotated[list[str] | None, Query(description="A unit or tank. Repeat it for several.")] = None


_HANDOUT = _gives(*(handout.media_type for handout in HANDOUTS.values()))


@router.get("/jobs/{job_id}/export", **_HANDOUT)
def export_schedule(job_id: UUID, solved: Solved, database: Store, wanted: Annotated[Wanted, Depends()]) -> Response:
    """The best schedule so far, as dispatch lists, a report or a picture. The file says what it has no room for."""
    with database.transaction() as session:
        edition = edition_of(session, jobs.get(session, job_id), *solved)
    return _handout(*solved, edition, wanted)


@router.get("/jobs/{job_id}/export/choices")
def get_export_choices(job_id: UUID, solved: Solved, database: Store) -> ExportChoices:
    """The days and vessels that a handout can be limited to, and how it will be stamped."""
    with database.transaction() as session:
        edition = edition_of(session, jobs.get(session, job_id), *solved)
    return choices_of(*solved, edition)


@router.get("/publications/{publication_id}/export", dependencies=[HEAVY], **_HANDOUT)
def export_publication(publication_id: UUID, database: Store, wanted: Annotated[Wanted, Depends()]) -> Response:
    """The same for a published schedule."""
    with database.transaction() as session:
        frozen = publications.get(session, publication_id)
        problem = parse_problem(frozen.problem)
        result = parse_result(frozen.result)
        edition = edition_of(session, frozen, problem, result)
    return _handout(problem, result, edition, wanted)


def _handout(problem: Problem, result: Result, edition: Edition, wanted: Wanted) -> Response:
    handout = HANDOUTS[wanted.format]
    vessels = known_vessels(problem, wanted.unit or ())
    since, until = window_of_days(problem, result, wanted.first_day, wanted.last_day)
    start = max(since, wanted.period[0])
    end = min(until, wanted.period[1])
    excerpt = excerpt_of(problem, result, handout.most_operations, start, end, vessels, edition)
    name = file_name(problem, edition, (wanted.first_day, wanted.last_day), vessels)
    return _file(handout.write(excerpt), handout.media_type, name, wanted.format, wanted.inline)


def _file(content: bytes, media_type: str, name: str, suffix: str, inline: bool = False) -> Response:
    stem = " ".join(re.sub(r"[^\w,()-]", " ", name)[-_LONGEST_NAME:].split()).lstrip("-") or "plan"
    plain = re.sub(r"[^\w ,()-]", "_", stem, flags=re.ASCII)
    names = f"filename=\"{plain}.{suffix}\"; filename*=UTF-8''{quote(stem)}.{suffix}"
    headers = {
        "Content-Disposition": f"{'inline' if inline else 'attachment'}; {names}",
        "Content-Security-Policy": f"{POLICY}; frame-ancestors 'self'",
    }
    return Response(content, headers=headers, media_type=media_type)
