"""From a problem to its workbook, which reads back as the same problem."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from typing import Any, Literal

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.book import Book
from batchwright.formats.sheets.dates import written_weekdays
from batchwright.formats.sheets.grid import as_text
from batchwright.formats.sheets.moments import CLOSING, START_OF_DAY, could_be_a_date
from batchwright.formats.sheets.names import written_name, written_names
from batchwright.formats.sheets.rows import Json
from batchwright.formats.sheets.state_rows import state_rows
from batchwright.formats.sheets.tables import Column, Table
from batchwright.model.dates import parse_datetime
from batchwright.model.validation import Problem

_YES_NO = ("yes", "no")
# Excel allows no longer title above a hint.
_LONGEST_TITLE = 32


def problem_workbook(problem: Problem) -> bytes:
    return _workbook(problem.document())


def template_workbook(kind: Literal["recipes", "mix"]) -> bytes:
    return _workbook({"kind": kind})


def table_rows(table: Table, document: Json) -> Iterator[list[Any]]:
    """The cells of one table. An empty one is None."""
    for entry in _rows(table, document):
        yield [_cell(entry.get(column.key), column, document) for column in table.columns]


def _sheet_rows(table: Table, document: Json) -> Iterator[list[Any]]:
    """As `table_rows`. In a document a day alone is its first moment, which a limit on a sheet must spell out."""
    closing = [at for at, column in enumerate(table.columns) if column.content == "moment" and column.key in CLOSING]
    columns = _columns(table, document)
    for entry in _rows(table, document):
        attributes = {tables.ATTRIBUTE + name: text for name, text in entry.get("attributes", {}).items()}
        row = [_cell(attributes.get(column.key, entry.get(column.key)), column, document) for column in columns]
        for at in closing:
            if type(row[at]) is date:
                row[at] = as_text(row[at]) + START_OF_DAY
        yield row


def _columns(table: Table, document: Json) -> list[Column]:
    """Orders have a further column for each of their attributes."""
    if table is not tables.ORDERS:
        return [column for column in table.columns if column not in tables.VESSEL_PAST or document["kind"] != "mix"]
    names = dict.fromkeys(name for order in document.get("orders", ()) for name in order.get("attributes", ()))
    hint = "Any text. It goes with the order to the charts and lists."
    headings = {name: tables.ATTRIBUTE_HEADING + written_name(name) for name in names}
    return [*table.columns, *(Column(tables.ATTRIBUTE + name, headings[name], "name", hint) for name in names)]


def _workbook(document: Json) -> bytes:
    is_mix, book = document["kind"] == "mix", Book()
    _write_settings(book, document, tables.MIX_SETTINGS if is_mix else tables.RECIPE_SETTINGS)
    for table in (tables.MIX_TABLES if is_mix else tables.RECIPE_TABLES)[1:]:
        if table in tables.RESCHEDULING_TABLES and "reschedule" not in document:
            continue
        if table is tables.STATE and not any(state_rows(document)):
            continue
        columns = _columns(table, document)
        sheet = book.table(table.name, [column.heading for column in columns], _sheet_rows(table, document))
        for position, column in enumerate(columns):
            is_text = column.content in ("name", "names", "weekdays") or column.key == "colour"
            sheet.guide(position, column.heading[:_LONGEST_TITLE], column.hint, _words(column), is_text=is_text)
    return book.content()


def _write_settings(book: Book, document: Json, columns: tuple[Column, ...]) -> None:
    values = {**document, "now": document.get("reschedule", {}).get("now"), tables.DUE_DAYS.key: "end"}
    rows = [[column.heading, _cell(values.get(column.key), column, document), column.hint] for column in columns]
    sheet = book.table(tables.SETTINGS.name, [column.heading for column in tables.SETTINGS.columns], rows)
    for row, column in enumerate(columns, 1):
        sheet.offer(row, 1, _words(column))


def _words(column: Column) -> tuple[str, ...]:
    return _YES_NO if column.content == "flag" else column.words


def _cell(value: Any, column: Column, document: Json) -> Any:
    if value is None:
        return None
    match column.content:
        case "name":
            return written_name(value)
        case "names":
            return written_names(value)
        case "weekdays":
            return written_weekdays(value)
        case "flag":
            return _YES_NO[not value]
        case "moment" | "datetime" | "day" if isinstance(value, str):
            return _date_cell(value)
        case "moment" if could_be_a_date(value):
            return f"{value} {document['time_unit']}"
    return value


def _date_cell(text: str) -> Any:
    """A real date cell, unless that would read back spelt otherwise."""
    moment: datetime = parse_datetime(text)
    cell = moment.date() if moment.time() == time() else moment
    return cell if as_text(cell) == text and not moment.tzinfo and not moment.microsecond else text


def _rows(table: Table, document: Json) -> Iterable[Json]:
    units, earlier = document.get("units", ()), document.get("reschedule", {})
    tasks = (
        {**task, "product": product["name"], "task": task["name"]}
        for product in document.get("products", ())
        for task in product["tasks"]
    )
    match table:
        case tables.RECIPES:
            return (row for task in tasks for row in _task_rows(task))
        case tables.FEEDS:
            return ({**task, "after": None, **step} for task in tasks for step in task.get("feeds", ()))
        case tables.SHIFTS | tables.DOWNTIME:
            return ({"unit": unit["name"], **each} for unit in units for each in unit.get(table.name.lower(), ()))
        case tables.HOLIDAYS:
            return ({"unit": unit["name"], "date": day} for unit in units for day in unit.get("holidays", ()))
        case tables.EARLIER:
            return map(_earlier_row, earlier["operations"])
        case tables.EARLIER_FEEDS:
            return (
                {**operation, "from": feed["task"], "start": feed["start"]}
                for operation in earlier["operations"]
                for feed in operation.get("feeds", ())
            )
        case tables.PINNED:
            return list(earlier["pinned"])
        case tables.STATE:
            return state_rows(document)
        case tables.FLOWS:
            return (row for process in document.get("processes", ()) for row in _flow_rows(process))
    return list(document.get(table.name.lower(), ()))


def _task_rows(task: Json) -> Iterator[Json]:
    """The first of a task's rows holds what all share."""
    shared = {**task, "transfer": task["transfer"] or None, "charge": task["charge"] or None}
    for unit, duration in task["units"].items():
        yield {**shared, "unit": unit, "time": duration}
        shared = {"product": task["product"], "task": task["task"]}


def _flow_rows(process: Json) -> Iterator[Json]:
    for material, amount in process["consumes"].items():
        yield {"process": process["name"], "material": material, "consumes": amount}
    for material, amount in process["produces"].items():
        ready = process.get("ready", {}).get(material)
        yield {"process": process["name"], "material": material, "produces": amount, "ready": ready}


def _earlier_row(operation: Json) -> Json:
    stay = operation.get("tank", {})
    return {**operation, "tank": stay.get("name"), "tank_start": stay.get("start"), "tank_release": stay.get("release")}
