"""What the reader of each format gives."""

import sys
from dataclasses import dataclass, field
from typing import Any

# A sheet that is too long to read whole keeps this many rows, by which it can be recognised.
HEAD_ROWS = 300


@dataclass
class Sheet:
    """`rows` are the filled ones, by their number from 0. A sheet that `is_cut` has only its first rows."""

    name: str
    is_visible: bool = True
    rows: dict[int, list[Any]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    is_cut: bool = False
    struck: dict[int, set[int]] = field(default_factory=dict)

    def put(self, row: int, column: int, value: Any) -> None:
        """Set one cell."""
        cells = self.rows.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = value

    def strike(self, row: int, column: int) -> None:
        """Mark a cell as struck through, if its row holds anything."""
        if row in self.rows:
            self.struck.setdefault(row, set()).add(column)

    def merge_down(self, top: int, bottom: int, column: int) -> None:
        """A cell merged downwards speaks for each of its rows that holds anything."""
        cells = self.rows.get(top, [])
        if column < len(cells) and cells[column] != "":
            for row in range(top + 1, bottom + 1):
                if row in self.rows:
                    self.put(row, column, cells[column])


def announce(name: str) -> None:
    """Say which sheet is being read, so that a crash can be put down to it."""
    print(f"sheet {name}", file=sys.stderr, flush=True)


def filled_rows(rows: list[list[Any]], top: int = 0, left: int = 0) -> dict[int, list[Any]]:
    """The rows that are not empty, of a rectangle with this corner."""
    margin = [""] * left
    return {top + at: margin + cells for at, cells in enumerate(rows) if cells.count("") < len(cells)}
