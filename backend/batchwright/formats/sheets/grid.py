"""The cells of one sheet, and what can be wrong with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import NamedTuple

from batchwright.model.faults import BadInput, Fault, quoted

MOST_CELLS = 5_000_000

# An empty cell is "".
Value = str | float | bool | date | time | timedelta


@dataclass(frozen=True)
class Grid:
    """A CSV file's one sheet has no name."""

    name: str
    rows: list[list[Value]]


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

    def __str__(self) -> str:
        listed = " or ".join(f"{self.topic}={choice.answer} ({choice.meaning})" for choice in self.choices)
        return f"{super().__str__()}; answer {listed}"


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
