"""A plant as tables of text, for an editor. What is typed or pasted there is read just as a workbook is."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import refuse_unknown_answers
from batchwright.formats.sheets.conventions import Conventions
from batchwright.formats.sheets.grid import Cell, Grid, Value, as_text
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.recipe_document import add_recipe_tables
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.formats.sheets.tables import Column, Table
from batchwright.formats.sheets.values import Measured, Values
from batchwright.formats.sheets.writing import table_rows
from batchwright.model.faults import BadInput, Fault
from batchwright.model.validation import parse_problem

T = TypeVar("T")
Rows = list[list[str]]

PLANT_TABLES = (
    *(tables.UNITS, tables.TANKS, tables.PRODUCTS, tables.RECIPES, tables.FEEDS),
    *(tables.CHANGEOVERS, tables.SHIFTS, tables.HOLIDAYS, tables.DOWNTIME),
)
_SECTIONS = ("units", "tanks", "changeovers", "products")
_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")


def plant_tables(contents: Json) -> dict[str, Rows]:
    return {table.name: table_texts(table, contents) for table in PLANT_TABLES}


def table_texts(table: Table, contents: Json) -> Rows:
    """One table as the editor shows it."""
    return [_texts(table, row) for row in table_rows(table, contents)]


def read_plant(typed: Mapping[str, Rows], settings: Json, answers: Mapping[str, str]) -> tuple[Json, list[Fault]]:
    """The plant's sections, as far as they can be read, and all that is wrong. A table's first row is row 1."""
    headers = [_header(table, typed.get(table.name, [])) for table in PLANT_TABLES]

    def read(reader: Reader) -> Json:
        # The date lets units have calendars, as a plan's will.
        document = {**settings, "start": "2000-01-01"}
        add_recipe_tables(reader, document, {})
        return document | {"orders": []}

    try:
        reader, document = _settled(read, headers, settings["time_unit"], answers)
        unplaced = []
        try:
            document = parse_problem(document).document()
        except BadInput as refusal:
            unplaced = [fault for fault in refusal.faults if not reader.place(fault, document)]
    except BadInput as too_many:
        return {section: [] for section in _SECTIONS}, too_many.faults
    faults = [*reader.values.conventions.questions.values(), *reader.faults, *unplaced]
    return {section: document[section] for section in _SECTIONS}, faults


def read_order_cells(
    cells: Sequence[tuple[str, str]], settings: Json, answers: Mapping[str, str]
) -> tuple[list[Any], list[Fault]]:
    """The value of each text in the column with its key; or None, with an error at the row of its position."""
    columns = {column.key: column for column in tables.ORDERS.columns}

    def read(reader: Reader) -> list[Any]:
        reader.values.moments.set_clock(settings.get("start"), settings.get("time_zone"))
        values = [reader.value(text, columns[key], Cell("", row)) for row, (key, text) in enumerate(cells)]
        for row, value in enumerate(values):
            if isinstance(value, Measured):
                reader.complain(Cell("", row), "give the number alone, in the unit of the product's batch size")
        return [None if isinstance(value, Measured) else value for value in values]

    reader, values = _settled(read, [], settings["time_unit"], answers)
    return values, [*reader.values.conventions.questions.values(), *reader.faults]


def _settled(
    read: Callable[[Reader], T], headers: list[Header], time_unit: str, answers: Mapping[str, str]
) -> tuple[Reader, T]:
    """Read once more if the cells themselves answer a question."""
    refuse_unknown_answers(answers)
    while True:
        values = Values(Conventions(answers), points_are_usual=False, code_pages=())
        values.time_unit = time_unit
        # The end of a downtime is shown as it is stored, and so must be read as a document has it.
        values.closing_keys = ("due", "deadline")
        values.trusts_numbers = True
        reader = Reader(headers, values, is_typed=True)
        found = read(reader)
        if not (concluded := {topic: answer for topic, answer, _ in values.conventions.conclusions({})}):
            return reader, found
        answers = {**answers, **concluded}


def _texts(table: Table, row: list[Any]) -> list[str]:
    texts = ["" if value is None else as_text(value) for value in row]
    return [
        re.sub(r"T(\d\d:\d\d)$", r" \1", text) if column.content == "moment" else text
        for column, text in zip(table.columns, texts, strict=True)
    ]


def _header(table: Table, rows: Rows) -> Header:
    cells = [[_value(text, column) for text, column in zip(row, table.columns, strict=False)] for row in rows]
    headings = [
        Heading(Cell(table.name, -1, position, column.heading), column.heading, None, column)
        for position, column in enumerate(table.columns)
    ]
    return Header(Grid.of(table.name, cells), table, -1, -1, headings)


def _value(text: str, column: Column) -> Value:
    """The editor shows decimal points, so 1.125 is never in doubt."""
    return float(text) if column.content in ("number", "duration", "moment") and _DECIMAL.fullmatch(text) else text
