"""The units and products that a file's cells name."""

import re

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import NO_PRODUCT, code_key
from batchwright.formats.sheets.grid import Cell, Choice, fault_at, question
from batchwright.formats.sheets.notes import listed_names
from batchwright.formats.sheets.quantities import take_batch_size
from batchwright.formats.sheets.recognition.vocabulary import is_equipment
from batchwright.formats.sheets.rows import Json, Reader, Row
from batchwright.formats.sheets.spellings import Spellings
from batchwright.model import limits
from batchwright.model.faults import BadInput, nearest, quoted, unknown

# The comma in "Tank 2,5" is a decimal one.
_BETWEEN_UNITS = re.compile(r"\s*(?:(?<!\d),|,(?!\d)|[;/|]| or | oder | ou )\s*")
_VERY_ALIKE = 85
_NUMBERED = re.compile(r"\D+\d+")


class Named:
    """Units or products. If their own sheet lists none, the other sheets bring them into being by naming them."""

    def __init__(self, reader: Reader, table: tables.Table, what: str, stored: list[Json]) -> None:
        self._reader = reader
        self._what = what
        self._most = limits.PRODUCTS if table is tables.PRODUCTS else limits.VESSELS
        self.names = Spellings(entry["name"] for entry in stored)
        self._stored = list(self.names)
        self.entries: list[Json] = []
        self._by_name: dict[str, Json] = {}
        for row in reader.rows(table):
            take_batch_size(row)
            # Two names that the sheet itself lists are two things, however alike.
            if (
                "name" in row.values
                and not reader.is_literal
                and self.names.match(row.values["name"]) not in self._by_name
            ):
                row.values["name"] = self.spelt(row.values["name"])
            self._add(reader.entry(row), row.cell("name"))
        # A sheet that was only recognised as such, like an ERP's item list, need not be complete.
        self.is_listed = any(tables.table_named(header.grid.name) for header in reader.headers_of(table))
        self._is_open = not (self.entries and self.is_listed) or (reader.is_typed and table is tables.PRODUCTS)

    def get(self, row: Row, key: str, name: str | None = None, *, may_add: bool = True) -> Json:
        """The entry that a cell names. For a bad cell, one that belongs to nothing."""
        if (given := name or row.values.get(key)) is None:
            return {}
        known = self.spelt(given)
        if known not in self._by_name:
            if known not in self.names and not (self._is_open and may_add):
                self._reader.complain(row.cell(key), unknown(self._what, known, self.names))
                return {}
            if known not in self.names and (near := nearest(known, self._stored, _VERY_ALIKE)):
                self._reader.notes.gather(f"New {self._what}s are added", f"{quoted(known)} beside {quoted(near)}")
            self._add({"name": known}, row.cell(key))
            self._reader.came_from(self._by_name[known], None, row.cell(key))
        if name is None:
            row.values[key] = known
        return self._by_name[known]

    def each(self, row: Row, key: str) -> list[Json]:
        """As `get`, but the word "all" stands for every entry, unless one has that name."""
        name = row.values.get(key, "")
        names = (
            list(self.names) if name.lower() == "all" and name not in self.names else self.several(name, row.cell(key))
        )
        return [self.get(row, key, each, may_add=False) for each in names]

    def several(self, text: str, cell: Cell) -> list[str]:
        """The units in a cell such as "R1, R2". If they do not look like units, it may as well be one name."""
        reader = self._reader
        answer = reader.values.conventions.answers.get("lists")
        if reader.is_literal or answer == "name" or self.names.match(text):
            return [text]
        parts = [part for part in _BETWEEN_UNITS.split(text) if part]
        are_units = all(self.names.match(part) or _NUMBERED.fullmatch(part) for part in parts)
        if len(parts) < 2 or not (are_units or re.search("[,;]", text)):
            return [text]
        if not are_units and not answer and not all(map(is_equipment, parts)):
            choices = [Choice("units", f"the units {listed_names(parts)}"), Choice("name", "one unit with this name")]
            reader.values.conventions.ask(question("lists", f"{quoted(text)} is ambiguous", choices, cell))
        reader.notes.gather("A cell that lists several units stands for each of them", quoted(text))
        return parts

    def spelt(self, name: str) -> str:
        """The known name that is meant, or else this one."""
        known = None if self._reader.is_typed else self.names.match(name)
        return name if known is None else self._noted(name, known)

    def product_for(self, text: str, cell: Cell) -> str | None:
        """The product that an order or a changeover means. None leaves the row out."""
        reader = self._reader
        if reader.is_typed or (text in self.names and code_key(text) not in reader.codes.answered):
            return text
        is_settled = code_key(text) in reader.codes.answered or code_key(text) in reader.codes.saved
        if not is_settled and (name := self.names.match_part(text)):
            return self._noted(text, name)
        code = reader.codes.meet(text, self.names)
        if code.rows == 1:
            code.description = reader.description_beside(cell)
        if code.product == NO_PRODUCT:
            reader.notes.gather("The rows of these products are left out", quoted(text))
            return None
        if code.product:
            reader.notes.gather("Codes are matched to products", f"{quoted(text)} to {quoted(code.product)}")
            return code.product
        if name := self.names.match_part(text):
            return self._noted(text, name)
        if code.rows > 1:
            # One error a code is enough, and leaves room to list the other codes.
            return None
        code.suggestion = (code.description and nearest(code.description, self.names)) or nearest(text, self.names)
        reader.complain(cell, unknown(self._what, reader.codes.answered.get(code_key(text)) or text, self.names))
        return text

    def _noted(self, text: str, name: str) -> str:
        if text != name:
            self._reader.notes.gather("Names are matched despite their spelling", f"{quoted(text)} to {quoted(name)}")
        return name

    def _add(self, entry: Json, cell: Cell) -> None:
        self.entries.append(entry)
        if "name" in entry:
            self._by_name.setdefault(entry["name"], entry)
            self.names.add(entry["name"])
        if len(self.entries) > self._most:
            raise BadInput([fault_at(cell, f"the file has more than the limit of {self._most:,} {self._what}s")])
