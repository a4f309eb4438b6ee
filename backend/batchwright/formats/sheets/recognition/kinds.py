"""What a sheet can be, with the columns that only a file from elsewhere has."""

from dataclasses import replace

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.answers import IGNORE
from batchwright.formats.sheets.headers import Header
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
    Column("over", "Done or rejected, if filled", "name", "Such as the day on which it was finished."),
    Column("remaining", "Quantity still open", "number", "It is planned in place of the amount ordered."),
    Column("delivered", "Quantity delivered", "number", "It is taken off the amount ordered."),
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
# As the answers on a column of orders: it holds the demand of the period in its heading; it is kept as an attribute.
PERIOD = "period"
ATTRIBUTE = "attribute"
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


def period_column(position: int, heading: str) -> Column:
    """A column of demand. Its key is its position."""
    return Column(str(position), heading, "number", "")


def attribute_column(name: str) -> Column:
    """A column that orders keep under this name."""
    return Column(tables.ATTRIBUTE + name, name, "name", "")


def is_period(column: Column | None) -> bool:
    """Whether it is a `period_column`."""
    return column is not None and column.key.isdigit() and column.content == "number"


def has_amounts(orders: Header) -> bool:
    """Whether a list of orders says how much to make."""
    return any(key in ("batches", "quantity", "remaining") or key.isdigit() for key in orders.keys)


def shared_meanings(table: Table) -> dict[str, str]:
    """The answers that several columns of a table may have at once, each with its label."""
    if table in MATRICES:
        return {TIMES: "Times on this unit" if table is LINE else "Times of this product"}
    return {PERIOD: "Demand of this period", ATTRIBUTE: "Keep as an attribute"} if table is ORDERS else {}


def meaning_name(column: Column | None) -> str:
    """The answer that gives a column this meaning."""
    if column is None:
        return IGNORE
    if column.key.isdigit():
        return PERIOD if is_period(column) else TIMES
    return ATTRIBUTE if column.key.startswith(tables.ATTRIBUTE) else column.key
