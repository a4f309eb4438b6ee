"""A sheet as it was recognised: its table, its header, and what each column means."""

from dataclasses import dataclass, field

from batchwright.formats.sheets.grid import Cell, Grid, Question
from batchwright.formats.sheets.tables import Column, Table


@dataclass(frozen=True)
class RowFilter:
    """Values of one column, each by its `value_key`. With `only`, rows that have any other are left out."""

    skip: frozenset[str] = frozenset()
    keep: frozenset[str] = frozenset()
    only: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Heading:
    """`label` is the heading without its time `unit`. `column` is None if it is left out.

    `topic` names it in an answer, and `reason` says why it has its meaning, where that is not plain.
    """

    cell: Cell
    label: str
    unit: str | None
    column: Column | None
    measure: str | None = None
    topic: str = ""
    reason: str = ""
    is_answered: bool = False
    filter: RowFilter | None = None
    # Above plain numbers, the words in its brackets that name no known unit.
    remark: str = ""

    @property
    def position(self) -> int:
        """Its column, from 0."""
        return self.cell.column or 0


@dataclass
class Header:
    """The header stands in the rows from `row` to `last_row`. With `questions` open, no row can be read."""

    grid: Grid
    table: Table
    row: int
    last_row: int
    headings: list[Heading]
    title: str = ""
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def keys(self) -> set[str]:
        return {heading.column.key for heading in self.headings if heading.column}

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.table.columns if column.required and column.key not in self.keys]

    @property
    def others(self) -> list[Heading]:
        return [heading for heading in self.headings if heading.column is None]

    @property
    def body(self) -> list[int]:
        """The numbers of the filled rows below it."""
        return [number for number in self.grid.rows if number > self.last_row]

    def heading(self, key: str) -> Heading | None:
        """The one with this meaning."""
        return next((each for each in self.headings if each.column and each.column.key == key), None)

    def holds(self, *tables: Table) -> bool:
        """Whether its table is one of these, perhaps with more columns."""
        return any(self.table.name == table.name for table in tables)
