"""Which methods fit a problem, and why the others do not."""

from collections.abc import Iterator
from uuid import UUID

from fastapi import APIRouter

from batchwright.api.dependencies import Body, Store
from batchwright.api.openapi import accepts
from batchwright.api.schemas import MethodFit, MethodOption
from batchwright.api.turns import HEAVY
from batchwright.model.fields import Document
from batchwright.model.mix import MixProblem
from batchwright.model.recipes import RecipeProblem
from batchwright.model.validation import Problem, parse_problem
from batchwright.solvers.catalogue import METHODS, fits
from batchwright.store import plans, plants, present

router = APIRouter(tags=["methods"])


@router.get("/plants/{plant_id}/plans/{plan_id}/methods", response_model=list[MethodFit], dependencies=[HEAVY])
def list_plan_methods(plant_id: UUID, plan_id: UUID, database: Store) -> object:
    with database.transaction() as session:
        plants.get(session, plant_id, "read")
        problem = present.problem_now(session, plans.get(session, plant_id, plan_id))
    return _fits(parse_problem(problem))


@router.post("/methods", response_model=list[MethodFit], openapi_extra=accepts(RecipeProblem, MixProblem))
def list_problem_methods(body: Body) -> object:
    return _fits(parse_problem(body))


def _fits(problem: Problem) -> list[MethodFit]:
    options = {method.name: method.options for method in METHODS[problem.kind]}
    return [
        MethodFit(method=fit.method, summary=fit.summary, refusal=fit.refusal, options=[*_listed(options[fit.method])])
        for fit in fits(problem)
    ]


def _listed(options: type[Document] | None) -> Iterator[MethodOption]:
    for name, schema in (options.model_json_schema()["properties"] if options else {}).items():
        yield MethodOption(
            name=name,
            description=schema.get("description", ""),
            default=schema.get("default"),
            choices=schema.get("enum", []),
            whole=any(form.get("type") == "integer" for form in schema.get("anyOf", [schema])),
        )
