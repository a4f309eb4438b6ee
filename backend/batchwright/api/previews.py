"""What an import would do, as the API tells it."""

from collections import Counter
from itertools import islice
from typing import Any

from pydantic import Field

from batchwright.api.schemas import Kind, Schema
from batchwright.formats.files import Reading
from batchwright.formats.sheets.grid import Cell, CellFault, Question, as_text
from batchwright.formats.sheets.headers import Header
from batchwright.model.faults import Fault

_ROWS_SHOWN = 20
_COLUMNS_SHOWN = 60
_LISTS = ("units", "tanks", "products", "changeovers", "orders", "materials", "processes", "shipments")


class PreviewError(Schema):
    """`row` and `column` count from 1. Give `address` as an answer's topic to replace the cell's text."""

    place: str
    detail: str
    sheet: str | None = None
    row: int | None = None
    column: int | None = None
    address: str | None = None


class PreviewChoice(Schema):
    answer: str
    meaning: str


class PreviewQuestion(Schema):
    topic: str
    place: str
    message: str
    choices: list[PreviewChoice]


class PreviewRow(Schema):
    number: int
    cells: list[str]


class PreviewSheet(Schema):
    """`rows` are the first of `total`, and those with errors. A CSV file's sheet has an empty name."""

    name: str
    table: str
    header: PreviewRow
    rows: list[PreviewRow]
    total: int


class PreviewCount(Schema):
    """The entries of one list of the problem, after the import. A changed one is both new and gone."""

    key: str
    total: int
    new: int
    gone: int


class Preview(Schema):
    ready: bool = Field(description="There are no errors and no questions.")
    name: str | None
    kind: Kind | None
    time_unit: str | None
    counts: list[PreviewCount]
    sheets: list[PreviewSheet]
    errors: list[PreviewError]
    questions: list[PreviewQuestion]
    notes: list[str]


def preview_of(reading: Reading, before: dict[str, Any]) -> Preview:
    after = reading.problem.document() if reading.problem else {}
    if after.get("kind") == "mix" and before.get("kind") != "mix":
        before = {"units": [{"name": unit["name"]} for unit in before.get("units", ())]}
    cells = [fault.cell for fault in reading.faults if isinstance(fault, CellFault)]
    return Preview(
        ready=bool(after),
        name=after.get("name"),
        kind=after.get("kind"),
        time_unit=after.get("time_unit"),
        counts=[_count(key, before.get(key, []), after[key]) for key in _LISTS if after.get(key)],
        sheets=[_sheet(header, cells) for header in reading.headers],
        errors=errors_among(reading.faults),
        questions=questions_among(reading.faults),
        notes=reading.notes,
    )


def errors_among(faults: list[Fault]) -> list[PreviewError]:
    return [_error(fault) for fault in faults if not isinstance(fault, Question)]


def questions_among(faults: list[Fault]) -> list[PreviewQuestion]:
    return [PreviewQuestion.model_validate(fault) for fault in faults if isinstance(fault, Question)]


def _count(key: str, before: list[Any], after: list[Any]) -> PreviewCount:
    old, now = Counter(map(repr, before)), Counter(map(repr, after))
    return PreviewCount(key=key, total=len(after), new=(now - old).total(), gone=(old - now).total())


def _error(fault: Fault) -> PreviewError:
    error = PreviewError(place=fault.place, detail=fault.message)
    if isinstance(fault, CellFault):
        error.sheet, error.row = fault.cell.sheet, fault.cell.row + 1
        if fault.cell.column is not None:
            error.column, error.address = fault.cell.column + 1, fault.cell.address
    return error


def _sheet(header: Header, wrong: list[Cell]) -> PreviewSheet:
    grid = header.grid

    def row(number: int) -> PreviewRow:
        cells = islice(grid.rows[number], _COLUMNS_SHOWN)
        return PreviewRow(number=number + 1, cells=[as_text(value)[:500] for value in cells])

    filled = [number for number in range(header.row + 1, len(grid.rows)) if any(map(as_text, grid.rows[number]))]
    shown = {*filled[:_ROWS_SHOWN], *(cell.row for cell in wrong if cell.sheet == grid.name)} - {header.row}
    rows = [row(number) for number in sorted(shown)]
    return PreviewSheet(name=grid.name, table=header.table.name, header=row(header.row), rows=rows, total=len(filled))
