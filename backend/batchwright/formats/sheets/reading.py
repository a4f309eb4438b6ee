"""From a workbook or a CSV file to a problem."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from batchwright.formats.joining import Target, join
from batchwright.formats.sheets import tables
from batchwright.formats.sheets.code_pages import likely_code_pages
from batchwright.formats.sheets.conventions import Conventions, refuse_unknown_answers
from batchwright.formats.sheets.delimited import read_delimited
from batchwright.formats.sheets.grid import Cell, Grid, refusal
from batchwright.formats.sheets.headers import Header
from batchwright.formats.sheets.layouts import find_tables
from batchwright.formats.sheets.mix_document import add_mix_tables
from batchwright.formats.sheets.recipe_document import add_recipe_tables
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.formats.sheets.settings import read_settings
from batchwright.formats.sheets.values import Values
from batchwright.formats.sheets.workbooks import read_workbook
from batchwright.formats.text import decode, is_workbook, marks_its_encoding
from batchwright.model.calendars import SECONDS
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.validation import Problem, parse_problem

_ADDRESS = re.compile(r"(?:(.+)!)?([A-Z]{1,3})([1-9][0-9]{0,6})")
_CALENDARS = (tables.SHIFTS, tables.HOLIDAYS, tables.DOWNTIME)


@dataclass
class SheetFile:
    """A file that is being read. What was found stays here for a preview, even if the file is refused."""

    name: str
    answers: dict[str, str]
    target: Target
    headers: list[Header] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _commas_delimit: bool = False
    _code_pages: list[str] = field(default_factory=list)

    def read(self, content: bytes) -> Problem:
        corrections = {key: self.answers.pop(key) for key in list(self.answers) if _ADDRESS.fullmatch(key)}
        refuse_unknown_answers(self.answers)
        grids = read_workbook(content) if is_workbook(content) else [self._delimited(content)]
        _correct(grids, corrections)
        units = [unit["name"] for unit in self.target.problem.get("units", ()) if self.target.problem.get("products")]
        self.headers, self.notes = find_tables(grids, self.answers.get("sheet"), units)
        reader, document = self._tables(self._time_unit())
        concluded = list(reader.values.conventions.conclusions())
        for topic, answer, note in concluded:
            self.answers[topic] = answer
            self.notes.append(note)
        if self._minutes_are_better(reader):
            reader, document = self._tables("min")
        elif concluded:
            reader, document = self._tables(self._time_unit())
        self.notes += reader.notes
        return self._checked(reader, document)

    def _delimited(self, content: bytes) -> Grid:
        try:
            text = decode(content)
        except BadInput:
            if marks_its_encoding(content):
                raise
            answer = self.answers.get("encoding")
            self._code_pages = [answer] if answer else likely_code_pages(content)
            if not self._code_pages:
                raise
            try:
                text = content.decode(self._code_pages[0])
            except UnicodeDecodeError:
                raise refusal(f"the file is not in the code page {answer}") from None
        grid, delimiter = read_delimited(text)
        self._commas_delimit = delimiter == ","
        return grid

    def _time_unit(self) -> str:
        """The plant's; or else the finest that a heading names; or else hours. The Settings sheet overrides it."""
        named = {heading.unit for header in self.headers for heading in header.headings if heading.unit}
        return self.target.problem.get("time_unit") or min(named, key=SECONDS.__getitem__, default="h")

    def _minutes_are_better(self, reader: Reader) -> bool:
        """20 min is no exact number of hours. If every time names its unit, nothing depends on the choice."""
        values = reader.values
        is_free = not (values.has_bare_times or self.target.problem or tables.SETTINGS in reader)
        if is_free and values.has_rounded_times and values.time_unit in ("h", "d"):
            self.answers.setdefault("clock", "h:mm")
            return True
        return False

    def _tables(self, time_unit: str) -> tuple[Reader, Json]:
        values = Values(Conventions(self.answers), commas_delimit=self._commas_delimit, code_pages=self._code_pages)
        values.time_unit = time_unit
        reader, plant = Reader(self.headers, values), self.target.problem
        document = read_settings(reader)
        document.setdefault("time_unit", time_unit)
        document.setdefault("kind", "mix" if reader.has_rows(tables.PROCESSES) else plant.get("kind", "recipes"))
        if "start" in self.answers:
            try:
                document["start"] = values.read(self.answers["start"], tables.START, Cell("", 0))
            except ValueError as error:
                raise refusal(str(error), "answer start") from None
        is_mix = document["kind"] == "mix"
        own = [table.name for table in (tables.MIX_TABLES if is_mix else (*tables.RECIPE_TABLES, tables.LINE))]
        for header in self.headers:
            if header.table.name not in own and reader.has_rows(header.table):
                kind = "a mix problem" if is_mix else "a recipe problem"
                reader.complain(Cell(header.grid.name, header.row), f"{kind} has no such table")
        (add_mix_tables if is_mix else add_recipe_tables)(reader, document, plant)
        return reader, document

    def _checked(self, reader: Reader, document: Json) -> Problem:
        if not self.target.problem and {header.table for header in self.headers} == {tables.ORDERS}:
            raise refusal("this is a list of orders, which needs a plant: import it into a plan, or give --plant")
        if not any(reader.has_rows(header.table) for header in self.headers):
            raise refusal("the table has a header, but no rows")
        unsaid = [table.name.lower() for table in _CALENDARS if not reader.has_rows(table)]
        join(document, self.target, self.name, kept_keys=[*unsaid, "batch_size", "tasks"])
        unplaced: list[Fault] = []
        try:
            problem = parse_problem(document)
        except BadInput as refused:
            undated = [fault for fault in refused.faults if fault.message.endswith('"start" date')]
            if undated:
                reader.values.conventions.ask_for_start(reader.values.earliest_day)
            unplaced = [fault for fault in refused.faults if fault not in undated and not reader.place(fault, document)]
        if faults := [*reader.values.conventions.questions.values(), *reader.faults, *unplaced]:
            raise BadInput(faults)
        return problem


def _correct(grids: list[Grid], corrections: Mapping[str, str]) -> None:
    """Put the caller's text in place of cells, so that an error can be mended without the file."""
    by_name = {grid.name: grid for grid in grids}
    for address, text in corrections.items():
        sheet, letters, number = _ADDRESS.findall(address)[0]
        column = sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
        if sheet not in by_name or int(number) > len(by_name[sheet].rows):
            raise refusal(f"the file has no cell {quoted(address)}", "answer")
        cells = by_name[sheet].rows[int(number) - 1]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
