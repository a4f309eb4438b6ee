"""The cells of one sheet, and what can be wrong with them."""

from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import NamedTuple

from batchwright.model.faults import BadInput, Fault, quoted

MOST_CELLS = 5_000_000
# Only recipes and changeovers can be longer. It leaves room for titles, totals and rows that are filtered out.
MOST_ROWS = 120_000

# An empty cell is "".
Value = str | float | bool | date | time | timedelta


@dataclass(frozen=True)
class Grid:
    """`rows` are the filled ones, in order. A CSV file's one sheet has no name. One that `is_cut` lacks most rows."""

    name: str
    rows: dict[int, list[Value]]
    hidden_rows: AbstractSet[int] = frozenset()
    hidden_columns: AbstractSet[int] = frozenset()
    is_cut: bool = False
    # By row, the columns of the cells that are struck through.
    struck: Mapping[int, set[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, rows: Iterable[Sequence[Value]]) -> "Grid":
        """The sheet with these rows from its top."""
        return cls(name, filled(enumerate(rows)))

    def texts(self, row: int) -> dict[int, str]:
        """The filled cells of a row, by their column."""
        texts = enumerate(map(as_text, self.rows.get(row, ())))
        return {column: text for column, text in texts if text}

    @property
    def mention(self) -> str:
        """What a note adds to a row or a column to say where it is."""
        return f" on the sheet {quoted(self.name)}" if self.name else ""


def filled(rows: Iterable[tuple[int, Sequence[Value]]]) -> dict[int, list[Value]]:
    """The numbered rows that are not empty."""
    return {number: list(cells) for number, cells in rows if any(map(as_text, cells))}


def value_at(cells: Sequence[Value], column: int) -> Value:
    """A row may end before its table does."""
    return cells[column] if column < len(cells) else ""


class Cell(NamedTuple):
    """Rows and columns count from 0. A whole row has no column."""

    sheet: str
    row: int
    column: int | None = None
    heading: str = ""

    @property
    def address(self) -> str:
        """As a formula would write it: Recipes!D4."""
        column = "" if self.column is None else column_letters(self.column)
        return f"{self.sheet}{'!' * bool(self.sheet)}{column}{self.row + 1}"

    def __str__(self) -> str:
        parts = [f"sheet {quoted(self.sheet)}"] * bool(self.sheet) + [f"row {self.row + 1}"]
        if self.column is not None:
            heading = f" ({quoted(self.heading)[1:-1]})" if self.heading else ""
            parts.append(f"column {column_letters(self.column)}{heading}")
        return ", ".join(parts)


@dataclass(frozen=True)
class CellFault(Fault):
    cell: Cell = Cell("", 0)  # noqa: RUF009


class Choice(NamedTuple):
    answer: str
    meaning: str


@dataclass(frozen=True)
class Question(Fault):
    """Something that can be read in several ways. The caller says which, by giving an answer on the topic."""

    topic: str = ""
    choices: tuple[Choice, ...] = ()

    @property
    def offer(self) -> str:
        """The choices in words."""
        return "answer " + " or ".join(f"{self.topic}={choice.answer} ({choice.meaning})" for choice in self.choices)

    def __str__(self) -> str:
        return f"{super().__str__()}; {self.offer}"


def fault_at(cell: Cell, message: str) -> CellFault:
    return CellFault((), message, str(cell), cell)


def question(topic: str, message: str, choices: Sequence[Choice], cell: Cell | None = None) -> Question:
    return Question((), message, str(cell or ""), topic, tuple(choices))


def refusal(message: str, where: str = "") -> BadInput:
    return BadInput([Fault((), message, where)])


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def as_text(value: Value) -> str:
    """What a person would type for this value."""
    match value:
        case str():
            return value.strip().strip("\u200b\ufeff")
        case bool():
            return str(value).upper()
        case float() | int():
            return f"{value:.15g}"
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
    text = value.isoformat()
    return text.removesuffix(":00") if text.count(":") == 2 else text
