"""How each sheet of a file was understood, as the mapping step shows it."""

from collections import Counter
from itertools import islice

from pydantic import Field

from batchwright.api.schemas import Schema
from batchwright.formats.sheets.answers import EMPTY_CELL, IGNORE, sheet_prefix
from batchwright.formats.sheets.body import is_left_out
from batchwright.formats.sheets.grid import as_text, column_letters, value_at
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.recognition import kinds
from batchwright.formats.sheets.recognition.labels import first_rows
from batchwright.formats.sheets.recognition.layouts import Found

_COLUMNS_SHOWN = 200
_SAMPLES = 3
_MOST_VALUES = 40
# The values of a column are counted within this many cells of its sheet.
_CELLS_COUNTED = 500_000


class PreviewChoice(Schema):
    answer: str
    meaning: str


class ColumnValue(Schema):
    text: str
    rows: int
    is_kept: bool


class MappedColumn(Schema):
    """Its topics are the sheet's `prefix`, then column:, skip:, keep: or only:, and then its `topic`."""

    letter: str
    heading: str
    topic: str
    meaning: str = Field(description="The answer that would give it the meaning that it has.")
    reason: str
    is_answered: bool
    samples: list[str]
    values: list[ColumnValue] = Field(description="To filter rows by. Empty if there are too many.")


class MappedSheet(Schema):
    """Every sheet, whether it is imported or not. `table` and `header` are the answers that would read it so."""

    name: str
    prefix: str
    table: str
    header: int
    rows: int
    hidden_rows: int
    is_saved: bool = Field(description="The plant's saved mapping has answers for it.")
    answers: dict[str, str] = Field(description="Those that hold for it, given or saved, without the prefix.")
    header_choices: list[PreviewChoice]
    meanings: list[PreviewChoice]
    columns: list[MappedColumn]


class ProductCode(Schema):
    """A code that is no product's name. The topic product:CODE matches it; the answer - leaves its rows out."""

    text: str
    description: str = Field(description="What the file calls it, if it has a column for that.")
    rows: int
    product: str | None
    suggestion: str | None
    is_saved: bool


def table_choices() -> list[PreviewChoice]:
    """What a sheet can be."""
    return [PreviewChoice(answer=answer, meaning=table.name) for answer, table in kinds.KINDS.items()]


def mapped_sheet(sheet: Found) -> MappedSheet:
    """One sheet with its columns."""
    header = sheet.header
    grid = header.grid
    body = header.body
    headings = header.headings[:_COLUMNS_SHOWN]
    counted = body[: _CELLS_COUNTED // max(len(headings), 1)]
    meanings = {column.key: column.heading for column in header.table.columns} | kinds.shared_meanings(header.table)
    starts = {row + 1: " · ".join(islice(grid.texts(row).values(), 6))[:80] for row in first_rows(grid)}
    return MappedSheet(
        name=grid.name,
        prefix=sheet_prefix(grid.name),
        table=kinds.kind_name(header.table),
        header=header.row + 1,
        rows=len(body),
        hidden_rows=len(grid.hidden_rows & set(body)),
        is_saved=sheet.saved is not None,
        answers=sheet.answers,
        header_choices=[PreviewChoice(answer=str(row), meaning=text) for row, text in starts.items()],
        meanings=[PreviewChoice(answer=key, meaning=text) for key, text in (meanings | {IGNORE: "Leave out"}).items()],
        columns=[_column(header, heading, counted) for heading in headings],
    )


def _column(header: Header, heading: Heading, rows: list[int]) -> MappedColumn:
    counts: Counter[str] = Counter()
    for value, count in Counter(value_at(header.grid.rows[row], heading.position) for row in rows).items():
        counts[as_text(value)] += count
    values = [
        ColumnValue(text=text or EMPTY_CELL, rows=count, is_kept=not is_left_out(heading, text))
        for text, count in (counts.items() if len(counts) <= _MOST_VALUES else ())
        if len(text) <= 200
    ]
    return MappedColumn(
        letter=column_letters(heading.position),
        heading=heading.cell.heading,
        topic=heading.topic,
        meaning=kinds.meaning_name(heading.column),
        reason=heading.reason,
        is_answered=heading.is_answered,
        samples=[text[:80] for text in islice(filter(None, counts), _SAMPLES)],
        values=values,
    )
