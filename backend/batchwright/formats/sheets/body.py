"""Which rows below a header are data: not totals, remarks or repeated headers, and not filtered out."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import EMPTY_CELL, value_key
from batchwright.formats.sheets.grid import Value, as_text, value_at
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.names import is_total_label
from batchwright.formats.sheets.notes import Notes
from batchwright.formats.sheets.numbers import TIME_UNITS, amount_parts, number_readings
from batchwright.formats.sheets.recognition.samples import Known
from batchwright.formats.sheets.recognition.vocabulary import is_over, words_of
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
    return heading.column is not None and heading.column.key == "status" and is_over(text)


class Body:
    """The rows of one table, with a note on each that is left out."""

    def __init__(self, header: Header, notes: Notes, known: Known, *, skips_hidden: bool) -> None:
        self._header = header
        self._notes = notes
        self._known = known
        self._skips_hidden = skips_hidden
        self._where = header.grid.mention
        used = [(each.position, each.column) for each in header.headings if each.column]
        self._used = [position for position, _ in used]
        self._names = [position for position, column in used if column.content == "name" and column.required]
        self._figures = [position for position, column in used if column.content in _SUMMED]
        self._id = next((position for position, column in used if column.key == "id"), None)
        self._line_columns = _line_columns(header)
        self._sums = _Sums()
        self._labels: set[str] = set()
        self._has_ids = False

    def rows(self, *, is_literal: bool, carried: tuple[str, ...]) -> Iterator[tuple[int, list[Value]]]:
        """In a table that `is_literal`, any text may be a name. An empty `carried` cell repeats the one above."""
        repeated = [heading for heading in map(self._header.heading, carried) if heading]
        grid = self._header.grid
        numbers = self._header.body
        filtered = [
            each for each in self._header.headings if each.filter or (each.column and each.column.key == "status")
        ]
        is_wide = len(self._header.headings) > 1
        above: Sequence[Value] = []
        for number in numbers:
            cells = grid.rows[number]
            texts = grid.texts(number)
            first = next(iter(texts.values()))
            if is_wide and cells in (grid.rows.get(self._header.row), grid.rows.get(self._header.last_row)):
                continue
            if above and self._is_further_line(texts):
                cells = self._with_order_above(number, cells, above)
                is_aside = False
            elif is_literal:
                is_aside = is_wide and number == numbers[-1] and is_total_label(first)
            else:
                is_aside = is_wide and (self._is_remark(texts) or self._is_total(texts))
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
            above = cells
            if self._is_wanted(number, cells, filtered):
                yield number, cells

    def _is_further_line(self, texts: dict[int, str]) -> bool:
        return texts.keys() <= self._line_columns and all(position in texts for position in self._names)

    def _with_order_above(self, number: int, cells: list[Value], above: Sequence[Value]) -> list[Value]:
        opening = f"Further lines of an order{self._where} take its id, dates and status from the row above"
        self._notes.gather(opening, f"row {number + 1}")
        width = max(len(cells), len(above))
        return [value_at(cells if at in self._line_columns else above, at) for at in range(width)]

    def _carried(self, number: int, cells: list[Value], heading: Heading, above: Sequence[Value]) -> list[Value]:
        at = heading.position
        if as_text(value_at(cells, at)) or not as_text(value_at(above, at)):
            return cells
        if self._header.holds(tables.ORDERS):
            # Figures alone, among orders with ids or below them all, are more likely a total that does not add up.
            is_bare = not any(as_text(value_at(cells, other)) for other in self._used if other not in self._figures)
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
                self._notes.gather(f"Rows{self._where} whose {condition} are left out", self._named(number, cells))
                return False
        if number in self._header.grid.hidden_rows:
            fate = "left out" if self._skips_hidden else "imported too (hidden=skip leaves them out)"
            self._notes.gather(f"Hidden rows{self._where} are {fate}", self._named(number, cells))
            return not self._skips_hidden
        return True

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

    def _is_total(self, texts: dict[int, str]) -> bool:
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
            found = found and (lacks_name or self._sums.rows > 1 or self._sums.rows < self._sums.all_rows)
        else:
            is_bare = bool(self._names) and not labels.keys() & self._used
            found = is_bare and self._sums.all_rows > 1 and self._adds_up(texts)
        if found:
            self._sums.begin_group()
        return found

    def _adds_up(self, texts: dict[int, str]) -> bool:
        figures = {at: texts[at] for at in self._figures if at in texts}
        return bool(figures) and all(self._sums.equal(at, text) for at, text in figures.items())

    def _count(self, texts: dict[int, str]) -> None:
        self._sums.add({at: texts[at] for at in self._figures if at in texts})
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


def _line_columns(header: Header) -> set[int]:
    """Odoo heads these such as "Order Lines/Product", and fills the others only on an order's first line."""
    product = header.heading("product") if header.holds(tables.ORDERS) else None
    if product is None or "/" not in product.cell.heading:
        return set()
    group = product.cell.heading.partition("/")[0] + "/"
    columns = {each.position for each in header.headings if each.cell.heading.startswith(group)}
    amount = header.heading("quantity") or header.heading("batches")
    return columns if amount and amount.position in columns else set()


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
