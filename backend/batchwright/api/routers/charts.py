"""What the browser app draws."""

from uuid import UUID

from fastapi import APIRouter, HTTPException

from batchwright.api.dependencies import Body, Store
from batchwright.api.openapi import accepts
from batchwright.api.routers.operations import Period, Solved
from batchwright.charts.bars import Gantt
from batchwright.charts.campaign_times import TimedCampaign, timed_campaigns
from batchwright.charts.gantt import schedule_gantt
from batchwright.charts.line_gantt import line_gantt_of
from batchwright.charts.mix_gantt import mix_gantt_of
from batchwright.charts.recipe_graph import recipe_graph
from batchwright.charts.schedule_graph import schedule_graph
from batchwright.charts.sgraph import SGraph
from batchwright.model import limits
from batchwright.model.checker.layout import Layout
from batchwright.model.mix import MixProblem
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.validation import parse_problem
from batchwright.model.whole_seconds import exactly
from batchwright.model.window import operations_in_window
from batchwright.store import jobs

router = APIRouter(tags=["charts"])


@router.get("/jobs/{job_id}/charts/gantt")
def get_gantt(job_id: UUID, solved: Solved, period: Period, database: Store) -> Gantt:
    """The bars of the best schedule so far. `start` and `end` apply to a result that lists only its campaigns."""
    problem, result = solved
    if isinstance(problem, MixProblem):
        return mix_gantt_of(problem, [each for each in result.operations or () if isinstance(each, MixOperation)])
    if result.operations is not None:
        with database.transaction() as session:
            origins = jobs.get(session, job_id).origins
        return schedule_gantt(problem, result.recipe_operations, origins)
    if operations_in_window(problem, result, *period, limit=0).total > limits.LISTED_OPERATIONS:
        raise HTTPException(409, f"More than {limits.LISTED_OPERATIONS:,} operations lie in this window. Narrow it.")
    inside = operations_in_window(problem, result, *period).operations
    assert result.report is not None
    return line_gantt_of(problem, [each for each in inside if isinstance(each, Operation)], result.report.makespan)


@router.get("/jobs/{job_id}/charts/campaigns")
def get_campaigns(solved: Solved) -> list[TimedCampaign]:
    """The campaigns of a line, with their times. Any other schedule has none."""
    problem, result = solved
    return [] if isinstance(problem, MixProblem) else timed_campaigns(problem, result)


@router.get("/jobs/{job_id}/charts/schedule-graph")
def get_schedule_graph(solved: Solved) -> SGraph:
    """The S-graph of the best schedule so far."""
    problem, result = solved
    if isinstance(problem, MixProblem) or result.operations is None:
        raise HTTPException(409, "Only a result that lists the operations of recipes has an S-graph.")
    exact = exactly(problem, result.recipe_operations)
    return exact.back(schedule_graph(Layout(exact.problem, exact.there(result.recipe_operations))), also=["weight"])


@router.post("/charts/recipe-graph", openapi_extra=accepts(RecipeProblem))
def draw_recipe_graph(body: Body) -> SGraph:
    """The S-graph of a problem's recipes, with one batch of each product. Nothing is stored."""
    problem = parse_problem(body)
    if isinstance(problem, MixProblem):
        raise HTTPException(422, "A mix problem has no recipes.")
    return recipe_graph(problem)
