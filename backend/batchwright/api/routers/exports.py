"""Files out: workbooks of problems, and handouts of schedules."""

import re
from typing import Any
from urllib.parse import quote
from uuid import UUID

from fastapi import APIRouter, Response

from batchwright.api.dependencies import Store
from batchwright.api.routers.operations import Period, Solved
from batchwright.api.schemas import Kind
from batchwright.api.turns import HEAVY
from batchwright.formats.sheets.writing import problem_workbook, template_workbook
from batchwright.handouts.catalogue import HANDOUTS, WORKBOOK, Suffix
from batchwright.handouts.excerpt import excerpt_of
from batchwright.handouts.report import POLICY
from batchwright.model.validation import parse_problem
from batchwright.store import plans

router = APIRouter(tags=["export"])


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


@router.get("/jobs/{job_id}/export", **_gives(*(handout.media_type for handout in HANDOUTS.values())))
def export_schedule(solved: Solved, period: Period, format: Suffix = "xlsx", inline: bool = False) -> Response:
    """The best schedule so far, as dispatch lists, a report or a picture. The file says what it has no room for."""
    handout = HANDOUTS[format]
    excerpt = excerpt_of(*solved, handout.most_operations, *period)
    return _file(handout.write(excerpt), handout.media_type, f"{excerpt.problem.name} schedule", format, inline)


def _file(content: bytes, media_type: str, name: str, suffix: str, inline: bool = False) -> Response:
    stem = " ".join(re.sub(r"[^\w,()-]", " ", name)[-100:].split()).lstrip("-") or "plan"
    plain = re.sub(r"[^\w ()-]", "_", stem, flags=re.ASCII)
    names = f"filename=\"{plain}.{suffix}\"; filename*=UTF-8''{quote(stem)}.{suffix}"
    headers = {
        "Content-Disposition": f"{'inline' if inline else 'attachment'}; {names}",
        "Content-Security-Policy": f"{POLICY}; frame-ancestors 'self'",
    }
    return Response(content, headers=headers, media_type=media_type)
