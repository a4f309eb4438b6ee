"""Tables for the terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table

MOST_ROWS = 40


def table(names: Sequence[str], figures: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """A table with columns of names and then of figures, cut short if it is long."""
    built, listed = Table(box=box.SIMPLE_HEAD), list(rows)
    for heading in names:
        built.add_column(heading)
    for heading in figures:
        built.add_column(heading, justify="right")
    for row in listed[:MOST_ROWS]:
        built.add_row(*row[: len(built.columns)])
    if len(listed) > MOST_ROWS:
        built.caption = f"and {len(listed) - MOST_ROWS:,} more"
    return built
