"""Which rows below a header are data: not totals, remarks or repeated headers, and not filtered out."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import EMPTY_CELL, value_key
from batchwright.formats.sheets.grid import Cell, Value, as_text, value_at
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.names import is_total_label
from batchwright.formats.sheets.notes import Notes
from batchwright.formats.sheets.numbers import TIME_UNITS, amount_parts, number_readings
from batchwright.formats.sheets.order_lines import OrderLines
from batchwright.formats.sheets.recognition.samples import Known
from batchwright.formats.sheets.recognition.vocabulary import is_over, words_of
from batchwright.formats.sheets.undated import is_unset
from batchwright.model.faults import quoted

_TOTAL = re.compile(
    r"(?:sub|grand)?totals?|totales|totaux|sum|average|avg|mean|(?:gesamt|zwischen|teil|end)?(?:summe|ergebnis)|"
    r"gesamt|insgesamt|durchschnitt|"
    r"mittelwert|somme|moyenne|suma|promedio"
)
# Beside a word for a total, these keep it from being a product's name.
_OF_A_TOTAL = {
    "sub",
    "grand",
    "sous",
    "general",
    "overall",
    "all",
    "time",
    "times",
    "quantity",
    "qty",
    "orders",
    "week",
}
_DITTO = ('"', "''", "”", "“", "„", "〃", "»", "ditto", "dito", "dto.", "idem", "ídem")
_SUMMED = ("number", "duration")
_GROUP = re.compile(r".+ \(\d+\)|\*+")


def is_left_out(heading: Heading, text: str) -> bool:
    """Whether a row is filtered out for having this text under this heading."""
    if heading.filter:
        key = value_key(text)
        if key in heading.filter.keep or key in heading.filter.only:
            return False
        if key in heading.filter.skip or heading.filter.only:
            return True
    if _key(heading) == "over":
        return bool(text.strip("-– ")) and not is_unset(text)
    return _key(heading) == "status" and is_over(text)


def _key(heading: Heading) -> str | None:
    return heading.column.key if heading.column else None


class Body:
    """The rows of one table, with a note on each that is left out."""

    def __init__(self, header: Header, notes: Notes, known: Known, answers: Mapping[str, str]) -> None:
        self._header = header
        self._notes = notes
        self._known = known
        self._skips_hidden = answers.get("hidden") == "skip"
        self._skips_struck = answers.get("struck") != "keep"
        self._where = header.grid.mention
        used = [(each.position, each.column) for each in header.headings if each.column]
        self._used = [position for position, _ in used]
        self._names = [position for position, column in used if column.content == "name" and column.required]
        self._figures = [position for position, column in used if column.content in _SUMMED]
        self._id = next((position for position, column in used if column.key == "id"), None)
        self._measure = next((position for position, column in used if column.key == "unit_of_measure"), -1)
        # A total has figures and perhaps their unit, and none of these.
        self._particulars = set(self._used) - {*self._figures, self._measure}
        self._lines = OrderLines(header, notes, answers.get("unnumbered"))
        self._sums = _Sums()
        # SAP gives a total for each unit of measure.
        self._sums_by_measure: dict[str, _Sums] = defaultdict(_Sums)
        self._labels: set[str] = set()
        self._has_ids = False

    def rows(self, *, is_literal: bool, carried: tuple[str, ...]) -> Iterator[tuple[int, list[Value]]]:
        """In a table that `is_literal`, any text may be a name. An empty `carried` cell repeats the one above."""
        repeated = [heading for heading in map(self._header.heading, carried) if heading]
        grid = self._header.grid
        numbers = self._header.body
        filtered = [each for each in self._header.headings if each.filter or _key(each) in ("status", "over")]
        is_wide = len(self._header.headings) > 1
        above: Sequence[Value] = []
        for number in numbers:
            cells = grid.rows[number]
            texts = grid.texts(number)
            first = next(iter(texts.values()))
            if is_wide and cells in (grid.rows.get(self._header.row), grid.rows.get(self._header.last_row)):
                continue
            if is_literal:
                is_aside = is_wide and number == numbers[-1] and is_total_label(first)
            elif self._lines.opens_order(number, texts):
                continue
            elif self._lines.is_grouped_line(texts):
                is_aside = False
            else:
                is_aside = is_wide and (self._is_remark(texts) or self._is_total(texts, above))
            if is_aside or (len(texts) == 1 and first.startswith("# ")):
                opening = f"Totals and remarks{self._where} are not imported"
                self._notes.gather(opening, f"row {number + 1} ({quoted(first)})")
                continue
            if not is_literal:
                cells = self._without_dittos(number, cells, texts, above)
                self._count(texts)
            # A row that is filtered out still names the product of those below it.
            for heading in repeated if texts.keys() & self._used else ():
                cells = self._carried(number, cells, heading, above)
            if not is_literal:
                cells = self._lines.completed(number, cells, texts)
            above = cells
            if self._is_wanted(number, cells, filtered):
                yield number, cells

    def _carried(self, number: int, cells: list[Value], heading: Heading, above: Sequence[Value]) -> list[Value]:
        at = heading.position
        if as_text(value_at(cells, at)) or not as_text(value_at(above, at)):
            return cells
        if self._header.holds(tables.ORDERS):
            # Figures alone, among orders with ids or below them all, are more likely a total that does not add up.
            is_bare = not any(as_text(value_at(cells, other)) for other in self._particulars)
            is_last = number == next(reversed(self._header.grid.rows))
            if is_bare and (self._has_ids or (is_last and self._sums.all_rows > 2)):
                return cells
            opening = f"An empty {quoted(heading.cell.heading)}{self._where} repeats the one above"
            self._notes.gather(opening, f"row {number + 1}")
        return [*cells[:at], *[""] * (at - len(cells)), above[at], *cells[at + 1 :]]

    def _is_wanted(self, number: int, cells: list[Value], filtered: list[Heading]) -> bool:
        for heading in filtered:
            if is_left_out(heading, text := as_text(value_at(cells, heading.position))):
                condition = f"{quoted(heading.cell.heading)} is {quoted(text) if text else EMPTY_CELL}"
                condition = f"{quoted(heading.cell.heading)} is filled" if _key(heading) == "over" else condition
                self._notes.gather(f"Rows{self._where} whose {condition} are left out", self._named(number, cells))
                return False
        if number in self._header.grid.struck and self._is_struck_out(number, cells):
            return False
        if number in self._header.grid.hidden_rows:
            fate = "left out" if self._skips_hidden else "imported too (hidden=skip leaves them out)"
            self._notes.gather(f"Hidden rows{self._where} are {fate}", self._named(number, cells))
            return not self._skips_hidden
        return True

    def _is_struck_out(self, number: int, cells: list[Value]) -> bool:
        """A row is, if most of its cells are. A line through fewer may as well mark a correction."""
        grid = self._header.grid
        filled = grid.texts(number).keys() & self._used
        struck = filled & grid.struck[number]
        if 2 * len(struck) > len(filled):
            fate = "left out (struck=keep imports them)" if self._skips_struck else "imported too"
            self._notes.gather(f"Struck-through rows{self._where} are {fate}", self._named(number, cells))
            return self._skips_struck
        for position in sorted(struck):
            case = f"{Cell('', number, position).address} ({quoted(as_text(cells[position]))})"
            self._notes.gather(f"Struck-through cells{self._where} are read as they stand", case)
        return False

    def _named(self, number: int, cells: list[Value]) -> str:
        name = "" if self._id is None else as_text(value_at(cells, self._id))
        return f"row {number + 1} ({quoted(name)})" if name else f"row {number + 1}"

    def _is_remark(self, texts: dict[int, str]) -> bool:
        """A line of prose, or the title of a group of rows."""
        [(position, text), *others] = texts.items()
        if not self._figures or not self._names or (others and self._names[0] in texts):
            return False
        if self._known.is_product(text) or self._known.is_unit(text):
            return False
        if _GROUP.fullmatch(text) and position < self._names[0] and self._names[0] not in texts:
            return True
        # Where names alone make a row, as on the Products sheet, any text is a name.
        if others or position in self._figures or self._header.holds(tables.PRODUCTS):
            return False
        is_prose = len(text.split()) > 3 or ":" in text or position not in self._used or position == self._id
        return is_prose and any(letter.isalpha() for letter in text)

    def _is_total(self, texts: dict[int, str], above: Sequence[Value]) -> bool:
        labels = {at: text for at, text in texts.items() if at not in self._figures}
        position, label = next(iter(labels.items()), (-1, ""))
        words = words_of(label) if _TOTAL.search(label.lower()[:100]) else []
        lacks_name = any(at not in texts for at in self._names)
        if words and (_TOTAL.fullmatch(words[0]) or _TOTAL.fullmatch(words[-1])) and not label.startswith('"'):
            # A customer may be called Total.
            has_id = self._id in texts and self._id != position
            if has_id or self._known.is_product(label) or self._known.is_unit(label):
                return False
            rest = [word for word in words if not (_TOTAL.fullmatch(word) or word in _OF_A_TOTAL or word in TIME_UNITS)]
            is_plain = not rest or "".join(rest) in self._labels or lacks_name
            stands_alone = all(at == position or at not in texts for at in self._names)
            found = (is_plain and stands_alone) or (self._adds_up(texts) and (is_plain or self._sums.rows > 1))
        elif self._has_ids:
            found = self._id not in texts and len(labels.keys() & self._used) <= 2 and self._adds_up(texts)
            # A subtotal may name the product that it sums up, which is then the one above.
            names_group = all(texts.get(at) == as_text(value_at(above, at)) for at in self._names)
            is_after_group = self._sums.rows > 1 or self._sums.rows < self._sums.all_rows
            found = found and (lacks_name or (names_group and is_after_group))
        else:
            is_bare = bool(self._names) and not labels.keys() & self._particulars
            follows_total = self._sums.rows == 0 < self._sums.all_rows
            sums_several = all(sums.all_rows > 1 for sums in self._sums_for(texts))
            found = is_bare and (sums_several or (follows_total and self._measure in texts)) and self._adds_up(texts)
        for sums in self._sums_for(texts) if found else ():
            sums.begin_group()
        return found

    def _adds_up(self, texts: dict[int, str]) -> bool:
        figures = {at: texts[at] for at in self._figures if at in texts}
        return bool(figures) and any(
            all(sums.equal(at, text) for at, text in figures.items()) for sums in self._sums_for(texts)
        )

    def _sums_for(self, texts: dict[int, str]) -> list["_Sums"]:
        """Those of all rows, and those of the rows with this one's unit of measure."""
        measure = texts.get(self._measure)
        return [self._sums, self._sums_by_measure[measure]] if measure else [self._sums]

    def _count(self, texts: dict[int, str]) -> None:
        figures = {at: texts[at] for at in self._figures if at in texts}
        for sums in self._sums_for(texts):
            sums.add(figures)
        self._has_ids |= self._id in texts
        self._labels.update(_joined_words(texts.get(position, "")[:200]) for position in self._names)

    def _without_dittos(
        self, number: int, cells: list[Value], texts: dict[int, str], above: Sequence[Value]
    ) -> list[Value]:
        dittos = [at for at, text in texts.items() if text.lower() in _DITTO and not self._known.is_product(text)]
        if not dittos:
            return cells
        self._notes.gather(f"Ditto marks{self._where} repeat the cell above", f"row {number + 1}")
        return [value_at(above, at) if at in dittos else value for at, value in enumerate(cells)]


class _Sums:
    """Each column's sums, since the top and since the last total, under both decimal marks."""

    def __init__(self) -> None:
        self.rows = 0
        self.all_rows = 0
        self._whole: dict[tuple[int, str], float] = {}
        self._group: dict[tuple[int, str], float] = {}

    def add(self, figures: dict[int, str]) -> None:
        self.rows += 1
        self.all_rows += 1
        for position, text in figures.items():
            for mark, number in _readings(text).items():
                for sums in (self._whole, self._group):
                    sums[position, mark] = sums.get((position, mark), 0) + number

    def equal(self, position: int, text: str) -> bool:
        return any(
            (position, mark) in sums and abs(sums[position, mark] - number) <= 0.0051
            for mark, number in _readings(text).items()
            for sums in (self._whole, self._group)
        )

    def begin_group(self) -> None:
        self.rows = 0
        self._group = {}


@lru_cache(maxsize=2**12)
def _joined_words(text: str) -> str:
    return "".join(words_of(text))


@lru_cache(maxsize=2**12)
def _readings(text: str) -> dict[str, float]:
    parts = amount_parts(text[:100])
    return number_readings(parts[0] if parts else text[:100])
