"""What a sheet can be, with the columns that only a file from elsewhere has."""

from dataclasses import replace

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import IGNORE
from batchwright.formats.sheets.tables import Column, Table

_STATUS = Column("status", "Status", "name", "Rows that are cancelled or done are left out.")
_MEASURE = tables.UNIT_OF_MEASURE
_TIME_UNIT = Column("time_unit", "Time unit", "name", "The unit of the row's times, such as MIN.")
_CLOCKS = {
    key: Column(f"{key}_time", f"{key.title()} time of day", "time_of_day", f"Goes with the day under {key.title()}.")
    for key in ("release", "due", "deadline", "start", "end")
}


def _with(table: Table, *columns: Column) -> Table:
    return replace(table, columns=(*table.columns, *columns))


ORDERS = _with(
    tables.ORDERS,
    _MEASURE,
    _STATUS,
    Column("line", "Order line", "name", "Tells apart the rows of one order."),
    *(_CLOCKS[key] for key in ("release", "due", "deadline")),
)
RECIPES = _with(
    tables.ORDERED_RECIPES,
    Column("step_number", "Step number", "number", "Puts a recipe's tasks in order."),
    Column("setup", "Setup, added to Time", "duration", "The unit is busy for this long too."),
    _TIME_UNIT,
    _MEASURE,
)
LINE = _with(tables.LINE, _MEASURE)
CHANGEOVERS = _with(tables.CHANGEOVERS, _TIME_UNIT)
NOTHING = Table("Not imported", ())
# As the answer on a column of one of the `MATRICES`: it holds the times of what its heading names.
TIMES = "times"
MATRICES = (LINE, tables.TRANSPOSED_LINE, tables.CHANGEOVER_MATRIX)

_EXTENDED = (ORDERS, RECIPES, CHANGEOVERS, _with(tables.DOWNTIME, _CLOCKS["start"], _CLOCKS["end"]))


def kind_name(table: Table) -> str:
    """The answer that chooses this table for a sheet."""
    return IGNORE if table is NOTHING else table.name.lower().replace(" ", "-")


KINDS = {
    kind_name(table): table
    for table in (ORDERS, RECIPES, *MATRICES, *tables.RECIPE_TABLES, *tables.MIX_TABLES, *_EXTENDED, NOTHING)
}


def times_column(position: int, heading: str) -> Column:
    """A column of a matrix. Its key is its position."""
    return Column(str(position), heading, "duration", "")


def meaning_name(column: Column | None) -> str:
    """The answer that gives a column this meaning."""
    return IGNORE if column is None else TIMES if column.key.isdigit() else column.key
