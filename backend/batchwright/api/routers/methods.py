"""Which methods fit a problem, and why the others do not."""

from uuid import UUID

from fastapi import APIRouter

from batchwright.api.dependencies import Body, Store
from batchwright.api.openapi import accepts
from batchwright.api.schemas import MethodFit
from batchwright.api.turns import HEAVY
from batchwright.model.mix import MixProblem
from batchwright.model.recipes import RecipeProblem
from batchwright.model.validation import parse_problem
from batchwright.solvers.catalogue import fits
from batchwright.store import plans

router = APIRouter(tags=["methods"])


@router.get("/plants/{plant_id}/plans/{plan_id}/methods", response_model=list[MethodFit], dependencies=[HEAVY])
def list_plan_methods(plant_id: UUID, plan_id: UUID, database: Store) -> object:
    with database.transaction() as session:
        problem = plans.problem(session, plant_id, plan_id)
    return fits(parse_problem(problem))


@router.post("/methods", response_model=list[MethodFit], openapi_extra=accepts(RecipeProblem, MixProblem))
def list_problem_methods(body: Body) -> object:
    return fits(parse_problem(body))
