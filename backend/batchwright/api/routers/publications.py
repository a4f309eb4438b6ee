"""Published schedules."""

from datetime import datetime
from uuid import UUID

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from batchwright.api.access import Authenticated
from batchwright.api.dependencies import Body, Paging, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Kind, Page, Schema
from batchwright.api.turns import HEAVY
from batchwright.model.fields import Document, Flag, Number, Title
from batchwright.model.result import Result, Status
from batchwright.model.validation import Problem
from batchwright.store import publications

router = APIRouter(tags=["publications"])


class PublishRequest(Document):
    job_id: UUID
    comment: Title = ""
    confirm: Flag = Field(False, description="Publish it even if orders or reports have changed since it was made.")


class Publication(Schema):
    id: UUID
    plant_id: UUID
    plant_name: str
    number: int = Field(description="Counts a plant's publications from 1. The highest is the current one.")
    plan_id: UUID | None
    job_id: UUID
    name: str
    kind: Kind
    status: Status
    objective: Number
    comment: str
    published_by: str
    created_at: datetime


@router.post(
    "/plants/{plant_id}/publication", status_code=201, response_model=Publication, openapi_extra=accepts(PublishRequest)
)
def publish_schedule(plant_id: UUID, database: Store, caller: Authenticated, body: Body) -> object:
    """Make the schedule of a job that has ended the plant's current one."""
    request = parsed(PublishRequest, body)
    with database.transaction() as session:
        return publications.publish(session, plant_id, request.job_id, request.comment, caller.label, request.confirm)


@router.get("/plants/{plant_id}/publication", response_model=Publication)
def get_current_publication(plant_id: UUID, database: Store) -> object:
    """404 until a schedule is published."""
    with database.transaction() as session:
        return publications.current(session, plant_id)


@router.get("/publications", response_model=Page[Publication])
def list_publications(
    database: Store, window: Paging, plant_id: UUID | None = None, job_id: UUID | None = None
) -> object:
    """Newest first. Those of a deleted plant stay."""
    with database.transaction() as session:
        return publications.listed(session, window, plant_id, job_id)


@router.get("/publications/{publication_id}", response_model=Publication)
def get_publication(publication_id: UUID, database: Store) -> object:
    with database.transaction() as session:
        return publications.get(session, publication_id)


@router.get("/publications/{publication_id}/problem", response_model=Problem, dependencies=[HEAVY])
def get_publication_problem(publication_id: UUID, database: Store) -> Response:
    with database.transaction() as session:
        return JSONResponse(publications.get(session, publication_id).problem)


@router.get("/publications/{publication_id}/result", response_model=Result, dependencies=[HEAVY])
def get_publication_result(publication_id: UUID, database: Store) -> Response:
    with database.transaction() as session:
        return JSONResponse(publications.get(session, publication_id).result)
