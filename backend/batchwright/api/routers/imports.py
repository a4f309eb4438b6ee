"""Files in: JSON, a workbook, CSV or a benchmark file. An import saves all of a file, or nothing."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal
from uuid import UUID

from fastapi import APIRouter, Depends, Query
from sqlalchemy.orm import Session

from batchwright.api.dependencies import Content, Store, Version
from batchwright.api.openapi import accepts
from batchwright.api.previews import Preview, preview_of
from batchwright.api.routers.plants import imported
from batchwright.api.schemas import Imported
from batchwright.formats.files import Reading, parse_answers, read_file
from batchwright.formats.joining import Target
from batchwright.model.mix import MixProblem
from batchwright.model.recipes import RecipeProblem
from batchwright.store import contents, plans, plants

router = APIRouter(tags=["import"])
preview_router = APIRouter(tags=["import"])

_FILE: dict[str, Any] = accepts(RecipeProblem, MixProblem)
_FILE["requestBody"]["content"]["application/octet-stream"] = {"schema": {"type": "string", "format": "binary"}}


@dataclass
class _Upload:
    content: Content
    file_name: Annotated[str, Query(max_length=1000, description="Names the plan, and tells .fjs files.")] = ""
    answer: Annotated[list[str] | None, Query(description="TOPIC=ANSWER, such as dates=day-first.")] = None

    def read(self, target: Target) -> Reading:
        return read_file(self.content, self.file_name, target, parse_answers(self.answer or ()))


Upload = Annotated[_Upload, Depends()]
Orders = Annotated[Literal["replace", "add"], Query(description="What the file's orders do to the plan's.")]


@preview_router.post("/import-preview", openapi_extra=_FILE)
def preview_import(
    database: Store,
    upload: Upload,
    plant_id: UUID | None = None,
    plan_id: UUID | None = None,
    orders: Orders = "replace",
) -> Preview:
    """What importing a file would give, with every error and question. Nothing is stored."""
    stored = {}
    with database.transaction() as session:
        if plant_id := plant_id or (plan_id and plans.plant_of(session, plan_id)):
            plant = plants.get(session, plant_id, "read")
            stored = contents.target(session, plant, plans.get(session, plant_id, plan_id) if plan_id else None)
    return preview_of(upload.read(Target(stored, orders == "add")), stored)


@router.post("/plants/import", status_code=201, openapi_extra=_FILE)
def import_problem(database: Store, upload: Upload) -> Imported:
    """Store a file as a new plant with one plan."""
    return imported(database, upload.read(Target()).accepted())


@router.post("/plants/{plant_id}/import", status_code=201, openapi_extra=_FILE)
def import_into_plant(plant_id: UUID, database: Store, upload: Upload) -> Imported:
    """Store a file as a new plan. Its units, tanks and recipes replace those of the same name; the others stay."""
    with database.transaction() as session:
        return _absorbed(session, upload, plant_id)


@router.post("/plants/{plant_id}/plans/{plan_id}/import", openapi_extra=_FILE)
def import_into_plan(
    plant_id: UUID, plan_id: UUID, database: Store, version: Version, upload: Upload, orders: Orders = "replace"
) -> Imported:
    """As an import into the plant, but the orders and the rules go into this plan."""
    with database.transaction() as session:
        return _absorbed(session, upload, plant_id, plan_id, version, orders == "add")


def _absorbed(
    session: Session,
    upload: _Upload,
    plant_id: UUID,
    plan_id: UUID | None = None,
    version: int | None = None,
    keeps_orders: bool = False,
) -> Imported:
    plant = plants.get(session, plant_id, "write")
    plan = plans.get(session, plant_id, plan_id) if plan_id else None
    if plan:
        plants.expect_version(plan, version)
    problem = upload.read(Target(contents.target(session, plant, plan), keeps_orders)).accepted()
    return Imported.model_validate({"plant": plant, "plan": contents.absorb(session, plant, plan, problem)})
