"""A whole plant as tables of text, whose rows are lists. The browser's editor uses `sheets`, which serves plans too."""

from typing import Annotated, Any, Literal
from uuid import UUID

from fastapi import APIRouter, HTTPException
from pydantic import Field

from batchwright.api.dependencies import Body, Store, Version, parsed
from batchwright.api.openapi import accepts
from batchwright.api.previews import PreviewError, PreviewQuestion, errors_among, questions_among
from batchwright.api.schemas import PlantSettings, Schema
from batchwright.api.turns import HEAVY
from batchwright.formats.sheets.advice import Advice, calendar_advice
from batchwright.formats.sheets.editing.positional import PLANT_TABLES, read_listed_plant, read_order_cells, table_texts
from batchwright.formats.sheets.names import read_name
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Document, TimeUnit, Title
from batchwright.store import contents, plants, renaming
from batchwright.store.documents import SECTIONS
from batchwright.store.tables import Json

router = APIRouter(tags=["tables"])
checking_router = APIRouter(tags=["tables"])

TableName = Literal["Units", "Tanks", "Products", "Recipes", "Feeds", "Changeovers", "Shifts", "Holidays", "Downtime"]


class TableColumn(Schema):
    heading: str
    hint: str
    content: str
    words: list[str]


class PlantTables(Schema):
    version: int = Field(description="Changes with the plant and with any of its parts. It does not count up.")
    settings: PlantSettings
    columns: dict[TableName, list[TableColumn]]
    tables: dict[TableName, list[list[str]]]


class Renaming(Document):
    section: Literal["units", "tanks", "products"]
    old: str
    new: str


class TypedPlant(Document):
    """`renamings` are carried through the plant's plans, in order. `answers` are those of an import."""

    settings: PlantSettings
    tables: dict[TableName, list[list[str]]]
    renamings: list[Renaming] = []
    answers: dict[str, str] = {}


class Findings(Schema):
    errors: list[PreviewError]
    questions: list[PreviewQuestion]


class PlantFindings(Findings):
    products: list[dict[str, Any]] = Field(description="The recipes, as far as they could be read.")
    advice: list[Advice] = Field(description="On shifts and holidays that are valid, but hardly what was meant.")


class TypedCell(Document):
    key: Literal["batches", "quantity", "release", "due", "deadline", "weight"]
    text: str


class TypedCells(Document):
    """Cells of orders. An error's `row` is the position of its cell, from 1."""

    time_unit: TimeUnit
    start: Title | None = Field(None, description="The plan's. It gives the year of a date that has none.")
    time_zone: Title | None = None
    cells: Annotated[list[TypedCell], Field(max_length=100_000)]
    answers: dict[str, str] = {}


class CellValues(Findings):
    values: list[float | str | None]


@router.get("/plants/{plant_id}/tables", dependencies=[HEAVY])
def get_plant_tables(plant_id: UUID, database: Store) -> PlantTables:
    with database.transaction() as session:
        return _tables(plants.contents(session, plants.get(session, plant_id, "read")))


@router.put("/plants/{plant_id}/tables", openapi_extra=accepts(TypedPlant))
def update_plant_tables(plant_id: UUID, database: Store, version: Version, body: Body) -> PlantTables:
    """Replace the plant's settings, units, tanks, changeovers and recipes: all of them, or nothing."""
    typed = parsed(TypedPlant, body)
    proposed, faults = _read(typed)
    if faults:
        raise BadInput(faults)
    renamings = [
        renaming.Renaming(each.section, read_name(each.old.strip()), read_name(each.new.strip()))
        for each in typed.renamings
    ]
    with database.transaction() as session:
        plant = plants.get(session, plant_id, "write")
        if version not in (None, contents.fingerprint(plants.contents(session, plant))):
            raise HTTPException(412, "Someone else has changed this plant since you read it.")
        contents.replace(session, plant, proposed, renamings)
        return _tables(plants.contents(session, plant))


@checking_router.post("/table-checks", openapi_extra=accepts(TypedPlant))
def check_plant_tables(body: Body) -> PlantFindings:
    """Every error in a plant's tables, at its cell. Nothing is stored."""
    proposed, faults = _read(parsed(TypedPlant, body))
    return PlantFindings(
        errors=errors_among(faults),
        questions=questions_among(faults),
        products=proposed["products"],
        advice=[] if faults else calendar_advice(proposed["units"]),
    )


@checking_router.post("/cell-values", openapi_extra=accepts(TypedCells))
def read_cells(body: Body) -> CellValues:
    """What texts such as "25 Mar 2027" and "90 min" are in a document. Nothing is stored."""
    typed = parsed(TypedCells, body)
    settings = {"time_unit": typed.time_unit, "start": typed.start, "time_zone": typed.time_zone}
    values, faults = read_order_cells([(cell.key, cell.text) for cell in typed.cells], settings, typed.answers)
    return CellValues(errors=errors_among(faults), questions=questions_among(faults), values=values)


def _read(typed: TypedPlant) -> tuple[Json, list[Fault]]:
    settings = typed.settings.document()
    reading = read_listed_plant({str(name): rows for name, rows in typed.tables.items()}, settings, typed.answers)
    return settings | {section: reading.problem.get(section, []) for section in SECTIONS}, reading.faults


def _tables(stored: Json) -> PlantTables:
    return PlantTables.model_validate(
        {
            "version": contents.fingerprint(stored),
            "settings": {key: value for key, value in stored.items() if key not in SECTIONS},
            "columns": {table.name: table.columns for table in PLANT_TABLES},
            "tables": {table.name: table_texts(table, stored) for table in PLANT_TABLES},
        }
    )
