"""A plant's plans."""

from uuid import UUID

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from batchwright.api.dependencies import Body, Paging, Store, Version, parsed, tagged
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Imported, Page, ScenarioRequest, StoredPlan
from batchwright.api.turns import HEAVY
from batchwright.model.validation import Problem
from batchwright.store import plans
from batchwright.store.documents import MixPlan, RecipePlan

router = APIRouter(prefix="/plants/{plant_id}/plans", tags=["plans"])


@router.get("", response_model=Page[StoredPlan], dependencies=[HEAVY])
def list_plans(plant_id: UUID, database: Store, window: Paging) -> object:
    with database.transaction() as session:
        return plans.listed(session, plant_id, window)


@router.post("", status_code=201, response_model=StoredPlan, openapi_extra=accepts(RecipePlan, MixPlan))
def create_plan(plant_id: UUID, database: Store, body: Body, response: Response) -> object:
    with database.transaction() as session:
        return tagged(response, plans.create(session, plant_id, body))


@router.get("/{plan_id}", response_model=StoredPlan, dependencies=[HEAVY])
def get_plan(plant_id: UUID, plan_id: UUID, database: Store, response: Response) -> object:
    with database.transaction() as session:
        return tagged(response, plans.get(session, plant_id, plan_id))


@router.put("/{plan_id}", response_model=StoredPlan, openapi_extra=accepts(RecipePlan, MixPlan))
def update_plan(
    plant_id: UUID, plan_id: UUID, database: Store, version: Version, body: Body, response: Response
) -> object:
    with database.transaction() as session:
        return tagged(response, plans.update(session, plant_id, plan_id, version, body))


@router.delete("/{plan_id}", status_code=204)
def delete_plan(plant_id: UUID, plan_id: UUID, database: Store, version: Version) -> None:
    with database.transaction() as session:
        plans.delete(session, plant_id, plan_id, version)


@router.get("/{plan_id}/problem", response_model=Problem, dependencies=[HEAVY])
def get_plan_problem(plant_id: UUID, plan_id: UUID, database: Store) -> Response:
    """The plant and the plan as one problem document."""
    with database.transaction() as session:
        return JSONResponse(plans.problem(session, plant_id, plan_id))


@router.post("/{plan_id}/scenarios", status_code=201, response_model=Imported, openapi_extra=accepts(ScenarioRequest))
def create_scenario(plant_id: UUID, plan_id: UUID, database: Store, body: Body) -> object:
    """Copy the plant with this plan, to try a change. The copy remembers where it came from."""
    with database.transaction() as session:
        plant, plan = plans.copy_as_scenario(session, plant_id, plan_id, parsed(ScenarioRequest, body).name)
    return {"plant": plant, "plan": plan}
