"""What the browser's editor uses: a plant, or one of its plans, as sheets of text that are read as a workbook's are."""

from dataclasses import dataclass
from datetime import date
from functools import partial, reduce
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query
from sqlalchemy.orm import Session

from batchwright.api.dependencies import Body, Store, Version, parsed
from batchwright.api.openapi import accepts
from batchwright.api.previews import questions_among
from batchwright.api.sheet_views import (
    EditedSheets,
    PartName,
    PastedBlock,
    PastedRows,
    SheetAdvice,
    SheetFindings,
    Sheets,
    SheetsVersion,
    findings,
    layouts,
)
from batchwright.api.turns import HEAVY
from batchwright.formats.sheets import tables
from batchwright.formats.sheets.advice import calendar_advice
from batchwright.formats.sheets.editing.columns import LISTS, Subject
from batchwright.formats.sheets.editing.documents import Reading, needs_start, read_plan, read_plant
from batchwright.formats.sheets.editing.pasting import read_pasted
from batchwright.formats.sheets.editing.texts import document_texts, rows_texts
from batchwright.formats.sheets.grid import Choice, Question, question
from batchwright.formats.sheets.notes import listed_names
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.naming import names_in
from batchwright.store import contents, plans, plants
from batchwright.store.documents import SECTIONS, joined, kind, plan_in, plant_in, problem_model
from batchwright.store.errors import StaleVersion
from batchwright.store.renaming import renamed
from batchwright.store.tables import Json, Plan, Plant

router = APIRouter(prefix="/plants/{plant_id}/sheets", tags=["sheets"])
checking_router = APIRouter(prefix="/plants/{plant_id}/sheets", tags=["sheets"])

PlanId = Annotated[UUID | None, Query(description="The plan whose sheets are meant. Without it, the plant's own.")]


@dataclass
class _Stored:
    """What is edited, as it is stored. `plans` are all of the plant's, if it is the plant that is edited."""

    plant: Plant
    contents: Json
    plan: Plan | None
    plans: list[Plan]

    @classmethod
    def of(cls, session: Session, plant: Plant, plan_id: UUID | None) -> "_Stored":
        plan = plans.get(session, plant.id, plan_id) if plan_id else None
        return cls(plant, plants.contents(session, plant), plan, [] if plan else plans.of_plant(session, plant.id))

    @property
    def subject(self) -> Subject:
        return "plant" if self.plan is None else "mix" if kind(self.plan.document) == "mix" else "recipes"

    @property
    def start(self) -> str | None:
        """That of the newest plan which has one."""
        return next(filter(None, (plan.document.get("start") for plan in reversed(self.plans))), None)

    @property
    def shown(self) -> Json:
        """The document that the sheets show."""
        return joined(self.contents, self.plan.document) if self.plan else {**self.contents, "start": self.start}

    def undated_plans(self, proposed: Json) -> list[Plan]:
        """Those that would need a start if the plant were as proposed."""
        undated = [plan for plan in self.plans if kind(plan.document) == "recipes" and "start" not in plan.document]
        return undated if undated and needs_start(proposed) else []


@router.get("", dependencies=[HEAVY])
def get_sheets(plant_id: UUID, database: Store, plan_id: PlanId = None) -> Sheets:
    with database.transaction() as session:
        return _sheets(session, _Stored.of(session, plants.get(session, plant_id, "read"), plan_id))


@router.get("/version")
def get_sheets_version(plant_id: UUID, database: Store, plan_id: PlanId = None) -> SheetsVersion:
    """A cheap way to learn that someone has saved."""
    with database.transaction() as session:
        plant = plants.get(session, plant_id, "read")
        plan = plans.get(session, plant_id, plan_id) if plan_id else None
        return SheetsVersion(version=plants.revision(session, plant, plan))


@router.put("", openapi_extra=accepts(EditedSheets))
def save_edits(plant_id: UUID, database: Store, version: Version, body: Body, plan_id: PlanId = None) -> Sheets:
    """Save all the sheets, or nothing. The answer on `start` goes to each plan that needs one and has none."""
    edited = parsed(EditedSheets, body)
    with database.transaction() as session:
        stored = _Stored.of(session, plants.get(session, plant_id, "write"), plan_id)
        if version not in (None, plants.revision(session, stored.plant, stored.plan)):
            raise StaleVersion
        reading = _read(stored, edited)
        if faults := [fault for fault in reading.faults if not _is_answered(fault, edited)]:
            raise BadInput(faults)
        if stored.plan:
            plans.update(session, plant_id, stored.plan.id, None, plan_in(reading.problem))
        else:
            proposed = {"name": reading.problem["name"], **plant_in(reading.problem)}
            del proposed["format"]
            for plan in stored.undated_plans(proposed):
                plants.revise(plan, {**plan.document, "start": edited.answers["start"]})
            contents.replace(session, stored.plant, proposed, edited.steps(stored.subject))
        session.flush()
        return _sheets(session, _Stored.of(session, stored.plant, plan_id))


@checking_router.post("/check", openapi_extra=accepts(EditedSheets))
def check_edits(plant_id: UUID, database: Store, body: Body, plan_id: PlanId = None) -> SheetFindings:
    """Every error at its cell, and how each typed value is understood. Nothing is stored."""
    edited = parsed(EditedSheets, body)
    with database.transaction() as session:
        stored = _Stored.of(session, plants.get(session, plant_id, "read"), plan_id)
    reading = _read(stored, edited)
    is_sound_plant = stored.plan is None and not reading.faults
    return findings(
        stored.subject, reading, _advice({**reading.problem, "start": stored.start}) if is_sound_plant else []
    )


@checking_router.post("/paste", openapi_extra=accepts(PastedBlock))
def read_pasted_block(plant_id: UUID, database: Store, body: Body, plan_id: PlanId = None) -> PastedRows:
    """A block's rows by the columns that its headings stand for, as an import would read them. Nothing is stored."""
    pasted = parsed(PastedBlock, body)
    with database.transaction() as session:
        stored = _Stored.of(session, plants.get(session, plant_id, "read"), plan_id)
    shown = {table.name: table for table in LISTS[stored.subject]}
    if (table := shown.get(pasted.sheet)) is None:
        raise BadInput([Fault(("sheet",), unknown("sheet", pasted.sheet, shown))])
    attributes = pasted.attributes if table is tables.ORDERS else []
    found = read_pasted(pasted.block, stored.subject, table, stored.shown, attributes, pasted.answers)
    if found is None:
        return PastedRows(rows=None, notes=[], questions=[])
    return PastedRows(rows=found.rows, notes=found.notes, questions=questions_among(list(found.questions)))


def _read(stored: _Stored, edited: EditedSheets) -> Reading:
    def with_new_names(document: Json) -> Json:
        return reduce(lambda data, step: renamed(data, *step), edited.steps(stored.subject), document)

    typed = edited.typed(stored.subject)
    if stored.plan:
        plan = with_new_names(stored.plan.document)
        reading = read_plan(typed, edited.answers, stored.contents, plan, partial(joined, stored.contents))
        reading.faults = list(plants.explained(reading.faults, plan))
        return reading
    reading = read_plant(typed, edited.answers, with_new_names(stored.contents), stored.start)
    if undated := stored.undated_plans(reading.problem):
        names = listed_names(plan.document.get("name") or "without a name" for plan in undated)
        have = f"plan {names} has" if len(undated) == 1 else f"plans {names} have"
        message = f"Shifts, holidays and dates need a start, and the {have} none yet"
        reading.faults.append(question("start", message, [Choice(date.today().isoformat(), "today")]))
    return reading


def _is_answered(fault: Fault, edited: EditedSheets) -> bool:
    return isinstance(fault, Question) and fault.topic == "start" and bool(edited.answers.get("start"))


def _advice(plant: Json) -> list[SheetAdvice]:
    shown = {table.name: table for table in LISTS["plant"]}
    return [
        SheetAdvice(
            message=each.message,
            offer=each.offer,
            rows={name: rows_texts("plant", shown[name], rows, plant) for name, rows in each.tables.items()}
            if each.tables
            else None,
        )
        for each in calendar_advice(plant["units"])
    ]


def _sheets(session: Session, stored: _Stored) -> Sheets:
    # An earlier schedule may name what is gone, as long as none of that is kept.
    documents = [{**plan.document, "reschedule": None} for plan in stored.plans]
    used = {
        section: [(each.get("name", ""), names_in(problem_model(each), each, section)) for each in documents]
        for section in SECTIONS
    }
    return Sheets(
        version=plants.revision(session, stored.plant, stored.plan),
        subject=stored.subject,
        time_unit=stored.contents.get("time_unit", "h"),
        layouts=list(layouts(stored.subject)),
        rows=document_texts(stored.subject, stored.shown),
        names=[
            PartName(
                kind=section,
                id=str(part_id),
                name=name,
                plans=[plan for plan, names in used[section] if name in names],
            )
            for section, part_id, name in plants.named_parts(session, stored.plant)
        ],
    )
