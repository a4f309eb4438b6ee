"""The rows of tables as values, and the way back from a place in the document to its cell."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from batchwright.formats.sheets.grid import Cell, Value, as_text, column_letters, fault_at
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.names import is_total_label
from batchwright.formats.sheets.tables import Column, Table, folded
from batchwright.formats.sheets.values import Values
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault, quoted, unknown

Json = dict[str, Any]
_DASHES = ("-", "–", "—", "n/a")
_UNREADABLE = object()


@dataclass(frozen=True)
class Row:
    """`values` holds the cells that are filled and could be read, by their column's key."""

    sheet: str
    number: int
    headings: dict[str, Heading]
    values: Json = field(default_factory=dict)

    def cell(self, key: object) -> Cell:
        heading = self.headings.get(str(key))
        return heading.cell._replace(row=self.number) if heading else Cell(self.sheet, self.number)


class Reader:
    """Reads the tables that were found, and gathers all that is wrong with them."""

    def __init__(self, headers: Iterable[Header], values: Values, *, is_typed: bool = False) -> None:
        """Tables that were typed in an editor have no rows to pass over, and list no product ahead of its recipe."""
        self.is_typed = is_typed
        self.headers = {header.table.name: header for header in headers}
        self.values = values
        self.notes: list[str] = []
        self._faults: dict[Cell, Fault] = {}
        # By the identity of a list or object of the document, which is kept so that no other can take it.
        self._origins: dict[tuple[int, object], tuple[object, Row | Cell, Cell | None]] = {}

    def __contains__(self, table: Table) -> bool:
        return table.name in self.headers

    def has_rows(self, table: Table) -> bool:
        header = self.headers.get(table.name)
        return header is not None and any(any(map(as_text, cells)) for cells in header.grid.rows[header.row + 1 :])

    def complain(self, cell: Cell, message: str) -> None:
        """A cell gets one error: its first."""
        self._faults.setdefault(cell, fault_at(cell, message))
        if len(self._faults) > limits.REPORTED_FAULTS:
            raise BadInput(self.faults)

    @property
    def faults(self) -> list[Fault]:
        sheets = [header.grid.name for header in self.headers.values()]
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
        """The table's rows that are not empty. An empty cell in a `carried` column repeats the one above."""
        if (header := self.headers.get(table.name)) is None:
            return
        headings = self._columns(header)
        above: Json = {}
        for number, cells in self._body(header):
            row = Row(header.grid.name, number, headings)
            for key, heading in headings.items():
                assert heading.column is not None and heading.cell.column is not None
                value = cells[heading.cell.column] if heading.cell.column < len(cells) else ""
                found = self._value(value, heading.column, row.cell(key), heading.unit) if value != "" else None
                if found is None and key in carried:
                    found = above.get(key)
                if found is None and heading.column.required:
                    self.complain(row.cell(key), "must not be empty")
                elif found is not None and found is not _UNREADABLE:
                    row.values[key] = found
            above = row.values
            yield row

    def _columns(self, header: Header) -> dict[str, Heading]:
        headings: dict[str, Heading] = {}
        absent = {folded(c.heading): c.heading for c in header.table.columns if c.key not in header.keys}
        for heading in header.headings:
            if heading.column is None:
                if get_close_matches(folded(heading.label), absent, cutoff=0.8):
                    self.complain(heading.cell, unknown("column", heading.label, absent.values()))
                else:
                    self.notes.append(f"The column {quoted(heading.cell.heading)}{_on(header)} is not imported.")
            elif (first := headings.setdefault(heading.column.key, heading)) is not heading:
                self.complain(heading.cell, f"means the same as column {column_letters(first.cell.column or 0)}")
        return headings

    def _body(self, header: Header) -> Iterator[tuple[int, list[Value]]]:
        """Without empty rows, repeats of the header, comments, and a last row of totals."""
        grid, headed = header.grid, {heading.cell.column for heading in header.headings}
        filled = [(n, cells) for n, cells in enumerate(grid.rows) if n > header.row and any(map(as_text, cells))]
        for number, cells in filled:
            texts = [text for text in map(as_text, cells) if text]
            if self.is_typed:
                yield number, cells
                continue
            if (len(headed) > 1 and cells == grid.rows[header.row]) or number == header.row + header.has_unit_row:
                continue
            is_total = number == filled[-1][0] and is_total_label(texts[0]) and len(headed) > 1
            if is_total or (len(texts) == 1 and texts[0].startswith("# ")):
                self.notes.append(f"Row {number + 1}{_on(header)}, {quoted(texts[0])}, is not imported.")
                continue
            for position, value in enumerate(cells):
                if position not in headed and (text := as_text(value)):
                    self._stray(Cell(grid.name, number, position), text, header)
            if any(position in headed and as_text(value) for position, value in enumerate(cells)):
                yield number, cells

    def _stray(self, cell: Cell, text: str, header: Header) -> None:
        assert cell.column is not None
        # In a CSV file, a cell beyond the header's end means that the row's cells have slipped.
        if not header.grid.name and cell.column > (header.headings[-1].cell.column or 0):
            self.complain(cell, f"{quoted(text)} has no heading; a cell that holds the delimiter needs quotation marks")
        elif (note := f"Column {column_letters(cell.column)}{_on(header)} has no heading") not in str(self.notes[-9:]):
            self.notes.append(f"{note}, and is not imported.")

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


def _on(header: Header) -> str:
    return f" on the sheet {quoted(header.grid.name)}" if header.grid.name else ""
