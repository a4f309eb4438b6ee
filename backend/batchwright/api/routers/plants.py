"""Plants."""

from uuid import UUID

from fastapi import APIRouter, Response

from batchwright.api.dependencies import Body, Paging, Store, Version, parsed, tagged
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Imported, Page, PlantSettings, StoredPlant
from batchwright.model.validation import Problem
from batchwright.store import plants
from batchwright.store.database import Database

router = APIRouter(prefix="/plants", tags=["plants"])


@router.get("", response_model=Page[StoredPlant])
def list_plants(database: Store, window: Paging, origin_plant_id: UUID | None = None) -> object:
    """Newest first. `origin_plant_id` gives the scenarios that were copied from a plant."""
    with database.transaction() as session:
        return plants.listed(session, window, origin_plant_id)


@router.post("", status_code=201, response_model=StoredPlant, openapi_extra=accepts(PlantSettings))
def create_plant(database: Store, body: Body, response: Response) -> object:
    with database.transaction() as session:
        return tagged(response, plants.create(session, parsed(PlantSettings, body).document()))


@router.get("/{plant_id}", response_model=StoredPlant)
def get_plant(plant_id: UUID, database: Store, response: Response) -> object:
    with database.transaction() as session:
        return tagged(response, plants.get(session, plant_id))


@router.put("/{plant_id}", response_model=StoredPlant, openapi_extra=accepts(PlantSettings))
def update_plant(plant_id: UUID, database: Store, version: Version, body: Body, response: Response) -> object:
    with database.transaction() as session:
        return tagged(response, plants.update(session, plant_id, version, parsed(PlantSettings, body).document()))


@router.delete("/{plant_id}", status_code=204)
def delete_plant(plant_id: UUID, database: Store, version: Version) -> None:
    """Delete a plant with its parts and plans. Its jobs stay, with their problems and results."""
    with database.transaction() as session:
        plants.delete(session, plant_id, version)


def imported(database: Database, problem: Problem) -> Imported:
    with database.transaction() as session:
        plant, plan = plants.import_problem(session, problem)
    return Imported.model_validate({"plant": plant, "plan": plan})
