"""The audit log, and each plant's part of it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Depends, Query
from pydantic import AwareDatetime, Field

from batchwright.api.dependencies import Filter, Paging, Store
from batchwright.api.schemas import Page, Schema
from batchwright.store import audit, plants

router = APIRouter(tags=["plants"])
administration_router = APIRouter(tags=["monitoring"])


class AuditDetail(Schema):
    """One value of one thing. A thing that was added has no `field`, and all its values in `new`."""

    verb: str
    thing: str
    field: str | None
    old: str | None
    new: str | None


class AuditEntry(Schema):
    id: UUID
    created_at: datetime
    actor: str
    action: str = Field(description="The id of the API's operation, or the command.")
    target: str = Field(description="The request's path.")
    plant_id: UUID | None
    plant_name: str | None = Field(description="The plant's name at the time.")
    changes: list[str] = Field(description="A summary, without values.")
    details: list[AuditDetail]
    details_left_out: int


@dataclass
class _Filters:
    actor: Filter = None
    search: Filter = None
    since: Annotated[AwareDatetime | None, Query(description="The earliest instant.")] = None
    until: Annotated[AwareDatetime | None, Query(description="The first instant that is left out.")] = None


Filters = Annotated[_Filters, Depends()]


@administration_router.get("/audit", response_model=Page[AuditEntry])
def list_audit_entries(database: Store, window: Paging, filters: Filters, plant_id: UUID | None = None) -> object:
    """Who changed what, newest first."""
    with database.transaction() as session:
        return audit.listed(session, window, plant_id=plant_id, **vars(filters))


@router.get("/plants/{plant_id}/history", response_model=Page[AuditEntry])
def list_plant_history(plant_id: UUID, database: Store, window: Paging, filters: Filters) -> object:
    """Who changed what in a plant, its plans and its jobs, newest first."""
    with database.transaction() as session:
        return audit.listed(session, window, plant_id=plants.get(session, plant_id).id, **vars(filters))
