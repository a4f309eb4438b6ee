"""The first release's form of an editor's tables: rows as lists of texts, in which nothing is marked as typed."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.editing.documents import Reading, read_plant
from batchwright.formats.sheets.editing.typed import TypedRow, read_typed
from batchwright.formats.sheets.grid import Cell, as_text
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.formats.sheets.tables import Column, Table
from batchwright.formats.sheets.values import Measured
from batchwright.formats.sheets.writing import table_rows
from batchwright.model.faults import Fault

Rows = list[list[str]]

PLANT_TABLES = (
    *(tables.UNITS, tables.TANKS, tables.PRODUCTS, tables.RECIPES, tables.FEEDS),
    *(tables.CHANGEOVERS, tables.SHIFTS, tables.HOLIDAYS, tables.DOWNTIME),
)
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def table_texts(table: Table, contents: Json) -> Rows:
    """One table of a plant."""
    return [_texts(table, row) for row in table_rows(table, contents)]


def read_listed_plant(listed: Mapping[str, Rows], settings: Json, answers: Mapping[str, str]) -> Reading:
    """As `read_plant`."""
    typed = {table.name: [_row(table, texts) for texts in listed.get(table.name, [])] for table in PLANT_TABLES}
    return read_plant({**typed, tables.SETTINGS.name: [TypedRow(settings)]}, answers, {})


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

    reader, values = read_typed(read, [], {}, settings["time_unit"], answers)
    return values, [*reader.values.conventions.questions.values(), *reader.faults]


def _texts(table: Table, row: list[Any]) -> list[str]:
    texts = ["" if value is None else as_text(value) for value in row]
    return [
        re.sub(r"T(\d\d:\d\d)$", r" \1", text) if column.content == "moment" else text
        for column, text in zip(table.columns, texts, strict=True)
    ]


def _row(table: Table, texts: list[str]) -> TypedRow:
    return TypedRow({column.key: _as_stored(text, column) for column, text in zip(table.columns, texts, strict=False)})


def _as_stored(text: str, column: Column) -> str:
    """These tables show the end of a downtime as a document has it, where a day alone is its first moment."""
    if column.content != "moment" or column.key != "end":
        return text
    return f"{text} 00:00" if _DAY.fullmatch(text) else re.sub(r"^(.{10}) 00:00$", r"\1T00:00", text)
