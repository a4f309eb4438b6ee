"""From a document to the texts of an editor's cells, each of which can be read in one way only."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.editing.columns import LISTS, RESCHEDULE, SETTINGS, Subject, roles
from batchwright.formats.sheets.grid import as_text
from batchwright.formats.sheets.moments import CLOSING, could_be_a_date, is_day
from batchwright.formats.sheets.names import written_name
from batchwright.formats.sheets.rows import Json
from batchwright.formats.sheets.tables import ATTRIBUTE, Column, Table
from batchwright.formats.sheets.writing import table_rows
from batchwright.model.calendars import SECONDS

# The filled cells of a row, by the keys of their columns.
Cells = dict[str, str]
EVERY_UNIT = "all"
DATED = ("moment", "datetime", "day")
_CALENDARS = (tables.SHIFTS, tables.HOLIDAYS, tables.DOWNTIME)


def document_texts(subject: Subject, document: Json) -> dict[str, list[Cells]]:
    """Every table of a plant, or of a plan's problem, by its name."""
    settings = SETTINGS[subject]
    values = {**document, RESCHEDULE.key: RESCHEDULE.key in document or None}
    texts = {
        settings.name: [
            _filled((each.key, cell_text(values.get(each.key), each, document)) for each in settings.columns)
        ]
    }
    return texts | {table.name: list_texts(subject, table, document) for table in LISTS[subject]}


def list_texts(subject: Subject, table: Table, document: Json) -> list[Cells]:
    """One table of a document. Each attribute of an order is a cell of its own."""
    rows = rows_texts(subject, table, table_rows(table, document), document)
    for cells, order in zip(rows, document["orders"], strict=True) if table is tables.ORDERS else ():
        cells.update({ATTRIBUTE + name: text for name, text in order.get("attributes", {}).items()})
    return rows


def rows_texts(subject: Subject, table: Table, rows: Iterable[Sequence[Any]], document: Json) -> list[Cells]:
    """The rows that a workbook has, as an editor shows them. A cell that holds its default is left empty."""
    defaults = {key: role.default for key, role in roles(subject)[table].items()}
    listed = []
    for row in rows:
        texts = ((each.key, cell_text(value, each, document)) for each, value in zip(table.columns, row, strict=False))
        listed.append(_filled((key, text) for key, text in texts if text != defaults[key]))
    return _with_shared_rows(table, listed, document["units"]) if table in _CALENDARS else listed


def cell_text(value: Any, column: Column, document: Json) -> str:
    """A value of a document, or a workbook's cell for it."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float) and column.content in ("duration", "moment"):
        return _time_text(value, column, document)
    text = as_text(value)
    return _date_text(text, column) if column.content in DATED and re.match(r"\d{4}-", text) else text


def _time_text(time: float, column: Column, document: Json) -> str:
    unit = document.get("time_unit", "h")
    minutes = time * SECONDS[unit] / 60
    if round(time, 6) != time and abs(minutes - round(minutes)) < 1e-9:
        return f"{round(minutes)} min"
    may_be_a_date = column.content == "moment" and (document.get("start") or could_be_a_date(time))
    return f"{as_text(time)} {unit}" if may_be_a_date else as_text(time)


def _date_text(text: str, column: Column) -> str:
    """In a document a day alone is its first moment. Under Due it would read as the day's end, which is 24:00."""
    if column.content == "moment" and column.key in CLOSING:
        if is_day(text):
            return f"{text} 00:00"
        if re.fullmatch(r".{10}[T ]00:00", text):
            return f"{date.fromisoformat(text[:10]) - timedelta(days=1)} 24:00"
    return text.replace("T", " ", 1)


def _filled(texts: Iterable[tuple[str, str]]) -> Cells:
    return {key: text for key, text in texts if text}


def _with_shared_rows(table: Table, rows: list[Cells], units: list[Json]) -> list[Cells]:
    """What every unit has is one row for all, so that a new unit has it too. Each unit's rows keep their order."""
    names = [written_name(unit["name"]) for unit in units]
    # The maintenance of a plant's only unit is that unit's own.
    if len(names) < (2 if table is tables.DOWNTIME else 1) or EVERY_UNIT in names:
        return rows
    own: dict[str, list[Cells]] = {name: [] for name in names}
    for row in rows:
        own[row["unit"]].append(row)
    return list(_interleaved(list(own.values())))


def _interleaved(lists: list[list[Cells]]) -> Iterator[Cells]:
    def content(row: Cells) -> tuple[tuple[str, str], ...]:
        return tuple(cell for cell in row.items() if cell[0] != "unit")

    positions: list[dict[object, list[int]]] = [defaultdict(list) for _ in lists]
    for rows, by_content in zip(lists, positions, strict=True):
        for position, row in enumerate(rows):
            by_content[content(row)].append(position)
    listed_up_to = [0] * len(lists)
    for row in lists[0]:
        candidates = [by_content[content(row)] for by_content in positions]
        if all(each and each[-1] >= first for each, first in zip(candidates, listed_up_to, strict=True)):
            for unit, rows in enumerate(lists):
                shared = candidates[unit][bisect_left(candidates[unit], listed_up_to[unit])]
                yield from rows[listed_up_to[unit] : shared]
                listed_up_to[unit] = shared + 1
            yield {**row, "unit": EVERY_UNIT}
    for rows, first in zip(lists, listed_up_to, strict=True):
        yield from rows[first:]
