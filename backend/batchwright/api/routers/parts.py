"""A plant's units, tanks, changeovers and recipes, which all have the same routes."""

from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, Query, Response

from batchwright.api.dependencies import Body, Paging, Store, Version, tagged
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Page, StoredChangeover, StoredRecipe, StoredTank, StoredUnit
from batchwright.api.turns import HEAVY
from batchwright.store import parts
from batchwright.store.tables import Section

Position = Annotated[int | None, Query(ge=0, description="Where to put it in the list, from 0.")]


def _router(section: Section, stored: Any) -> APIRouter:
    noun = parts.NOUNS[section]
    router = APIRouter(prefix=f"/plants/{{plant_id}}/{noun}s", tags=[f"{noun}s"])
    takes = accepts(parts.MODELS[section])

    @router.get("", name=f"list_{noun}s", response_model=Page[stored])
    def list_parts(plant_id: UUID, database: Store, window: Paging) -> object:
        with database.transaction() as session:
            return parts.listed(session, plant_id, section, window)

    @router.post("", name=f"create_{noun}", status_code=201, response_model=stored, openapi_extra=takes)
    def create(plant_id: UUID, database: Store, body: Body, response: Response, position: Position = None) -> object:
        with database.transaction() as session:
            return tagged(response, parts.create(session, plant_id, section, body, position))

    @router.get("/{id}", name=f"get_{noun}", response_model=stored)
    def get(plant_id: UUID, id: UUID, database: Store, response: Response) -> object:
        with database.transaction() as session:
            return tagged(response, parts.get(session, plant_id, section, id))

    @router.put("/{id}", name=f"update_{noun}", response_model=stored, openapi_extra=takes)
    def update(
        plant_id: UUID,
        id: UUID,
        database: Store,
        version: Version,
        body: Body,
        response: Response,
        position: Position = None,
    ) -> object:
        with database.transaction() as session:
            return tagged(response, parts.update(session, plant_id, section, id, version, body, position))

    @router.delete("/{id}", name=f"delete_{noun}", status_code=204, dependencies=[HEAVY])
    def delete(plant_id: UUID, id: UUID, database: Store, version: Version) -> None:
        """One that is in use is refused with 409 and each place that uses it."""
        with database.transaction() as session:
            parts.delete(session, plant_id, section, id, version)

    return router


routers = [
    _router("units", StoredUnit),
    _router("tanks", StoredTank),
    _router("changeovers", StoredChangeover),
    _router("products", StoredRecipe),
]
