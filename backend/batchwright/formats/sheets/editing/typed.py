"""The one reader of what is typed or pasted in an editor: a workbook's reader, which knows what is new."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from batchwright.formats.sheets import dates
from batchwright.formats.sheets.answers import refuse_unknown_answers
from batchwright.formats.sheets.conventions import Conventions
from batchwright.formats.sheets.editing.texts import DATED, Cells, cell_text
from batchwright.formats.sheets.grid import Cell, Grid, Value, as_text
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.moments import CLOSING
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.formats.sheets.tables import Column, Table
from batchwright.formats.sheets.values import Values
from batchwright.model.dates import parse_datetime

T = TypeVar("T")

_FIGURES = ("number", "duration", "moment")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?(e-?[0-9]{1,2})?")
# Nobody types a needless 0 as a third decimal, so its point may well mark thousands.
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d\d0\b")
_DAY_DOT_MONTH = re.compile(r"[0-9]{1,2}\.[0-9]{1,2}")
_SHOWN_DATE = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2}) ([0-9]{2}:[0-9]{2}\S*)")


class TypedRow(NamedTuple):
    """`unread` are the keys of the cells that a person has filled. All others are as the editor was given them."""

    cells: Cells
    unread: Collection[str] = ()


Typed = Mapping[str, Sequence[TypedRow]]


class Spelling(NamedTuple):
    """How a typed cell was understood, as the text that the editor itself would show. Rows count from 0."""

    table: str
    row: int
    key: str
    text: str


class _Elapsed(float):
    """A time from the start that the editor was given, however much it looks like a date."""


class TypedValues(Values):
    """Keeps the meaning of each text, and asks about a number that could be a day and a month."""

    def __init__(self, answers: Mapping[str, str], time_unit: str, *, points_are_usual: bool) -> None:
        super().__init__(Conventions(answers), points_are_usual=points_are_usual, code_pages=())
        self.time_unit = time_unit
        self.trusts_numbers = True
        self.meanings: dict[tuple[str, str, Value], Any] = {}

    def read(self, value: Value, column: Column, cell: Cell, unit: str | None = None) -> Any:
        """As for a workbook's cell."""
        found = float(value) if isinstance(value, _Elapsed) else _shown_date(as_text(value), column)
        if found is None:
            found = super().read(self._unambiguous(value, column, cell), column, cell, unit)
        self.meanings[cell.sheet, column.key, value] = found
        return found

    def _unambiguous(self, value: Value, column: Column, cell: Cell) -> Value:
        text = as_text(value)
        start = self.moments.start
        if not (start and column.content == "moment" and isinstance(value, str) and _DAY_DOT_MONTH.fullmatch(text)):
            return value
        if not (day := dates.date_readings(f"{text}.", start).get("day-first")):
            return value
        readings = {"dates": as_text(day), "times": f"{text} {self.time_unit}"}
        meanings = {as_text(day): dates.spelt_out(day), readings["times"]: f"{readings['times']} after the start"}
        return self.conventions.choose("serials", text, cell, readings, meanings.__getitem__)


def _shown_date(text: str, column: Column) -> str | None:
    """The inverse of how a date is shown, so that a cell which nobody touched keeps even its spelling."""
    if column.content in ("moment", "datetime") and (parts := _SHOWN_DATE.fullmatch(text)):
        with suppress(ValueError):
            parse_datetime(text)
            is_bare_day = column.content == "moment" and column.key in CLOSING and parts[2] == "00:00"
            return parts[1] if is_bare_day else f"{parts[1]}T{parts[2]}"
    return None


def read_typed(
    read: Callable[[Reader], T], shown: Sequence[Table], typed: Typed, time_unit: str, answers: Mapping[str, str]
) -> tuple[Reader, T]:
    """Give `read` a reader of the tables."""
    refuse_unknown_answers(answers)
    headers = [_header(table, typed.get(table.name, ()), time_unit) for table in shown]
    figures = (text for *_, column, text in _unread_cells(shown, typed) if column.content in _FIGURES)
    points_are_usual = not any(map(_LIKE_THOUSANDS.match, figures))

    def reader_for(settled: Mapping[str, str]) -> Reader:
        return Reader(headers, TypedValues(settled, time_unit, points_are_usual=points_are_usual), is_typed=True)

    return read_settled(read, reader_for, answers)


def read_settled(
    read: Callable[[Reader], T], reader_for: Callable[[Mapping[str, str]], Reader], answers: Mapping[str, str]
) -> tuple[Reader, T]:
    """Read once more for as long as the cells themselves answer a question."""
    while True:
        reader = reader_for(answers)
        found = read(reader)
        conclusions = reader.values.conventions.conclusions({})
        if not (concluded := {topic: answer for topic, answer, _ in conclusions if answers.get(topic) != answer}):
            return reader, found
        answers = {**answers, **concluded}


def spellings(reader: Reader, shown: Sequence[Table], typed: Typed, clock: Json) -> list[Spelling]:
    """For the typed numbers, times and dates. While a question is open, none is understood for sure."""
    values = reader.values
    assert isinstance(values, TypedValues)
    found = []
    for table, row, column, text in () if values.conventions.questions else _unread_cells(shown, typed):
        meaning = values.meanings.get((table.name, column.key, text))
        if column.content in (*_FIGURES, *DATED, "time_of_day", "flag") and isinstance(meaning, str | float | bool):
            found.append(Spelling(table.name, row, column.key, cell_text(meaning, column, clock)))
    return found


def _unread_cells(shown: Sequence[Table], typed: Typed) -> list[tuple[Table, int, Column, str]]:
    return [
        (table, number, column, row.cells[column.key])
        for table in shown
        for number, row in enumerate(typed.get(table.name, ()))
        if row.unread
        for column in table.columns
        if column.key in row.unread and column.key in row.cells
    ]


def _header(table: Table, rows: Sequence[TypedRow], time_unit: str) -> Header:
    cells = [[_value(row, column, time_unit) for column in table.columns] for row in rows]
    headings = [
        Heading(Cell(table.name, -1, position, column.heading), column.heading, None, column)
        for position, column in enumerate(table.columns)
    ]
    return Header(Grid.of(table.name, cells), table, -1, -1, headings)


def _value(row: TypedRow, column: Column, time_unit: str) -> Value:
    """A number that the editor was given is in no doubt, whatever is typed beside it."""
    text = row.cells.get(column.key, "")
    number = text.removesuffix(f" {time_unit}") if column.content == "moment" else text
    if column.content not in _FIGURES or column.key in row.unread or not _PLAIN_NUMBER.fullmatch(number):
        return text
    return float(text) if number == text else _Elapsed(number)
