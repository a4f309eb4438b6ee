"""Finding a table's header on a sheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from batchwright.formats.sheets.grid import Cell, Grid, as_text
from batchwright.formats.sheets.numbers import TIME_UNITS
from batchwright.formats.sheets.tables import Column, Table, folded
from batchwright.model import limits

_ROWS_ABOVE = 50
_SUFFIX = re.compile(
    r"(.+?)(?:\s*[(\[]\s*(?:in )?([^()\[\]]*?)\.?\s*[)\]]|(?: in |\s*[/,_]\s*| )([a-z]+))[\s*:]*", re.I
)


@dataclass(frozen=True)
class Heading:
    """`label` is the heading without its time `unit`. `column` is None if the table has no such column."""

    cell: Cell
    label: str
    unit: str | None
    column: Column | None


@dataclass(frozen=True)
class Header:
    grid: Grid
    table: Table
    row: int
    headings: list[Heading]
    has_unit_row: bool = False

    @property
    def keys(self) -> set[str]:
        return {heading.column.key for heading in self.headings if heading.column}

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.table.columns if column.required and column.key not in self.keys]

    @property
    def others(self) -> list[Heading]:
        return [heading for heading in self.headings if heading.column is None]


def find_header(grid: Grid, table: Table) -> Header | None:
    """Of the first rows, the one that names most of the table's columns. Titles and notes may stand above it."""
    candidates = (Header(grid, table, row, list(_headings(grid, row, table))) for row in first_rows(grid))
    best = max(candidates, key=_merit, default=None)
    return _with_unit_row(best) if best and best.keys else None


def _with_unit_row(header: Header) -> Header:
    """Units such as "(min)" may have a row of their own, below the header."""
    below = dict(enumerate(next(iter(header.grid.rows[header.row + 1 : header.row + 2]), [])))
    words = {position: as_text(value).strip("()[] ").lower() for position, value in below.items()}
    units = {position: TIME_UNITS[word] for position, word in words.items() if word in TIME_UNITS}
    named = [h.cell.column for h in header.headings if h.column and h.column.required and h.column.content == "name"]
    if (
        not (units or "-" in words.values())
        or any(words.get(position or 0, "") not in ("", "-") for position in named)
        or not named
    ):
        return header
    if any(letter.isdigit() for word in words.values() for letter in word):
        return header
    headings = [replace(heading, unit=units.get(heading.cell.column or 0, heading.unit)) for heading in header.headings]
    return replace(header, headings=headings, has_unit_row=True)


def _merit(header: Header) -> tuple[int, int, int]:
    # A title may be the very word that heads a sheet's one column; the header is then the lower of the two.
    alone = len(header.table.columns) == 1 and folded(header.headings[0].label) == folded(header.table.name)
    return len(header.keys), -alone, len(header.headings)


def first_rows(grid: Grid) -> Iterator[int]:
    return islice((row for row, cells in enumerate(grid.rows) if any(map(as_text, cells))), _ROWS_ABOVE)


def _headings(grid: Grid, row: int, table: Table) -> Iterator[Heading]:
    spellings = _spellings(table)
    for position, value in enumerate(grid.rows[row][: 2 * limits.VESSELS]):
        if text := " ".join(as_text(value)[: 2 * limits.NAME_LENGTH].split()):
            label, unit = text, {"hours": "h", "minutes": "min"}.get(text.lower())
            column = spellings.get(folded(text))
            if column is None and (parts := _SUFFIX.fullmatch(text)):
                unit = TIME_UNITS.get((parts[2] or parts[3] or "").lower())
                column = spellings.get(folded(parts[1])) if unit or parts[2] else None
                # "Dryer D" and "Mill (S)" are units' names.
                if column or (unit and (parts[2] or " in " in text) and (parts[2] or "") not in ("D", "H", "M", "S")):
                    label = parts[1]
                else:
                    unit = None
            yield Heading(Cell(grid.name, row, position, text), label, unit, column)


@cache
def _spellings(table: Table) -> dict[str, Column]:
    return {spelling: column for column in table.columns for spelling in column.spellings}
