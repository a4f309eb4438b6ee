"""Which of a file's sheets are imported, and as what."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import IGNORE, Answers, SheetTopic, sheet_prefix, sheet_topic
from batchwright.formats.sheets.grid import (
    Cell,
    Choice,
    Grid,
    as_text,
    column_letters,
    fault_at,
    question,
    refusal,
    value_at,
)
from batchwright.formats.sheets.headers import Header
from batchwright.formats.sheets.mappings import SavedLayout, SavedMapping
from batchwright.formats.sheets.recognition import kinds
from batchwright.formats.sheets.recognition.columns import header_of
from batchwright.formats.sheets.recognition.labels import Layout, layout_of
from batchwright.formats.sheets.recognition.samples import Known
from batchwright.formats.sheets.recognition.sheets import recognised, table_question
from batchwright.formats.sheets.tables import Table, folded, table_named
from batchwright.model.faults import Fault, nearest, quoted, unknown

_NO_LAYOUT = (
    'no table was found. A line needs the heading "Product" and one for each unit; recipes need "Product", "Task", '
    '"Unit" and "Time"; orders need "Product" and "Batches" or "Quantity". Other headings can be given their meaning'
)
_RECIPES = (tables.RECIPES, tables.LINE, tables.TRANSPOSED_LINE)


@dataclass
class Found:
    """One sheet. `answers` are those that hold for it, by topics without its name; `saved` is where some came from."""

    layout: Layout
    header: Header
    answers: dict[str, str]
    saved: SavedLayout | None = None
    # Whether an answer on this very file says what it holds.
    is_told: bool = False

    @property
    def name(self) -> str:
        """The sheet's."""
        return self.layout.grid.name

    @property
    def is_used(self) -> bool:
        """Whether it is imported."""
        return self.header.table is not kinds.NOTHING

    @property
    def is_doubted(self) -> bool:
        """Whether it is open what the sheet holds."""
        return any(asked.topic == f"{sheet_prefix(self.name)}table" for asked in self.header.questions)

    def leave_out(self) -> None:
        """Import nothing of it."""
        self.header = header_of(self.layout, kinds.NOTHING, Known())


@dataclass
class Survey:
    """Every sheet of a file. While there are `faults`, which may be questions, no row can be read."""

    sheets: list[Found]
    faults: list[Fault] = field(default_factory=list)

    @property
    def headers(self) -> list[Header]:
        """Those of the sheets that are imported."""
        return [sheet.header for sheet in self.sheets if sheet.is_used]


def survey(grids: list[Grid], answers: Answers, known: Known, mapping: SavedMapping) -> Survey:
    """Recognise each sheet, and choose among those that hold the same."""
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise refusal("the file is empty")
    wanted = _wanted(grids, answers)
    is_workbook = sum(table_named(grid.name) is not None for grid in wanted) > 1

    def look_at(grid: Grid, names: Known) -> Found:
        given = answers.for_sheet(grid.name) if grid in wanted else {"table": IGNORE}
        return _found(grid, given, names, mapping, is_workbook=is_workbook)

    sheets = [look_at(grid, known) for grid in grids]
    # The products and units that the file itself brings help to recognise its other sheets.
    sources = [sheet for sheet in sheets if sheet.header.holds(tables.RECIPES, tables.PRODUCTS, tables.UNITS)]
    if sources and len(sheets) > 1:
        wider = known.including(_names(sources, "Product"), _names(sources, "Unit"))
        sheets = [sheet if sheet in sources else look_at(sheet.layout.grid, wider) for sheet in sheets]
    _refuse_stray_answers(sheets, answers)
    found = Survey(sheets, list(_misnamed(sheets)) if is_workbook else [])
    found.faults += _choose(sheets)
    for header in found.headers:
        found.faults += header.questions or _missing_columns(header)
    if not found.headers:
        found.faults.append(Fault((), _NO_LAYOUT))
    return found


def _wanted(grids: list[Grid], answers: Answers) -> list[Grid]:
    names = [grid.name for grid in grids]
    for name in answers.sheets.keys() - {"", *(sheet_prefix(name)[:-1] for name in names)}:
        raise refusal(unknown("sheet", name, names), "answer")
    if (chosen := answers.general.get("sheet")) is not None:
        if chosen not in names:
            raise refusal(unknown("sheet", chosen, names), "answer sheet")
        grids = [grid for grid in grids if grid.name == chosen]
    for topic in answers.sheets.get("", {}).keys() & {"table", "header"} if len(grids) > 1 else ():
        raise refusal(f"the file has several sheets; name one, as in {names[0]}!{topic}", f"answer {topic}")
    return grids


def _found(grid: Grid, given: dict[str, str], known: Known, mapping: SavedMapping, *, is_workbook: bool) -> Found:
    row = _answered_row(grid, given.get("header"))
    is_told = "table" in given
    saved = None
    if match := mapping.layout_for(grid, row):
        saved, row = match
        own = set(map(sheet_topic, given))
        given = {topic: answer for topic, answer in saved.answers.items() if sheet_topic(topic) not in own} | given
    by_topic: dict[SheetTopic, str] = {sheet_topic(topic): answer for topic, answer in given.items()}
    if "table" in given:
        if (table := kinds.KINDS.get(given["table"])) is None:
            raise refusal(unknown("table", given["table"], kinds.KINDS), "answer table")
        layout = layout_of(grid, row, None if table in (*kinds.MATRICES, kinds.NOTHING) else table, known, by_topic)
        return Found(layout, header_of(layout, table, known), given, saved, is_told)
    named = table_named(grid.name)
    is_vague = named in (tables.RECIPES, tables.PRODUCTS) and not is_workbook
    expected = (
        None if is_vague or named in (None, tables.RECIPES) else kinds.KINDS[kinds.kind_name(named or kinds.NOTHING)]
    )
    layout = layout_of(grid, row, expected, known, by_topic)
    header = recognised(layout, known, None if is_vague else named)
    if named and not is_workbook and not is_vague and not header.keys:
        layout = layout_of(grid, row, None, known, by_topic)
        header = recognised(layout, known)
    return Found(layout, header, given, saved)


def _answered_row(grid: Grid, answer: str | None) -> int | None:
    if answer is None:
        return None
    if not (answer.isascii() and answer.isdigit() and len(answer) < 8 and int(answer) - 1 in {-1, *grid.rows}):
        raise refusal(f"must be the number of a filled row, or 0 for none, not {quoted(answer)}", "answer header")
    return int(answer) - 1


def _names(sheets: list[Found], meaning: str) -> Iterator[str]:
    for header in (sheet.header for sheet in sheets):
        for heading in header.headings:
            if heading.column and heading.column.heading == meaning:
                texts = {as_text(value_at(header.grid.rows[row], heading.position)) for row in header.body}
                yield from texts - {""}


def _refuse_stray_answers(sheets: list[Found], answers: Answers) -> None:
    """An answer on a column that is not there is a slip, and would otherwise change nothing in silence."""
    for name, given in answers.sheets.items():
        meant = [sheet for sheet in sheets if not name or sheet_prefix(sheet.name) == f"{name}!"]
        for topic, answer in given.items():
            kind, column = sheet_topic(topic)
            holders = [sheet for sheet in meant if column in _columns(sheet.layout)]
            if kind not in ("table", "header") and not holders:
                headings = [label.text for sheet in meant for label in sheet.layout.labels]
                raise refusal(unknown("column", topic.partition(":")[2], headings), f"answer {kind}")
            if kind == "column":
                _refuse_meaning(answer, [sheet.header.table for sheet in holders if sheet.is_used], topic)


def _columns(layout: Layout) -> set[str]:
    return {name for label in layout.labels for name in (folded(label.text), f"#{column_letters(label.position)}")}


def _refuse_meaning(answer: str, held: list[Table], topic: str) -> None:
    possible = held or kinds.KINDS.values()
    shared = (meaning for table in possible for meaning in kinds.shared_meanings(table))
    meanings = dict.fromkeys([*(column.key for table in possible for column in table.columns), *shared, IGNORE])
    if answer not in meanings:
        raise refusal(f"must be one of {', '.join(meanings)}, not {quoted(answer)}", f"answer {quoted(topic)[1:-1]}")


def _misnamed(sheets: list[Found]) -> Iterator[Fault]:
    present = {table_named(sheet.name) for sheet in sheets}
    absent = [table.name for table in tables.RECIPE_TABLES + tables.MIX_TABLES if table not in present]
    for sheet in sheets:
        is_unsettled = not sheet.is_used and "table" not in sheet.answers
        if is_unsettled and table_named(sheet.name) is None and nearest(sheet.name, absent, 80):
            yield Fault((), unknown("sheet", sheet.name, absent), f"sheet {quoted(sheet.name)}")


def _choose(sheets: list[Found]) -> Iterator[Fault]:
    """Leave out the sheets that others make needless, and ask about those that compete."""

    def is_meant(sheet: Found) -> bool:
        return "table" in sheet.answers or table_named(sheet.name) is not None

    def is_whole(sheet: Found) -> bool:
        return sheet.is_used and not sheet.header.missing and not sheet.is_doubted and not _lacks_amount(sheet.header)

    whole = [sheet for sheet in sheets if is_whole(sheet)]
    has_orders = any(sheet.header.holds(tables.ORDERS) for sheet in whole)
    for sheet in sheets if whole else [sheet for sheet in sheets if sheet.is_used][1:]:
        may_be_orders = bool(whole) and not has_orders and sheet.header.holds(tables.ORDERS) and sheet.header.questions
        if sheet.is_used and sheet not in whole and not is_meant(sheet) and not may_be_orders:
            sheet.leave_out()
    rivals: dict[str, list[Found]] = defaultdict(list)
    for sheet in sheets:
        if sheet.is_used and sheet.header.body and not sheet.header.holds(tables.CHANGEOVER_MATRIX):
            rivals[tables.RECIPES.name if sheet.header.holds(*_RECIPES) else sheet.header.table.name].append(sheet)
    for group in (group for group in rivals.values() if len(group) > 1):
        answered = [sheet for sheet in group if sheet.is_told]
        # A saved mapping that fits several sheets, such as this week's and last week's, chooses none of them.
        saved = [sheet for sheet in group if sheet.saved]
        chosen = answered or [sheet for sheet in group if table_named(sheet.name)] or saved * (len(saved) == 1)
        for sheet in group if chosen else ():
            if sheet not in chosen:
                sheet.leave_out()
        if len(chosen) > 1 and not answered:
            yield Fault((), f"holds the same table as {quoted(chosen[0].name)}", f"sheet {quoted(chosen[1].name)}")
        elif not chosen and len(group) == sum(sheet.is_used for sheet in sheets):
            choices = [Choice(sheet.name, sheet.header.table.name.lower()) for sheet in group]
            yield question("sheet", "several sheets could be imported", choices)
        elif not chosen:
            for header in (sheet.header for sheet in group):
                message = "several sheets hold the same table as this one"
                yield table_question(header, message, kinds.kind_name(header.table))


def _lacks_amount(header: Header) -> bool:
    return header.holds(tables.ORDERS) and not kinds.has_amounts(header) and bool(header.body)


def _missing_columns(header: Header) -> list[Fault]:
    if not header.keys:
        names = ", ".join(column.heading for column in (table_named(header.table.name) or header.table).columns)
        return [Fault((), f"has no header; its columns are {names}", f"sheet {quoted(header.grid.name)}")]
    row = Cell(header.grid.name, max(header.row, 0))
    others = {heading.label: heading for heading in header.others if not heading.is_answered}
    faults: list[Fault] = []
    for column in header.missing:
        if near := nearest(column.heading, others, 70):
            faults.append(fault_at(others[near].cell, unknown("column", near, [column.heading])))
        else:
            faults.append(fault_at(row, f'the column "{column.heading}" is missing'))
    if _lacks_amount(header):
        faults.append(fault_at(row, 'no column of quantities was found; orders need "Batches" or "Quantity"'))
    return faults
