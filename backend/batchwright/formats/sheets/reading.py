"""From a workbook or a CSV file to a problem."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from batchwright.formats.joining import Target, join
from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import CONVENTIONS, Answers, code_key
from batchwright.formats.sheets.conventions import Conventions
from batchwright.formats.sheets.deliveries import add_what_is_begun
from batchwright.formats.sheets.grid import MOST_CELLS, MOST_ROWS, Cell, Grid, as_text, filled, refusal
from batchwright.formats.sheets.mappings import LONGEST_TEXT, MOST_HEADINGS, SavedLayout, SavedMapping
from batchwright.formats.sheets.mix_document import add_mix_tables
from batchwright.formats.sheets.notes import Notes, listed_names
from batchwright.formats.sheets.opening import Opened, open_sheets
from batchwright.formats.sheets.recipe_document import add_recipe_tables
from batchwright.formats.sheets.recognition.layouts import Found, Survey, survey
from batchwright.formats.sheets.recognition.samples import Known
from batchwright.formats.sheets.rows import Json, Reader
from batchwright.formats.sheets.settings import is_export, read_settings
from batchwright.formats.sheets.spellings import Code, Codes
from batchwright.formats.sheets.time_units import UNIT_NAMES, finest_unit, give_units, unit_question
from batchwright.formats.sheets.values import Values
from batchwright.formats.starting import NEW_START, answered_start, needs_new_start
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.validation import Problem, parse_problem

_CALENDARS = (tables.SHIFTS, tables.HOLIDAYS, tables.DOWNTIME)
_RECIPES = (tables.RECIPES, tables.LINE, tables.TRANSPOSED_LINE)
_OF_RECIPE_PROBLEMS = (*tables.RECIPE_TABLES, *_RECIPES, tables.CHANGEOVER_MATRIX)
_MAY_BE_LONG = (tables.RECIPES, tables.CHANGEOVERS, tables.FEEDS, tables.EARLIER_FEEDS, *_CALENDARS)
# A saved answer on these only settles what the file leaves open, so the file's own evidence comes first.
_FALLBACKS = ("dates", "decimal", "periods", "encoding")
_OPTIONAL_KEYS = ("colour", "last_product", "emptied")
_DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d{2,4}")


@dataclass
class SheetFile:
    """A file that is being read. What was found stays here for a preview, even if the file is refused."""

    name: str
    given: Mapping[str, str]
    target: Target
    mapping: SavedMapping
    sheets: list[Found] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    codes: list[Code] = field(default_factory=list)
    # What a code can be matched to.
    products: list[str] = field(default_factory=list)
    # The answers on the whole file that hold: given, saved or concluded.
    settled: dict[str, str] = field(default_factory=dict)
    # The document's start and time zone, as far as they were read.
    clock: dict[str, object] = field(default_factory=dict)

    def read(self, content: bytes) -> Problem:
        self._answers = Answers.of(self.given)
        self.settled = dict(self._answers.general)
        found = self._survey(content, MOST_ROWS)
        if cut := [header for header in found.headers if header.grid.is_cut]:
            for header in cut:
                if not header.holds(*_MAY_BE_LONG):
                    raise _too_long(header.grid, is_orders=header.holds(tables.ORDERS))
            found = self._survey(content, MOST_CELLS)
        self._headers = found.headers
        unused = [f"The sheet {quoted(sheet.name)} is not imported." for sheet in self.sheets if not sheet.is_used]
        self.notes = unused if self._headers else []
        if found.faults:
            raise BadInput(found.faults)
        self._take_saved_answers()
        self._refuse_without_plant()
        for header in self._headers:
            give_units(header, self.settled.get("times"))
            self.notes += header.notes
        if self._is_free and (asked := unit_question(self._headers, self.settled)):
            raise BadInput([asked])
        notes = list(self.notes)
        settled = dict(self.settled)
        problem = self._checked(*self._read_until_settled())
        if self._is_order_list and "start" not in settled and needs_new_start(self.target, problem):
            self.settled = settled | {"start": "today"}
            self.notes = [*notes, NEW_START]
            problem = self._checked(*self._read_until_settled())
        return problem

    @property
    def has_orders(self) -> bool:
        """Whether the file says what to make."""
        return any(header.holds(tables.ORDERS) or header.keys & {"batches", "quantity"} for header in self._headers)

    @property
    def _is_order_list(self) -> bool:
        return self.has_orders and not any(header.holds(tables.SETTINGS) for header in self._headers)

    def learnt(self, mapping: SavedMapping) -> SavedMapping:
        """The mapping with the answers that held for this file, in place of those that it had for such sheets."""
        given = {topic: answer for topic, answer in self._answers.general.items() if topic in CONVENTIONS}
        # A workbook of ours is a whole plant, and no export that comes again.
        is_ours = any(header.holds(tables.SETTINGS) for header in self._headers)
        layouts = []
        outdated = []
        for sheet in (sheet for sheet in self.sheets if not self._is_passed_over(sheet)):
            grid = sheet.layout.grid
            conventions = (sheet.saved.conventions if sheet.saved else {}) | given
            layout = SavedLayout.model_construct(
                headings=[text[:LONGEST_TEXT] for text in grid.texts(sheet.layout.row).values()][:MOST_HEADINGS],
                answers={topic: answer for topic, answer in sheet.answers.items() if topic != "header" and answer},
                conventions=conventions if sheet.is_used and not is_ours else {},
            )
            if layout.headings and (sheet.answers or layout.conventions):
                layouts.append(layout)
                outdated += [match[0] for match in [mapping.layout_for(grid, sheet.layout.row)] if match]
        answered = {code.text: self._answers.products.get(code_key(code.text)) for code in self.codes}
        return mapping.including(layouts, outdated, {code: name for code, name in answered.items() if name is not None})

    def _is_passed_over(self, sheet: Found) -> bool:
        """Whether it is left out only for another with the same headings, such as last week's."""
        headings = sheet.layout.grid.texts(sheet.layout.row)
        twins = (other for other in self.sheets if other.layout.grid.texts(other.layout.row) == headings)
        return not sheet.is_used and ("sheet" in self.settled or any(other.is_used for other in twins))

    def _survey(self, content: bytes, most_rows: int) -> Survey:
        plant = self.target.problem
        names = [entry["name"] for key in ("products", "units") for entry in plant.get(key, ())]
        self._opened: Opened = open_sheets(content, self.settled.get("encoding"), names, most_rows)
        _correct(self._opened.grids, self._answers.cells)
        self._known = Known.of(plant if plant.get("products") else {})
        codes = [*self.mapping.products, *self._answers.products]
        known = self._known.including(codes) if self._known.products else self._known
        found = survey(self._opened.grids, self._answers, known, self.mapping)
        self.sheets = found.sheets
        encoding = self._saved.get("encoding")
        if encoding in self._opened.code_pages and "encoding" not in self.settled:
            self.settled["encoding"] = str(encoding)
            return self._survey(content, most_rows)
        return found

    @property
    def _saved(self) -> dict[str, str]:
        layouts = [sheet.saved for sheet in self.sheets if sheet.saved and sheet.is_used]
        return {topic: answer for layout in layouts for topic, answer in layout.known_conventions.items()}

    def _take_saved_answers(self) -> None:
        taken = {topic: answer for topic, answer in self._saved.items() if topic not in (*_FALLBACKS, *self.settled)}
        self.settled |= taken
        if any(sheet.saved for sheet in self.sheets):
            listing = f", with {listed_names(map('='.join, taken.items()))}" if taken else ""
            self.notes.append(f"The mapping that was saved for such a file is used{listing}.")
        for sheet in (sheet for sheet in self.sheets if sheet.is_used and not sheet.saved):
            if self.mapping.resembles([label.text for label in sheet.layout.labels]):
                self.notes.append(
                    f"The saved mapping is not used{sheet.layout.grid.mention}, and neither are its filters: "
                    "a column that it names is gone or has moved."
                )

    def _refuse_without_plant(self) -> None:
        if self.target.problem or any(header.holds(*_RECIPES, tables.PROCESSES) for header in self._headers):
            return
        if all(header.holds(tables.ORDERS, tables.CHANGEOVERS, tables.CHANGEOVER_MATRIX) for header in self._headers):
            what = (
                "a list of orders"
                if any(each.holds(tables.ORDERS) for each in self._headers)
                else "a table of changeovers"
            )
            raise refusal(f"this is {what}, which needs a plant: import it into a plan (--plant names one)")

    @property
    def _is_free(self) -> bool:
        """Whether the file's own columns choose the time unit."""
        return not self.target.problem and not any(header.holds(tables.SETTINGS) for header in self._headers)

    def _read_until_settled(self) -> tuple[Reader, Json]:
        """Read again for as long as the file answers a question of its own."""
        time_unit = self.target.problem.get("time_unit") or finest_unit(self._headers)
        while True:
            reader, document = self._tables(time_unit)
            values = reader.values
            concluded = list(values.conventions.conclusions(self._saved))
            concluded = [each for each in concluded if each[0] not in self.settled]
            self.settled |= {topic: answer for topic, answer, _ in concluded}
            self.notes += [note for _, _, note in concluded]
            # 20 min is no exact number of hours. If every time names its unit, nothing depends on the choice.
            if self._is_free and values.has_rounded_times and not values.has_bare_times and time_unit in ("h", "d"):
                self.settled.setdefault("clock", "h:mm")
                time_unit = "min"
            elif all(values.conventions.confirm(topic, answer) for topic, answer, _ in concluded):
                self._note_assumptions(reader, document)
                return reader, document

    def _tables(self, time_unit: str) -> tuple[Reader, Json]:
        plant = self.target.problem
        values = Values(
            Conventions(self.settled), points_are_usual=self._points_are_usual(), code_pages=self._opened.code_pages
        )
        values.time_unit = time_unit
        values.trusts_numbers = is_export(self._headers)
        saved = {code_key(code): name for code, name in self.mapping.products.items()}
        codes = Codes(self._answers.products, saved)
        reader = Reader(self._headers, values, known=self._known, codes=codes, is_literal=values.trusts_numbers)
        document = read_settings(reader)
        document.setdefault("time_unit", time_unit)
        document.setdefault("kind", "mix" if reader.has_rows(tables.PROCESSES) else plant.get("kind", "recipes"))
        is_mix = document["kind"] == "mix"
        self._set_clock(reader, document)
        for header in self._headers:
            if not header.holds(*(tables.MIX_TABLES if is_mix else _OF_RECIPE_PROBLEMS)) and header.body:
                kind = "a mix problem" if is_mix else "a recipe problem"
                reader.complain(Cell(header.grid.name, header.row), f"{kind} has no such table")
        try:
            (add_mix_tables if is_mix else add_recipe_tables)(reader, document, plant)
            add_what_is_begun(reader, document.get("orders", []), self.target)
        finally:
            self.codes = list(codes.met.values())
            self.products = list(codes.products)
        return reader, document

    def _points_are_usual(self) -> bool:
        """A program that parts cells with commas writes decimal points, unless it writes dates as Europe does."""
        rows = (header.grid.rows[row] for header in self._headers for row in header.body[:100])
        return self._opened.commas_delimit and not any(_DOTTED_DATE.match(as_text(v)) for row in rows for v in row)

    def _set_clock(self, reader: Reader, document: Json) -> None:
        """Settle the start, the time zone, and what a day alone means."""
        plant = self.target.problem
        values = reader.values
        if "time_zone" in self.settled:
            document["time_zone"] = self.settled["time_zone"]
        elif self.target.time_zone and not plant and document["kind"] != "mix" and not reader.is_literal:
            document.setdefault("time_zone", self.target.time_zone)
        values.moments.set_clock(None, (plant | document).get("time_zone"))
        if (answer := self.settled.get("start")) and answer.lower() != "keep":
            try:
                spelt = answered_start(answer, plant | document) or values.read(answer, tables.START, Cell("", 0))
            except ValueError as error:
                raise refusal(str(error), "answer start") from None
            document["start"] = spelt
        self.clock = {key: (plant | document).get(key) for key in ("start", "time_zone")}
        values.moments.set_clock(self.clock["start"], None)
        # The first release wrote no such setting, and read a day alone as its first moment.
        stated = document.pop(tables.DUE_DAYS.key, "start" if reader.is_literal else "end")
        if stated not in tables.DUE_DAYS.words:
            raise refusal(f"must be end or start, not {quoted(stated)}", f"setting {tables.DUE_DAYS.heading}")
        if self.settled.get("due_days", stated) == "start":
            values.closing_keys = ()

    def _note_assumptions(self, reader: Reader, document: Json) -> None:
        notes: Notes = reader.notes
        if reader.values.has_bare_lengths and tables.SETTINGS not in reader:
            unit = UNIT_NAMES[document["time_unit"]]
            notes.add(
                f"Times that name no unit are read in {unit}{', as the plant counts' * bool(self.target.problem)}."
            )
        if document.get("start") and not self.target.problem and not reader.is_literal:
            is_assumed = document.get("time_zone") in (None, self.target.time_zone) and "time_zone" not in self.settled
            if is_assumed:
                notes.add(f"Dates are read in the time zone {document.get('time_zone', 'UTC')}.")
        self.notes += notes

    def _checked(self, reader: Reader, document: Json) -> Problem:
        if not any(header.body for header in self._headers):
            raise refusal("the table has a header, but no rows")
        questions = reader.values.conventions.questions
        if reader.has_rows(tables.ORDERS) and not document.get("orders") and not reader.faults:
            raise refusal("every row of the orders is left out, so there is nothing to import")
        unsaid = [table.name.lower() for table in _CALENDARS if not reader.has_rows(table)]
        # Where these have a column, an empty cell takes the value away.
        unsaid += [key for key in _OPTIONAL_KEYS if not any(key in header.keys for header in self._headers)]
        join(document, self.target, self.name, kept_keys=[*unsaid, "batch_size", "unit_of_measure", "tasks"])
        unplaced: list[Fault] = []
        try:
            problem = parse_problem(document)
        except BadInput as refused:
            undated = [fault for fault in refused.faults if fault.message.endswith('"start" date')]
            if undated:
                reader.values.conventions.ask_for_start(reader.values.moments.earliest_day)
            unplaced = [fault for fault in refused.faults if fault not in undated and not reader.place(fault, document)]
        if faults := [*questions.values(), *reader.faults, *unplaced]:
            raise BadInput(faults)
        return problem


def _too_long(grid: Grid, *, is_orders: bool) -> BadInput:
    most = f"{limits.ORDERS:,} orders" if is_orders else f"{limits.PRODUCTS:,} products or units"
    where = f"sheet {quoted(grid.name)}" if grid.name else ""
    return refusal(f"the table has more than {MOST_ROWS:,} rows, and the limit is {most}", where)


def _correct(grids: list[Grid], corrections: Mapping[tuple[str, int, int], str]) -> None:
    """Put the caller's text in place of cells, so that an error can be mended without the file."""
    by_name = {grid.name: grid for grid in grids}
    for (sheet, row, column), text in corrections.items():
        if sheet not in by_name or row > max(by_name[sheet].rows, default=-1):
            raise refusal(f"the file has no cell {quoted(Cell(sheet, row, column).address)}", "answer")
        cells = by_name[sheet].rows.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
        by_name[sheet].struck.get(row, set()).discard(column)
    for grid in (by_name[sheet] for sheet in {sheet for sheet, _, _ in corrections}):
        rows = filled(sorted(grid.rows.items()))
        grid.rows.clear()
        grid.rows.update(rows)
