"""The rows of tables as values, and the way back from a place in the document to its cell."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from batchwright.formats.sheets.body import Body
from batchwright.formats.sheets.grid import Cell, Value, as_text, column_letters, fault_at, value_at
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.moments import is_day
from batchwright.formats.sheets.notes import listed, listed_names
from batchwright.formats.sheets.numbers import TIME_UNITS
from batchwright.formats.sheets.recognition import vocabulary
from batchwright.formats.sheets.recognition.samples import Known
from batchwright.formats.sheets.spellings import Codes
from batchwright.formats.sheets.tables import SETTINGS, Column, Table, table_named
from batchwright.formats.sheets.undated import is_unset
from batchwright.formats.sheets.values import Values
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault, nearest, quoted, unknown

Json = dict[str, Any]
_DASHES = ("-", "–", "—", "n/a")
_UNREADABLE = object()
_COUNT = Column("count", "Count", "number", "")
# More columns than this that are left out share one note.
_FEW_COLUMNS = 3


@dataclass(frozen=True)
class Row:
    """`values` holds the cells that are filled and could be read, by their column's key."""

    sheet: str
    number: int
    headings: dict[str, Heading]
    values: Json = field(default_factory=dict)

    def cell(self, key: object) -> Cell:
        heading = self.headings.get(str(key))
        if heading is None:
            return Cell(self.sheet, self.number)
        return Cell(self.sheet, self.number, heading.cell.column, heading.cell.heading)


class Reader:
    """Reads the tables that were found, and gathers all that is wrong with them."""

    def __init__(
        self,
        headers: Iterable[Header],
        values: Values,
        *,
        known: Known | None = None,
        codes: Codes | None = None,
        is_typed: bool = False,
        is_literal: bool = False,
    ) -> None:
        """Tables that were typed in an editor have no rows to pass over, and list no product ahead of its recipe.

        Those and an exported workbook are literal: any text may be a name, and rows stand as they are meant.
        """
        self.is_typed = is_typed
        self.is_literal = is_literal or is_typed
        self.headers = list(headers)
        self.values = values
        self.notes = values.notes
        self.codes = codes or Codes()
        # By id, for each order of which only what is open was taken: the amount ordered, as a multiple of that.
        self.open_orders: dict[str, float] = {}
        self._known = known or Known()
        self._faults: dict[Cell, Fault] = {}
        # By the identity of a list or object of the document, which is kept so that no other can take it.
        self._origins: dict[tuple[int, object], tuple[object, Row | Cell, Cell | None]] = {}

    def __contains__(self, table: Table) -> bool:
        return bool(self.headers_of(table))

    def headers_of(self, table: Table) -> list[Header]:
        """The sheets that hold a table."""
        return [header for header in self.headers if header.holds(table)]

    def has_rows(self, table: Table) -> bool:
        return any(header.body for header in self.headers_of(table))

    def complain(self, cell: Cell, message: str) -> None:
        """A cell gets one error: its first."""
        self._faults.setdefault(cell, fault_at(cell, message))
        if len(self._faults) > limits.REPORTED_FAULTS:
            raise BadInput(self.faults)

    @property
    def faults(self) -> list[Fault]:
        sheets = [header.grid.name for header in self.headers]
        cells = sorted(self._faults, key=lambda cell: ([*sheets, ""].index(cell.sheet), cell.row, cell.column or 0))
        return [self._faults[cell] for cell in cells]

    def value(self, value: Value, column: Column, cell: Cell, unit: str | None = None) -> Any:
        """None for an empty cell, and for one with an error."""
        found = self._value(value, column, cell, unit)
        return None if found is _UNREADABLE else found

    def _value(self, value: Value, column: Column, cell: Cell, unit: str | None) -> Any:
        text = as_text(value)
        if not text or (text.lower() in _DASHES and column.content not in ("name", "names")):
            return None
        try:
            return self.values.read(value, column, cell, unit)
        except ValueError as error:
            self.complain(cell, str(error))
            return _UNREADABLE

    def rows(self, table: Table, carried: tuple[str, ...] = ()) -> Iterator[Row]:
        """The table's rows that hold data. An empty cell in a `carried` column repeats the one above."""
        for header in self.headers_of(table):
            yield from self.rows_below(header, carried)

    def description_beside(self, cell: Cell) -> str:
        """What an order's row says of its product in a column such as "Material description"."""
        for header in (header for header in self.headers if header.grid.name == cell.sheet and cell.row > header.row):
            for heading in (heading for heading in header.others if vocabulary.is_product_text(heading.label)):
                return as_text(value_at(header.grid.rows[cell.row], heading.position))[: limits.NAME_LENGTH]
        return ""

    def is_blank(self, cell: Cell) -> bool:
        """Whether the file itself has nothing there, whatever its row has taken from another."""
        grid = next(header.grid for header in self.headers if header.grid.name == cell.sheet)
        return not as_text(value_at(grid.rows[cell.row], cell.column or 0))

    def top_row(self, header: Header) -> Row:
        """The header as a row, for a matrix whose headings are names."""
        return Row(header.grid.name, header.row, {each.column.key: each for each in header.headings if each.column})

    def rows_below(
        self, header: Header, carried: tuple[str, ...] = (), counts: Callable[[str], bool] | None = None
    ) -> Iterator[Row]:
        """As `rows`, for one sheet. A matrix's row holds numbers and not times if its label `counts`."""
        headings = self._columns(header)
        columns = [
            (key, heading, heading.column, heading.column.content == "moment" and f"{key}_time" in headings)
            for key, heading in headings.items()
            if heading.column and key != "time_unit" and not _is_clock(heading.column)
        ]
        # A column's cells repeat a great deal, and mean the same each time.
        meanings: dict[tuple[object, ...], Any] = {}
        above: Json = {}
        for number, cells in self._body(header, carried):
            row = Row(header.grid.name, number, headings)
            is_count = counts is not None and counts(next(iter(header.grid.texts(number).values())))
            unit = self._row_unit(row, cells)
            for key, heading, column, has_clock in columns:
                value = self._with_clock(row, key, cells) if has_clock else value_at(cells, heading.position)
                spelling = (key, type(value), value, unit, is_count)
                if (found := meanings.get(spelling)) is None and value != "":
                    own_unit = heading.unit or (unit if column.content == "duration" else None)
                    read_as = _COUNT if is_count and key.isdigit() else column
                    found = self._value(value, read_as, row.cell(key), own_unit)
                    if isinstance(found, str | float):
                        meanings[spelling] = found
                if found is None and key in carried and self.is_typed:
                    found = above.get(key)
                if found is None and column.required:
                    self.complain(row.cell(key), "must not be empty")
                elif found is not None and found is not _UNREADABLE:
                    row.values[key] = found
            above = dict(row.values)
            yield row

    def _row_unit(self, row: Row, cells: list[Value]) -> str | None:
        text = as_text(value_at(cells, row.headings["time_unit"].position)) if "time_unit" in row.headings else ""
        if text and text.lower() not in TIME_UNITS:
            self.complain(row.cell("time_unit"), f"{quoted(text)} is not a unit of time such as min or h")
        return TIME_UNITS.get(text.lower())

    def _with_clock(self, row: Row, key: str, cells: list[Value]) -> Value:
        """A cell's value, joined to its time of day, which has a column of its own."""
        value = value_at(cells, row.headings[key].position)
        heading = row.headings[f"{key}_time"]
        if not as_text(value) or is_unset(value):
            return value
        assert heading.column is not None
        clock = self.value(value_at(cells, heading.position), heading.column, row.cell(f"{key}_time"))
        day = clock and self.values.day_in(value, row.cell(key))
        return f"{day} {clock}" if is_day(day) else value

    def _columns(self, header: Header) -> dict[str, Heading]:
        headings: dict[str, Heading] = {}
        for heading in header.headings:
            if heading.column and (first := headings.setdefault(heading.column.key, heading)) is not heading:
                self.complain(heading.cell, f"means the same as column {column_letters(first.position)}")
        self._note_columns(header)
        return headings

    def _note_columns(self, header: Header) -> None:
        where = header.grid.mention
        own = table_named(header.table.name) or header.table
        absent = [column.heading for column in own.columns if column.key not in header.keys]
        unexplained = []
        for heading in header.others:
            text = heading.cell.heading
            is_known = heading.is_answered or vocabulary.meanings_of(text) or vocabulary.is_aside(text)
            if not text:
                self.notes.add(f"Column {column_letters(heading.position)}{where} has no heading, and is not imported.")
            elif heading.reason:
                is_twin = sum(other.cell.heading == text for other in header.headings) > 1
                name = f"column {quoted(text)} ({column_letters(heading.position)})" if is_twin else ""
                self.notes.add(f"The {name or f'column {quoted(text)}'}{where} is not imported: {heading.reason}.")
            elif not is_known and nearest(heading.label, absent, 80):
                self.complain(heading.cell, unknown("column", heading.label, absent))
            elif not heading.filter:
                unexplained.append(text)
        if len(unexplained) > _FEW_COLUMNS:
            self.notes.add(f"The columns {listed_names(unexplained, 100)}{where} are not imported.")
        for text in unexplained if len(unexplained) <= _FEW_COLUMNS else ():
            self.notes.add(f"The column {quoted(text)}{where} is not imported.")
        used = [(each, each.column) for each in header.headings if each.column]
        for heading in (each for each, column in used if each.remark and column.content in ("duration", "moment")):
            message = f"{quoted(heading.remark)} is not a unit of time such as min, h or d"
            if vocabulary.is_unread_time_unit(heading.remark):
                self.complain(heading.cell, message)
            elif heading.column and not heading.column.key.isdigit():
                self.notes.add(f"In the heading {_named(heading)}{where}, {message}, and has no effect.")
        if read := [f"{_named(each)} as {column.heading}" for each, column in used if each.reason]:
            self.notes.add(f"Columns{where} are recognised: {listed(read)}.")
        if hidden := [_named(each) for each, _ in used if each.position in header.grid.hidden_columns]:
            self.notes.add(f"Hidden columns{where} are imported too: {listed(hidden)}.")

    def _body(self, header: Header, carried: tuple[str, ...]) -> Iterator[tuple[int, list[Value]]]:
        if self.is_typed:
            yield from header.grid.rows.items()
            return
        headed = {heading.position for heading in header.headings}
        used = [heading.position for heading in header.headings if heading.column]
        # In Batchwright's own workbook, an order need have no id.
        usual = {"unnumbered": "orders"} if SETTINGS in self else {}
        body = Body(header, self.notes, self._known, {**usual, **self.values.conventions.answers})
        for number, cells in body.rows(is_literal=self.is_literal, carried=carried):
            for position, value in enumerate(cells):
                if position not in headed and (text := as_text(value)):
                    self._stray(Cell(header.grid.name, number, position), text, header)
            if number in header.grid.struck:
                self._refuse_corrections(header, number, cells)
            if any(as_text(value_at(cells, position)) for position in used):
                yield number, cells

    def _refuse_corrections(self, header: Header, number: int, cells: list[Value]) -> None:
        """A 5 that is struck through, with 600 beside it, would read as 5 600."""
        for heading in (each for each in header.headings if each.position in header.grid.struck[number]):
            text = as_text(value_at(cells, heading.position))
            if heading.column and heading.column.content == "number" and re.search(r"\d \d", text):
                message = f"{quoted(text)} is struck through, at least in part; leave only the number that holds"
                self.complain(heading.cell._replace(row=number), message)

    def _stray(self, cell: Cell, text: str, header: Header) -> None:
        assert cell.column is not None
        # In a CSV file, a cell beyond the header's end means that the row's cells have slipped.
        if not header.grid.name and cell.column > header.headings[-1].position:
            self.complain(cell, f"{quoted(text)} has no heading; a cell that holds the delimiter needs quotation marks")
        else:
            self.notes.add(
                f"Column {column_letters(cell.column)}{header.grid.mention} has no heading, and is not imported."
            )

    def entry(self, row: Row, *keys: str) -> Json:
        """An object of the document from these cells of a row, or from all."""
        made = {key: value for key, value in row.values.items() if key in keys or not keys}
        self.came_from(made, None, row)
        return made

    def came_from(self, holder: object, step: object, origin: Row | Cell, name: Cell | None = None) -> None:
        """Where `holder[step]` came from, or with no step the holder. `name` is the cell of a step that is a name."""
        self._origins[id(holder), step] = holder, origin, name

    def moved(self, holder: object, step: object, new_holder: object) -> None:
        if found := self._origins.get((id(holder), step)):
            self.came_from(new_holder, step, found[1])

    def place(self, fault: Fault, document: Json) -> bool:
        """Put an error of the document at its cell, if it has one."""
        holder: Any = document
        cell = None
        for step in (*fault.path, None):
            if found := self._origins.get((id(holder), step)) or self._origins.get((id(holder), None)):
                _, origin, name = found
                cell = origin.cell(step) if isinstance(origin, Row) else origin
                cell = name if name and fault.message.startswith("unknown") else cell
            try:
                holder = holder[step]
            except (LookupError, TypeError):
                break
        if cell and (cell.column is not None or not any(known[:2] == cell[:2] for known in self._faults)):
            self.complain(cell, fault.message)
        return cell is not None


def _is_clock(column: Column) -> bool:
    """Whether it holds the times of day for another column's days."""
    return column.content == "time_of_day" and column.key.endswith("_time")


def _named(heading: Heading) -> str:
    return quoted(heading.cell.heading) if heading.cell.heading else f"column {column_letters(heading.position)}"
