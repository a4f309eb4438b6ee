"""What an import would do, as the API tells it."""

from collections import Counter
from itertools import islice
from typing import Any

from pydantic import Field

from batchwright.api.mapping_views import MappedSheet, PreviewChoice, ProductCode, mapped_sheet, table_choices
from batchwright.api.schemas import Kind, Schema
from batchwright.formats.changes import SectionChanges, comparable
from batchwright.formats.files import Reading
from batchwright.formats.sheets.grid import Cell, CellFault, Question, as_text
from batchwright.formats.sheets.headers import Header
from batchwright.model.faults import Fault

_ROWS_SHOWN = 20
_COLUMNS_SHOWN = 60
_CHANGES_SHOWN = 200
_LISTS = ("units", "tanks", "products", "changeovers", "orders", "materials", "processes", "shipments")


class PreviewError(Schema):
    """`row` and `column` count from 1. Give `address` as an answer's topic to replace the cell's text."""

    place: str
    detail: str
    sheet: str | None = None
    row: int | None = None
    column: int | None = None
    address: str | None = None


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


class ChangedEntry(Schema):
    name: str
    detail: str


class ChangedEntries(Schema):
    """The first `items` of `total`."""

    total: int
    items: list[ChangedEntry]


class PreviewChanges(Schema):
    """How one list of the problem changes. The key "settings" stands for its single values."""

    key: str
    added: ChangedEntries
    changed: ChangedEntries
    removed: ChangedEntries
    unchanged: int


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
    progress_notes: list[str] = Field(description="Those of the notes that are on work which the plant has begun.")
    start: str | None = Field(description="The plan's, after the import. The answer start changes it.")
    time_zone: str | None
    changes: list[PreviewChanges] = Field(description="To the plant and the plan that the file goes into.")
    mapping: list[MappedSheet]
    tables: list[PreviewChoice] = Field(description="What a sheet can be.")
    codes: list[ProductCode]
    products: list[str] = Field(description="What a code can be matched to.")
    answers: dict[str, str] = Field(description="Those that hold for the whole file: given, saved or concluded.")


def preview_of(reading: Reading, before: dict[str, Any]) -> Preview:
    after = reading.problem.document() if reading.problem else {}
    before = comparable(before, after)
    file = reading.sheets
    sheets = file.sheets if file else []
    clock = after or (file and file.clock) or before
    cells = [fault.cell for fault in reading.faults if isinstance(fault, CellFault)]
    return Preview(
        ready=bool(after),
        name=after.get("name"),
        kind=after.get("kind"),
        time_unit=after.get("time_unit"),
        counts=[_count(key, before.get(key, []), after[key]) for key in _LISTS if after.get(key)],
        sheets=[_sheet(header, cells) for header in (sheet.header for sheet in sheets if sheet.is_used)],
        errors=errors_among(reading.faults),
        questions=questions_among(reading.faults),
        notes=reading.notes,
        progress_notes=reading.progress_notes,
        start=_text(clock.get("start")),
        time_zone=_text(clock.get("time_zone")),
        changes=list(map(_changes, reading.changes)),
        mapping=list(map(mapped_sheet, sheets)),
        tables=table_choices(),
        codes=[ProductCode.model_validate(code) for code in (file.codes if file else ())],
        products=file.products if file and file.codes else [],
        answers=file.settled if file else {},
    )


def errors_among(faults: list[Fault]) -> list[PreviewError]:
    return [_error(fault) for fault in faults if not isinstance(fault, Question)]


def questions_among(faults: list[Fault]) -> list[PreviewQuestion]:
    return [PreviewQuestion.model_validate(fault) for fault in faults if isinstance(fault, Question)]


def _text(value: object) -> str | None:
    return value if isinstance(value, str) else None


def _changes(section: SectionChanges) -> PreviewChanges:
    fates = {"added": section.added, "changed": section.changed, "removed": section.removed}
    shown = {fate: {"total": len(entries), "items": entries[:_CHANGES_SHOWN]} for fate, entries in fates.items()}
    return PreviewChanges.model_validate({"key": section.key, "unchanged": section.unchanged, **shown})


def _count(key: str, before: list[Any], after: list[Any]) -> PreviewCount:
    if before == after:
        return PreviewCount(key=key, total=len(after), new=0, gone=0)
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
        cells = islice(grid.rows.get(number, ()), _COLUMNS_SHOWN)
        return PreviewRow(number=number + 1, cells=[as_text(value)[:500] for value in cells])

    filled = header.body
    shown = {header.last_row, *filled[:_ROWS_SHOWN], *(cell.row for cell in wrong if cell.sheet == grid.name)}
    shown -= {header.row}
    rows = [row(number) for number in sorted(shown)]
    return PreviewSheet(name=grid.name, table=header.table.name, header=row(header.row), rows=rows, total=len(filled))
