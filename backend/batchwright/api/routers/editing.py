"""Work on a job's schedule by hand. Nothing here is stored: the caller keeps the draft, and sends it each time."""

from typing import Annotated, TypeVar
from uuid import UUID

from fastapi import APIRouter, HTTPException
from pydantic import Field

from batchwright.api.dependencies import Body, Paging, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.routers.operations import solved_job
from batchwright.api.schemas import Page, Schema
from batchwright.api.turns import HEAVY
from batchwright.charts.bars import Gantt
from batchwright.charts.gantt import gantt_of
from batchwright.model import limits
from batchwright.model.checker.objectives import objective_of
from batchwright.model.fields import Amount, Document, Name, Number
from batchwright.model.operations import Operation, OperationId
from batchwright.model.recipes import Order, RecipeProblem
from batchwright.model.report import report_on
from batchwright.model.result import Report
from batchwright.model.validation import Problem, parse_problem
from batchwright.model.whole_seconds import Exact, exactly
from batchwright.planning import editing
from batchwright.store import jobs

router = APIRouter(prefix="/jobs/{job_id}", tags=["editing"])


class DraftRequest(Document):
    """`operations` are the job's by default. What starts before `now` or is `pinned` stays where it is."""

    operations: Annotated[list[Operation], Field(max_length=limits.LISTED_OPERATIONS)] | None = None
    now: Amount = 0
    pinned: list[OperationId] = Field([], max_length=limits.LISTED_OPERATIONS)


R = TypeVar("R", bound=DraftRequest)


class ReasonsRequest(DraftRequest):
    operation: OperationId


class MoveRequest(ReasonsRequest):
    unit: Name
    start: Amount
    repair: bool = Field(
        True, description="Whether other batches may change units and order, where that disturbs the schedule less."
    )


class RevisionRequest(DraftRequest):
    breakdowns: Annotated[list[editing.Breakdown], Field(max_length=1000)] = []
    orders: list[Order] = Field([], max_length=limits.ORDERS, description="Rush orders, which are added to the job's.")
    failed: list[OperationId] = Field(
        [],
        max_length=limits.LISTED_OPERATIONS,
        description="Operations whose batches are lost, and are to be made again.",
    )


class Moved(Schema):
    operations: list[Operation]
    objective: Number
    report: Report
    gantt: Gantt
    changes: list[editing.Change]


class Revision(Schema):
    problem: RecipeProblem
    notes: list[str] = Field(description="What becomes of the batches and pins that a breakdown meets.")


class ChangePage(Page[editing.Change]):
    pass


def _listed(job_id: UUID, database: Store) -> tuple[Problem, list[Operation]]:
    problem, result = solved_job(job_id, database)
    if result.operations is None or not isinstance(problem, RecipeProblem):
        raise HTTPException(409, "This needs a result that lists the operations of recipes.")
    return problem, result.recipe_operations


def _draft(job_id: UUID, database: Store, request: R) -> tuple[editing.Draft, R, Exact[RecipeProblem]]:
    """The draft and the request in a unit in which their times are exact, and the way back from it."""
    if request.operations is None:
        problem, operations = _listed(job_id, database)
    else:
        with database.transaction() as session:
            document = jobs.get(session, job_id).problem
        # The draft takes the earlier schedule's place, so that need not be read.
        problem, operations = (
            parse_problem({k: v for k, v in document.items() if k != "reschedule"}),
            request.operations,
        )
    if not isinstance(problem, RecipeProblem):
        raise HTTPException(409, "A mix problem has no recipes.")
    exact = exactly(problem, operations)
    request = exact.there(request)
    return editing.Draft(exact.problem, exact.there(operations), request.now, request.pinned), request, exact


@router.post("/draft/move", openapi_extra=accepts(MoveRequest))
def move_operation(job_id: UUID, database: Store, body: Body) -> Moved:
    """Give an operation this unit and start, and fit the rest around it. 409 names the rule that stands in the way."""
    draft, request, exact = _draft(job_id, database, parsed(MoveRequest, body))
    try:
        layout = editing.moved(draft, request.operation, request.unit, request.start, repairs=request.repair)
    except editing.MoveRefused as refusal:
        raise HTTPException(409, str(refusal)) from None
    operations = [placed.operation for placed in layout.placed.values()]
    moved = Moved(
        operations=operations,
        objective=objective_of(layout),
        report=report_on(layout),
        gantt=gantt_of(layout),
        changes=editing.changes_between(draft.operations, operations),
    )
    return exact.back(moved)


@router.post("/draft/reasons", openapi_extra=accepts(ReasonsRequest))
def explain_start(job_id: UUID, database: Store, body: Body) -> list[editing.Reason]:
    """The chain of causes that holds an operation's start back, nearest first."""
    draft, request, exact = _draft(job_id, database, parsed(ReasonsRequest, body))
    return exact.back(editing.reasons_for_start(draft, request.operation))


@router.post("/draft/revision", openapi_extra=accepts(RevisionRequest))
def revise_problem(job_id: UUID, database: Store, body: Body) -> Revision:
    """The problem that reschedules the draft. Submit it as a job, with this one as its `parent_id`."""
    draft, request, exact = _draft(job_id, database, parsed(RevisionRequest, body))
    problem, notes, _ = editing.revised(draft, request.breakdowns, request.orders, request.failed)
    return Revision(problem=exact.back(problem), notes=notes)


@router.get("/changes", response_model=ChangePage, dependencies=[HEAVY])
def list_changes(job_id: UUID, since: UUID, database: Store, page: Paging) -> object:
    """The operations whose unit or start differs from that in the job `since`."""
    changes = editing.changes_between(_listed(since, database)[1], _listed(job_id, database)[1])
    return {"items": changes[page.offset : page.offset + page.limit], "total": len(changes)}
