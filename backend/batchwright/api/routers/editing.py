"""Work on a job's schedule by hand. Nothing here is stored: the caller keeps the draft, and sends it each time."""

import gc
from functools import cache
from uuid import UUID

from fastapi import APIRouter, HTTPException
from pydantic import Field

from batchwright.api.dependencies import Body, Paging, Store, parsed
from batchwright.api.drafts import DraftRequest, draft_of, listed_schedule
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Page, Schema
from batchwright.api.turns import HEAVY
from batchwright.charts.bars import Gantt
from batchwright.charts.gantt import gantt_of
from batchwright.model.checker.breaches import breaches_in
from batchwright.model.checker.layout import Layout
from batchwright.model.checker.objectives import objective_of
from batchwright.model.fields import Amount, Name, Number
from batchwright.model.operations import Operation, OperationId
from batchwright.model.recipes import RecipeProblem
from batchwright.model.report import report_on
from batchwright.model.result import Breach, Report
from batchwright.planning import editing
from batchwright.store import jobs

router = APIRouter(prefix="/jobs/{job_id}", tags=["editing"])


class ReasonsRequest(DraftRequest):
    operation: OperationId


class MoveRequest(ReasonsRequest):
    unit: Name
    start: Amount
    repair: bool = Field(
        True, description="Whether other batches may change units and order, where that disturbs the schedule less."
    )


class Drawn(Schema):
    objective: Number
    report: Report
    gantt: Gantt
    breaches: list[Breach]


class Moved(Drawn):
    operations: list[Operation]
    changes: list[editing.Change]


class ChangePage(Page[editing.Change]):
    pass


@cache
def _load_kernels() -> None:
    """Numba brings a great many objects that stay, and no later drag should wait for the collector to walk them."""
    editing.load_kernels()
    gc.collect()
    gc.freeze()


def _drawn(job_id: UUID, database: Store, layout: Layout) -> Drawn:
    with database.transaction() as session:
        origins = jobs.get(session, job_id).origins
    return Drawn(
        objective=objective_of(layout),
        report=report_on(layout),
        gantt=gantt_of(layout, origins),
        breaches=breaches_in(layout),
    )


@router.post("/draft/move", openapi_extra=accepts(MoveRequest))
def move_operation(job_id: UUID, database: Store, body: Body) -> Moved:
    """Give an operation this unit and start, and fit the rest around it. 409 names the rule that stands in the way."""
    _load_kernels()
    draft, request, exact = draft_of(job_id, database, parsed(MoveRequest, body))
    try:
        layout = editing.moved(draft, request.operation, request.unit, request.start, repairs=request.repair)
    except editing.MoveRefused as refusal:
        raise HTTPException(409, str(refusal)) from None
    operations = [placed.operation for placed in layout.placed.values()]
    changes = editing.changes_between(draft.operations, operations)
    return exact.back(
        Moved(**vars(_drawn(job_id, database, layout)), operations=operations, changes=changes), also={"size"}
    )


@router.post("/draft/view", openapi_extra=accepts(DraftRequest))
def draw_draft(job_id: UUID, database: Store, body: Body) -> Drawn:
    """The chart and the figures of a draft as it stands."""
    draft, _, exact = draft_of(job_id, database, parsed(DraftRequest, body))
    return exact.back(_drawn(job_id, database, draft.layout), also={"size"})


@router.post("/draft/reasons", openapi_extra=accepts(ReasonsRequest))
def explain_start(job_id: UUID, database: Store, body: Body) -> list[editing.Reason]:
    """The chain of causes that holds an operation's start back, nearest first."""
    draft, request, exact = draft_of(job_id, database, parsed(ReasonsRequest, body))
    return exact.back(editing.reasons_for_start(draft, request.operation))


def _scheduled(job_id: UUID, database: Store) -> editing.Scheduled:
    problem, operations = listed_schedule(job_id, database)
    assert isinstance(problem, RecipeProblem)
    with database.transaction() as session:
        return editing.Scheduled(problem, operations, jobs.get(session, job_id).origins)


@router.get("/changes", response_model=ChangePage, dependencies=[HEAVY])
def list_changes(job_id: UUID, since: UUID, database: Store, page: Paging) -> object:
    """The operations whose unit or start differs from that in the job `since`."""
    changes = editing.changes_across(_scheduled(since, database), _scheduled(job_id, database))
    return {"items": changes[page.offset : page.offset + page.limit], "total": len(changes)}
