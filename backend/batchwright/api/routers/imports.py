"""Files in: JSON, a workbook, CSV or a benchmark file. An import saves all of a file, or nothing."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal
from uuid import UUID

from fastapi import APIRouter, Depends, Query
from pydantic import Field
from sqlalchemy.orm import Session

from batchwright.api.dependencies import Body, Content, Store, Version, parsed
from batchwright.api.import_progress import add_progress, begun_of
from batchwright.api.openapi import accepts
from batchwright.api.previews import Preview, preview_of
from batchwright.api.schemas import Imported
from batchwright.formats.files import Reading, parse_answers, read_file
from batchwright.formats.joining import Target
from batchwright.formats.sheets.grid import Question
from batchwright.formats.sheets.mappings import SavedMapping
from batchwright.model.faults import Fault
from batchwright.model.mix import MixProblem
from batchwright.model.recipes import RecipeProblem
from batchwright.model.validation import Problem
from batchwright.store import contents, import_mappings, log, plans, plants
from batchwright.store.tables import Plan, Plant

router = APIRouter(tags=["import"])
preview_router = APIRouter(tags=["import"])

_FILE: dict[str, Any] = accepts(RecipeProblem, MixProblem)
_FILE["requestBody"]["content"]["application/octet-stream"] = {"schema": {"type": "string", "format": "binary"}}


class ImportedFile(Imported):
    notes: list[str] = Field(description="What was left out, converted, assumed or replaced.")


@dataclass
class _Upload:
    content: Content
    file_name: Annotated[str, Query(max_length=1000, description="Names the plan, and tells .fjs files.")] = ""
    answer: Annotated[list[str] | None, Query(description="TOPIC=ANSWER, such as dates=day-first.")] = None
    time_zone: Annotated[str | None, Query(max_length=200, description="For a new plant, if its sheets name none.")] = (
        None
    )
    saved_mapping: Annotated[bool, Query(description="Whether the plant's saved mapping is used.")] = True

    def target(self, session: Session, plant: Plant, plan: Plan | None, like: UUID | None, orders: str) -> Target:
        """What the file goes into. A new plan has the rules of the plan that it is `like`, or else of the newest."""
        stored = contents.target(session, plant, plan)
        if plan is None:
            stored |= plans.rules(session, plant.id, like)
        mapping = import_mappings.get(session, plant.id) if self.saved_mapping else {}
        return Target(
            stored,
            keeps_orders=orders == "add",
            mapping=mapping,
            follows_clock=not log.has_state(session, plant.id),
            begun=begun_of(session, plant, stored),
        )

    def read(self, target: Target | None) -> Reading:
        """With no target, as a new plant."""
        answers = parse_answers(self.answer or ())
        return read_file(self.content, self.file_name, target or Target(time_zone=self.time_zone), answers)

    def read_into(self, session: Session, plant: Plant, plan: Plan | None, like: UUID | None, orders: str) -> Reading:
        """With what it means for the work that the plant has begun."""
        target = self.target(session, plant, plan, like, orders)
        reading = self.read(target)
        add_progress(session, plant, plan, target.problem, reading)
        return reading


Upload = Annotated[_Upload, Depends()]
Orders = Annotated[Literal["replace", "add"], Query(description="What the file's orders do to the plan's.")]
Like = Annotated[UUID | None, Query(description="The plan whose rules a new plan takes. By default, the newest.")]
Remember = Annotated[bool, Query(description="Whether the answers are saved in the plant's mapping.")]


@preview_router.post("/import-preview", openapi_extra=_FILE)
def preview_import(
    database: Store,
    upload: Upload,
    plant_id: UUID | None = None,
    plan_id: UUID | None = None,
    orders: Orders = "replace",
    like: Like = None,
) -> Preview:
    """How a file is understood and what it would change, with every error and question. Nothing is stored."""
    target = None
    with database.transaction() as session:
        if plant_id := plant_id or (plan_id and plans.plant_of(session, plan_id)):
            plant = plants.get(session, plant_id, "read")
            plan = plans.get(session, plant_id, plan_id) if plan_id else None
            target = upload.target(session, plant, plan, like, orders)
    # No transaction waits while a large file is read.
    reading = upload.read(target)
    if target and plant_id:
        with database.transaction() as session:
            plan = plans.get(session, plant_id, plan_id) if plan_id else None
            add_progress(session, plants.get(session, plant_id), plan, target.problem, reading)
    return preview_of(reading, target.problem if target else {})


@router.post("/plants/import", status_code=201, openapi_extra=_FILE)
def import_problem(database: Store, upload: Upload, remember: Remember = True) -> ImportedFile:
    """Store a file as a new plant with one plan."""
    reading = upload.read(None)
    problem = _accepted(reading)
    with database.transaction() as session:
        plant, plan = plants.import_problem(session, problem)
        return _imported(session, reading, plant, plan, remember=remember)


@router.post("/plants/{plant_id}/import", status_code=201, openapi_extra=_FILE)
def import_into_plant(
    plant_id: UUID, database: Store, upload: Upload, like: Like = None, remember: Remember = True
) -> ImportedFile:
    """Store a file as a new plan. Its units, tanks and recipes replace those of the same name; the others stay."""
    with database.transaction() as session:
        plant = plants.get(session, plant_id, "write")
        reading = upload.read_into(session, plant, None, like, "replace")
        plan = contents.absorb(session, plant, None, _accepted(reading))
        return _imported(session, reading, plant, plan, remember=remember)


@router.post("/plants/{plant_id}/plans/{plan_id}/import", openapi_extra=_FILE)
def import_into_plan(
    plant_id: UUID,
    plan_id: UUID,
    database: Store,
    version: Version,
    upload: Upload,
    orders: Orders = "replace",
    remember: Remember = True,
) -> ImportedFile:
    """As an import into the plant, but the orders and the rules go into this plan."""
    with database.transaction() as session:
        plant = plants.get(session, plant_id, "write")
        plan = plans.get(session, plant_id, plan_id)
        plants.expect_version(plan, version)
        reading = upload.read_into(session, plant, plan, None, orders)
        contents.absorb(session, plant, plan, _accepted(reading))
        return _imported(session, reading, plant, plan, remember=remember)


@router.get("/plants/{plant_id}/import-mapping")
def get_import_mapping(plant_id: UUID, database: Store) -> SavedMapping:
    """The answers that the plant's imports have saved. The command line takes the same document as --mapping."""
    with database.transaction() as session:
        return parsed(SavedMapping, import_mappings.get(session, plants.get(session, plant_id).id))


@router.put("/plants/{plant_id}/import-mapping", openapi_extra=accepts(SavedMapping))
def update_import_mapping(plant_id: UUID, database: Store, body: Body) -> SavedMapping:
    """Replace the saved mapping. An empty one forgets it."""
    mapping = parsed(SavedMapping, body)
    with database.transaction() as session:
        import_mappings.save(session, plants.get(session, plant_id, "write").id, mapping.document())
    return mapping


def _accepted(reading: Reading) -> Problem:
    """An error of the API has no choices, so a question's go into its message."""
    reading.faults = [
        Fault((), f"{fault.message}; {fault.offer}", fault.where) if isinstance(fault, Question) else fault
        for fault in reading.faults
    ]
    return reading.accepted()


def _imported(session: Session, reading: Reading, plant: Plant, plan: Plan, *, remember: bool) -> ImportedFile:
    if remember and reading.sheets:
        # Also where the import did not use it, so that what was saved for other files stays.
        saved = parsed(SavedMapping, import_mappings.get(session, plant.id))
        import_mappings.save(session, plant.id, reading.sheets.learnt(saved).document())
    return ImportedFile.model_validate({"plant": plant, "plan": plan, "notes": reading.notes})
