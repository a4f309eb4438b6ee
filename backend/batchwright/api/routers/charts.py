"""What the browser app draws."""

from uuid import UUID

from fastapi import APIRouter, HTTPException

from batchwright.api.dependencies import Body, Store
from batchwright.api.openapi import accepts
from batchwright.charts.gantt import Gantt, gantt_of
from batchwright.charts.mix_gantt import mix_gantt_of
from batchwright.charts.recipe_graph import recipe_graph
from batchwright.charts.schedule_graph import schedule_graph
from batchwright.charts.sgraph import SGraph
from batchwright.model.checker.layout import Layout
from batchwright.model.mix import MixProblem
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem, parse_problem, parse_result
from batchwright.store import jobs
from batchwright.store.database import Database

router = APIRouter(tags=["charts"])


@router.get("/jobs/{job_id}/charts/gantt")
def get_gantt(job_id: UUID, database: Store) -> Gantt:
    """The bars of the best schedule so far."""
    problem, result = _solved(database, job_id)
    if isinstance(problem, MixProblem):
        return mix_gantt_of(problem, [batch for batch in result.operations or () if isinstance(batch, MixOperation)])
    return gantt_of(_layout(problem, result))


@router.get("/jobs/{job_id}/charts/schedule-graph")
def get_schedule_graph(job_id: UUID, database: Store) -> SGraph:
    """The S-graph of the best schedule so far."""
    problem, result = _solved(database, job_id)
    return schedule_graph(_layout(_with_recipes(problem), result))


@router.post("/charts/recipe-graph", openapi_extra=accepts(RecipeProblem))
def draw_recipe_graph(body: Body) -> SGraph:
    """The S-graph of a problem's recipes, with one batch of each product. Nothing is stored."""
    return recipe_graph(_with_recipes(parse_problem(body)))


def _solved(database: Database, job_id: UUID) -> tuple[Problem, Result]:
    with database.transaction() as session:
        problem, document = jobs.get(session, job_id).problem, jobs.result(session, job_id)
    result = parse_result(document)
    if not result.has_schedule:
        raise HTTPException(409, "The job has no schedule.")
    return parse_problem(problem), result


def _with_recipes(problem: Problem) -> RecipeProblem:
    if isinstance(problem, MixProblem):
        raise HTTPException(409, "A mix problem has no S-graph.")
    return problem


def _layout(problem: RecipeProblem, result: Result) -> Layout:
    return Layout(problem, [operation for operation in result.operations or () if isinstance(operation, Operation)])
