"""A job's schedule as a caller has changed it. Nothing of it is stored: the caller sends it each time."""

from typing import Annotated, TypeVar
from uuid import UUID

from fastapi import HTTPException
from pydantic import Field

from batchwright.api.routers.operations import solved_job
from batchwright.model import limits
from batchwright.model.fields import Amount, Document
from batchwright.model.operations import Operation, OperationId
from batchwright.model.recipes import RecipeProblem
from batchwright.model.validation import Problem, parse_problem
from batchwright.model.whole_seconds import Exact, exactly
from batchwright.planning.editing import Draft
from batchwright.store import jobs
from batchwright.store.database import Database


class DraftRequest(Document):
    """`operations` are the job's by default. What starts before `now` or is `pinned` stays where it is."""

    operations: Annotated[list[Operation], Field(max_length=limits.LISTED_OPERATIONS)] | None = None
    now: Amount = 0
    pinned: list[OperationId] = Field([], max_length=limits.LISTED_OPERATIONS)


R = TypeVar("R", bound=DraftRequest)


def listed_schedule(job_id: UUID, database: Database) -> tuple[Problem, list[Operation]]:
    """A job's problem and operations, or 409."""
    problem, result = solved_job(job_id, database)
    if result.operations is None or not isinstance(problem, RecipeProblem):
        raise HTTPException(409, "This needs a result that lists the operations of recipes.")
    return problem, result.recipe_operations


def draft_of(job_id: UUID, database: Database, request: R) -> tuple[Draft, R, Exact[RecipeProblem]]:
    """The draft and the request in a unit in which their times are exact, and the way back from it."""
    if request.operations is None:
        problem, operations = listed_schedule(job_id, database)
    else:
        with database.transaction() as session:
            document = jobs.get(session, job_id).problem
        problem = parse_problem(document)
        operations = request.operations
    if not isinstance(problem, RecipeProblem):
        raise HTTPException(409, "A mix problem has no recipes.")
    exact = exactly(problem, operations)
    request = exact.there(request)
    return Draft(exact.problem, exact.there(operations), request.now, request.pinned), request, exact
