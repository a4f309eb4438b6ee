"""Where a sheet's header is, and what stands in it: one row or two, with units in brackets or in a title."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import islice

from batchwright.formats.measures import BATCHES, dimension, known_measure
from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import SheetTopic
from batchwright.formats.sheets.grid import Cell, Grid, Value, column_letters, value_at
from batchwright.formats.sheets.numbers import TIME_UNITS, WEEK
from batchwright.formats.sheets.recognition import kinds, vocabulary
from batchwright.formats.sheets.recognition.samples import Known, Sample, is_figure
from batchwright.formats.sheets.recognition.vocabulary import Fit
from batchwright.formats.sheets.tables import Column, Table, folded
from batchwright.model import limits

NO_HEADER = -1
_ROWS_ABOVE = 50
_SAMPLE_CELLS = 20_000
_SAMPLE_ROWS = 100
_SUFFIX = re.compile(
    r"(.+?)(?:\s*[(\[]\s*(?:in |en )?([^()\[\]]*?)\.?\s*[)\]]|(?: in | en |\s*[/,_]\s*| )([^\W\d_]+)\.?)[\s*:]*", re.I
)
_UNIT_IN_TITLE = re.compile(
    r"(?:\b(?:in|en) |[(\[]\s*)([^\W\d]+)\b(?! \w)|(?<!\d )\b(minut(?:es|en|os)|hours|stunden|heures|horas|seconds)\b"
)
_MEASURE_IN_TITLE = re.compile(r"(?:\b(?:in|en) |[(\[]\s*)(\w+)\b(?! \w)")
# Odoo heads the columns of an order's lines such as "Order Lines/Unit of Measure".
_GROUP_OF_LINES = re.compile(r"^[^/]*(?:lines|lignes|líneas|positionen|zeilen)\b[^/]*/", re.I)
_ANY_TABLE = (kinds.ORDERS, kinds.RECIPES, kinds.CHANGEOVERS, tables.SHIFTS, tables.HOLIDAYS)
# Where a column's key is not the vocabulary's word for it.
_MEANING_OF_HEADING = {"Product": "product", "Unit": "unit", "Units": "unit"}
_DATED = ("due", "release", "deadline")
# At the end of an unknown heading, these are more likely part of a name than a unit of time.
_NAMING = ("d", "m", "s", "day", "tag", "jour", "second")
_QUANTITY = {column for column in kinds.ORDERS.columns if column.key in ("quantity", "remaining", "delivered")}


@dataclass(frozen=True)
class Label:
    """A column's heading. `name` is without its `unit` of time or its `measure`. `group` stands above it."""

    cell: Cell
    name: str
    unit: str | None = None
    measure: str | None = None
    group: str = ""
    # The words in its brackets, if they name no unit that is known.
    remark: str = ""
    group_measure: str | None = None
    sample: Sample = field(default=Sample(()), compare=False)

    @property
    def position(self) -> int:
        """Its column, from 0."""
        return self.cell.column or 0

    @property
    def text(self) -> str:
        """As it stands in the file."""
        return self.cell.heading


@dataclass(frozen=True)
class Layout:
    """A sheet with its header found. `answers` are the caller's, over those that were saved for such a sheet."""

    grid: Grid
    row: int
    last_row: int
    labels: list[Label]
    title: str
    answers: Mapping[SheetTopic, str]

    def answer(self, kind: str, label: Label) -> str | None:
        """The answer of one kind on a column, by its letter or its heading."""
        by_letter = self.answers.get((kind, f"#{column_letters(label.position)}"))
        return by_letter if by_letter is not None else self.answers.get((kind, folded(label.text)))

    def column_topic(self, label: Label) -> str:
        """What names the column in an answer: its heading if that is unique, which survives a change of order."""
        is_unique = sum(folded(other.text) == folded(label.text) for other in self.labels) == 1
        if is_unique and folded(label.text):
            return re.sub("[=#]", " ", label.text).strip()
        return f"#{column_letters(label.position)}"


def first_rows(grid: Grid) -> list[int]:
    """Those in which a header is looked for."""
    return list(islice(grid.rows, _ROWS_ABOVE))


def layout_of(
    grid: Grid, row: int | None, table: Table | None, known: Known, answers: Mapping[SheetTopic, str]
) -> Layout:
    """`row` is the header's, if it is given. `table` is what the sheet holds, if that is known."""
    if row is None:
        row = _header_row(grid, table, known)
    may_have_two_rows = table is None or table in (*kinds.MATRICES, kinds.ORDERS, kinds.RECIPES)
    # A drawn table has a rule, which is an empty row, below its first.
    following = row + 1 if row + 1 in grid.rows else row + 2
    is_upper = row != NO_HEADER and _continues_below(grid, row, following, is_strict=not may_have_two_rows)
    upper = row if is_upper else row - 1
    last_row = following if is_upper else row
    groups = grid.texts(upper) if is_upper or (may_have_two_rows and _groups_above(grid, row)) else {}
    labels = list(_labels(grid, row, groups, grid.texts(last_row), known, is_upper=is_upper))
    height = max(5, min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(len(labels), 1)))
    body = list(islice((cells for number, cells in grid.rows.items() if number > last_row), height))
    labels = _with_unheaded(grid, row, labels, body)
    labels = [replace(label, sample=Sample(value_at(cells, label.position) for cells in body)) for label in labels]
    above = [number for number in first_rows(grid) if number < (upper if groups else row)]
    below = [number for number in islice(reversed(grid.rows), 3) if number > last_row and len(grid.texts(number)) == 1]
    title = " | ".join([grid.name, *(text for number in above + below for text in grid.texts(number).values())])
    return Layout(grid, row, last_row, labels, title[:2000], answers)


def unit_in(title: str) -> str | None:
    """The time unit in such as "All times in minutes", if it names just one."""
    named = {TIME_UNITS.get(first or second) for first, second in _UNIT_IN_TITLE.findall(title.lower())} - {None}
    return named.pop() if len(named) == 1 else None


def measure_in(title: str) -> str | None:
    """The mass or volume in such as "Demand in tonnes", if it names just one."""
    named = {known_measure(word) for word in _MEASURE_IN_TITLE.findall(title)}
    named = {unit for unit in named if unit and dimension(unit) in ("mass", "volume", BATCHES)}
    return named.pop() if len(named) == 1 else None


def fits(label: Label, table: Table) -> dict[Column, Fit]:
    """The table's columns that the heading may be."""
    for text in dict.fromkeys([_GROUP_OF_LINES.sub("", label.text), label.name, _without_suffix(label.text)]):
        if (found := _fits(text, table)) and min(found.values()) < Fit.HINTED:
            return found
    if label.group and (found := _fits(f"{label.group} {label.name}", table)) and min(found.values()) < Fit.HINTED:
        return found
    return _fits(label.name, table)


@lru_cache(maxsize=8192)
def _fits(text: str, table: Table) -> dict[Column, Fit]:
    meanings = {} if table in tables.MIX_TABLES and table is not tables.UNITS else vocabulary.meanings_of(text)
    spelt = folded(text)
    found = {}
    for column in table.columns:
        fit = meanings.get(_MEANING_OF_HEADING.get(column.heading, column.key))
        if column.key == "time" and table is kinds.CHANGEOVERS and "setup" in meanings:
            fit = Fit.CLEAR
        if spelt in _spellings(column)[:2] and column.content != "time_of_day":
            fit = Fit.OWN
        elif spelt in _spellings(column) and fit in (None, Fit.HINTED) and not column.key.endswith("_time"):
            fit = Fit.CLEAR
        if fit is not None:
            found[column] = fit
    return found


@cache
def _spellings(column: Column) -> list[str]:
    return column.spellings


def _without_suffix(text: str) -> str:
    parts = _SUFFIX.fullmatch(text)
    return parts[1] if parts and parts[2] else text


def _header_row(grid: Grid, table: Table | None, known: Known) -> int:
    """Of the first rows, the one that names most columns. Titles and notes may stand above it."""
    texts = {row: grid.texts(row) for row in first_rows(grid)}
    widest = max(map(len, texts.values()))
    is_narrow = table in (tables.UNITS, tables.TANKS, tables.PRODUCTS)
    candidates = [row for row in texts if len(texts[row]) > 1 or widest == 1 or is_narrow]
    merits = {row: _merit(grid, row, texts[row], table, known) for row in candidates}
    best = max(merits, key=merits.__getitem__)
    if any(map(_is_filled_figure, grid.rows[best][:200])):
        # Business Central has "Order" and "Item" as values in each row, below a header that names no product.
        above = [row for row in candidates if row < best and len(texts[row]) >= len(texts[best])]
        worded = [row for row in above if merits[row][1] > 1 and not any(map(_is_filled_figure, grid.rows[row][:200]))]
        best = max([*worded, best], key=lambda row: merits[row][1])
    if merits[best][1]:
        return best
    first = next(row for row in candidates if len(texts[row]) >= 0.6 * widest)
    is_data = any(map(known.is_product, texts[first].values())) and any(map(_is_filled_figure, grid.rows[first]))
    return NO_HEADER if is_data else first


def _is_filled_figure(value: Value) -> bool:
    return value != "" and is_figure(value)


def _merit(grid: Grid, row: int, texts: dict[int, str], table: Table | None, known: Known) -> tuple[int, ...]:
    keys = set()
    for position, text in islice(texts.items(), 200):
        if isinstance(grid.rows[row][position], str) and len(text) <= 2 * limits.NAME_LENGTH:
            label = _label(Cell(grid.name, row, position, text), known)
            for each in [table] if table else _ANY_TABLE:
                if sure := [column.key for column, fit in fits(label, each).items() if fit < Fit.HINTED]:
                    keys.add(sure[0])
                    break
    has_product = "product" in keys
    if keys and not has_product and any(map(_is_filled_figure, grid.rows[row][:200])):
        keys = set()
    # A title may be the very word that heads a sheet's one column; the header is then the lower of the two.
    is_title = table is not None and [folded(text) for text in texts.values()] == [folded(table.name)]
    is_lone_word = len(keys) == 1 and not has_product and table is None and len(texts) < 3
    return has_product, len(keys) - is_lone_word, -is_title, len(texts)


def _continues_below(grid: Grid, row: int, following: int, *, is_strict: bool) -> bool:
    """Whether the next row is part of the header. If `is_strict`, only a row of units is."""
    upper = grid.texts(row)
    lower = grid.texts(following)
    if not lower or lower == upper or any(is_figure(grid.rows[following][position]) for position in lower):
        return False
    added = {position: text for position, text in lower.items() if text != upper.get(position)}
    has_unit = any(_unit_word(text) or text == "-" for text in added.values())
    if all(map(_only_describes, added.values())) and len(upper) > 1:
        return (has_unit and added.get(min(upper), "-") == "-") or (len(added) > 1 and not is_strict)
    products = [at for at, text in upper.items() if "product" in vocabulary.meanings_of(text) or folded(text) == "job"]
    return not is_strict and len(added) > 1 and bool(products) and products[0] not in added


def _groups_above(grid: Grid, row: int) -> bool:
    """Whether the row above holds headings for groups of columns, and not a title."""
    above = grid.texts(row - 1)
    own = grid.texts(row)
    return bool(above) and bool(own) and max(above) > min(own) and all(isinstance(v, str) for v in grid.rows[row - 1])


def _unit_word(text: str) -> str | None:
    word = text.strip("()[]. ").lower().removeprefix("in ")
    return TIME_UNITS.get(word) or known_measure(word)


def _only_describes(text: str) -> bool:
    return text == "-" or bool(_unit_word(text)) or vocabulary.is_description(text)


def _labels(
    grid: Grid, row: int, groups: dict[int, str], texts: dict[int, str], known: Known, *, is_upper: bool
) -> Iterator[Label]:
    group = ""
    for position in sorted({*groups, *texts})[: 2 * limits.VESSELS]:
        group = groups.get(position, group)
        text = texts.get(position, "")
        unit = ""
        if position in groups and (not text or (is_upper and _only_describes(text))):
            unit = _unit_word(text) or ""
            joined = f"{group} {text}" if vocabulary.is_description(text) else ""
            text = joined if joined and vocabulary.meanings_of(joined) else group
            if not is_upper and not vocabulary.meanings_of(text):
                continue
        cell = Cell(grid.name, row, position, " ".join(text[: 2 * limits.NAME_LENGTH].split()))
        label = _label(cell, known)
        if unit:
            label = replace(label, unit=unit) if unit in TIME_UNITS else replace(label, measure=unit)
        if text != group:
            label = replace(label, group=_without_suffix(group), unit=label.unit or unit_in(group))
            label = replace(label, group_measure=measure_in(group))
        yield label


def _label(cell: Cell, known: Known) -> Label:
    text = cell.heading
    if known.is_unit(text) or known.is_product(text) or text.startswith(tables.ATTRIBUTE_HEADING):
        return Label(cell, text)
    if len(text) > 3 and (unit := TIME_UNITS.get(text.lower())) in ("h", "min"):
        return Label(cell, text, unit)
    parts = _SUFFIX.fullmatch(text)
    word = (parts[2] or parts[3] or "") if parts else ""
    if vocabulary.is_week(text) and word.lower() != "weeks":
        rest = " ".join(word for word in re.findall(r"\w+", text) if not vocabulary.is_week(word))
        return Label(cell, rest if vocabulary.meanings_of(rest) or folded(rest) in _DATED else text, WEEK)
    if parts is None:
        return Label(cell, text)
    is_known = bool(vocabulary.meanings_of(parts[1])) or any(_fits(parts[1], table) for table in _ANY_TABLE)
    # "Dryer D", "Mill (S)" and "Day tank" are units' names.
    if (unit := TIME_UNITS.get(word.lower())) and (is_known or (word not in "DHMS" and word.lower() not in _NAMING)):
        return Label(cell, parts[1], unit)
    if known_measure(word) and (is_known or parts[2]) and not _fits(text, kinds.ORDERS).keys() - _QUANTITY:
        return Label(cell, parts[1] if is_known else text, measure=word)
    return Label(cell, text, remark=parts[2] or "")


def _with_unheaded(grid: Grid, row: int, labels: list[Label], body: list[list[Value]]) -> list[Label]:
    """With a nameless label for each column that has values and no heading."""
    headed = {label.position for label in labels}
    used = {position for cells in body for position, value in enumerate(cells[: 2 * limits.VESSELS]) if value != ""}
    # In a CSV file, a cell beyond the header's end means that the row's cells have slipped.
    end = max(headed) if headed and not grid.name else 2 * limits.VESSELS
    nameless = [Label(Cell(grid.name, row, position), "") for position in used - headed if position <= end]
    return sorted(labels + nameless, key=lambda label: label.position)
