"""A result's operations, by window of time."""

from math import inf
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Depends, HTTPException, Query

from batchwright.api.dependencies import Paging, Store
from batchwright.api.schemas import Page
from batchwright.api.turns import HEAVY, drop_if_abandoned
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.result import Result
from batchwright.model.validation import Problem, parse_problem, parse_result
from batchwright.model.window import operations_in_window
from batchwright.store import jobs

router = APIRouter(tags=["jobs"])


class OperationPage(Page[Operation | MixOperation]):
    pass


def solved_job(job_id: UUID, database: Store) -> tuple[Problem, Result]:
    with database.transaction() as session:
        problem, document = jobs.get(session, job_id).problem, jobs.result(session, job_id)
    drop_if_abandoned()
    result = parse_result(document)
    if not result.has_schedule:
        raise HTTPException(409, "The job has no schedule.")
    drop_if_abandoned()
    parsed_problem = parse_problem(problem)
    drop_if_abandoned()
    return parsed_problem, result


def _solved_in_turn(job_id: UUID, database: Store, _turn: Annotated[bytes, HEAVY]) -> tuple[Problem, Result]:
    return solved_job(job_id, database)


async def _period(
    start: Annotated[float, Query(allow_inf_nan=False, description="In the problem's time unit.")] = 0,
    end: Annotated[float | None, Query(allow_inf_nan=False, description="By default, the schedule's end.")] = None,
) -> tuple[float, float]:
    return start, inf if end is None else end


Solved = Annotated[tuple[Problem, Result], Depends(_solved_in_turn)]
Period = Annotated[tuple[float, float], Depends(_period)]


@router.get("/jobs/{job_id}/operations", response_model=OperationPage)
def list_job_operations(solved: Solved, period: Period, page: Paging) -> object:
    """The operations of the best schedule so far that occupy a unit or a tank between `start` and `end`.

    This also serves a result that lists only its campaigns. A job with no schedule answers 409.
    """
    operations, total = operations_in_window(*solved, *period, page.offset, page.limit)
    return {"items": operations, "total": total}
