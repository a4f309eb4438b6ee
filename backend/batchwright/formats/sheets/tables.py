"""The tables of a workbook: their sheets, their columns, and the other names that people give them."""

import re
from dataclasses import dataclass
from typing import Literal, get_args

from batchwright.model.fields import TimeUnit
from batchwright.model.recipes import Objective, Storage

Content = Literal[
    "name", "names", "word", "number", "duration", "moment", "datetime", "day", "time_of_day", "weekdays", "flag"
]

# The key of a column that is kept as an order's attribute begins with this, and its heading in a workbook with that.
ATTRIBUTE = "attribute:"
ATTRIBUTE_HEADING = "Attribute: "


def folded(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.casefold())


@dataclass(frozen=True)
class Column:
    """`key` is the document's key, where there is one. `aliases` are folded, with spaces between them."""

    key: str
    heading: str
    content: Content
    hint: str
    aliases: str = ""
    required: bool = False
    words: tuple[str, ...] = ()

    @property
    def spellings(self) -> list[str]:
        return [folded(self.heading), folded(self.key), *self.aliases.split()]


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: tuple[Column, ...]
    aliases: str = ""


def _name(key: str, heading: str, hint: str, aliases: str = "") -> Column:
    return Column(key, heading, "name", hint, aliases, required=True)


_PRODUCT_ALIASES = "products productname recipe job item article sku grade"
_UNIT_ALIASES = "units unitname machine equipment resource vessel"
_TIME_ALIASES = "duration processingtime processtime runtime hours minutes"
_WHEN = "A date, or a time counted from the start."
_BY_WHEN = f"{_WHEN} A day alone means its end."
_LIST = "with commas between them"

_PRODUCT = _name("product", "Product", "The product's name.", _PRODUCT_ALIASES)
_TASK = _name("task", "Task", "The task's name within its recipe.", "step operation stage taskname")
_UNIT = _name("unit", "Unit", "A name from the Units sheet.", _UNIT_ALIASES)
_UNIT_OR_ALL = _name("unit", "Unit", "A name from the Units sheet, or all.", _UNIT_ALIASES)
_BATCH = Column("batch", "Batch", "number", "The batch's number within its product, from 1.", required=True)
_BATCHES = Column(
    "batches", "Batches", "number", "How many batches.", "batch batchcount numberofbatches noofbatches count lots"
)
_BATCH_SIZE = Column("batch_size", "Batch size", "number", "What one batch makes. Needed for orders by quantity.")
UNIT_OF_MEASURE = Column(
    "unit_of_measure", "Unit of measure", "name", "That of the batch size, such as kg. Imports convert to it."
)
_STORAGE = Column(
    "storage",
    "Storage",
    "word",
    "NIS (the default): output waits in its unit. UIS: unlimited storage. FIS: it may use a tank. ZW: it cannot wait.",
    "policy storagepolicy",
    words=get_args(Storage),
)
_ORDER_COLUMNS = (
    Column("id", "Order", "name", "Your own name for the order. Optional.", "orderid orderno ordernumber"),
    _PRODUCT,
    _BATCHES,
    Column("quantity", "Quantity", "number", "In place of Batches; rounded up to whole batches.", "qty amount"),
    Column(
        "release", "Release", "moment", f"No batch starts earlier. {_WHEN}", "releasedate releasetime earlieststart"
    ),
    Column("due", "Due", "moment", f"Finishing later counts as tardiness. {_BY_WHEN}", "duedate duetime deliverydate"),
    Column("deadline", "Deadline", "moment", f"No batch may finish later. {_BY_WHEN}", "latestfinish"),
    Column("weight", "Weight", "number", "How much its tardiness counts. Empty means 1."),
)

SETTINGS = Table(
    "Settings",
    (
        _name("setting", "Setting", "Leave these names as they are.", "key name parameter"),
        Column("value", "Value", "name", "Empty means the default.", required=True),
        Column("meaning", "Meaning", "name", "For you to read. It is not imported."),
    ),
)
_COMMON_SETTINGS = (
    Column("kind", "Kind", "word", "recipes: schedule orders. mix: choose what to make.", words=("recipes", "mix")),
    Column("name", "Name", "name", "What this plan is called."),
    Column("time_unit", "Time unit", "word", "The unit of plain times. Empty means h.", words=get_args(TimeUnit)),
)
START = Column("start", "Start", "datetime", "The date of time 0. Needed for dates, shifts and holidays.", "startdate")
DUE_DAYS = Column(
    "due_days",
    "Due days",
    "word",
    "end: a day alone under Due, Deadline or End means its end. start: its first moment.",
    words=("end", "start"),
)
RECIPE_SETTINGS = (
    *_COMMON_SETTINGS,
    START,
    Column("time_zone", "Time zone", "name", "Such as Europe/Berlin. Empty means UTC."),
    _STORAGE,
    Column(
        "objective", "Objective", "word", "makespan (the default), tardiness or cycle_time.", words=get_args(Objective)
    ),
    Column("campaigns", "Campaigns", "word", "single: a product's batches run together.", words=("mixed", "single")),
    Column("overtaking", "Overtaking", "flag", "no: all units take the batches in one order."),
    Column("swaps", "Swaps", "flag", "yes: full vessels may exchange their contents."),
    Column("now", "Now", "moment", "Only for rescheduling: what began before this stays as it is."),
    DUE_DAYS,
)
MIX_SETTINGS = (*_COMMON_SETTINGS, Column("horizon", "Horizon", "duration", "Every batch ends within this time."))

# Only a recipe problem has these.
VESSEL_PAST = (
    Column("last_product", "Last product", "name", "What it last held. Its first batch has the changeover from that."),
    Column("emptied", "Emptied", "moment", f"When it was emptied of that. Empty means at the start. {_WHEN}"),
)
UNITS = Table(
    "Units", (_name("name", "Unit", "A reactor, filter, dryer or line.", _UNIT_ALIASES), *VESSEL_PAST), "equipment"
)
TANKS = Table("Tanks", (_name("name", "Tank", "A tank holds one output at a time, under FIS.", "tanks"), *VESSEL_PAST))
PRODUCTS = Table(
    "Products",
    (
        _name("name", "Product", "List all products, or none.", _PRODUCT_ALIASES),
        _BATCH_SIZE,
        UNIT_OF_MEASURE,
        Column("colour", "Colour", "word", "That of its bars, such as #1b4965.", "color farbe couleur"),
    ),
)
RECIPES = Table(
    "Recipes",
    (
        _PRODUCT,
        Column("task", "Task", "name", "Repeat a task on a row for each unit that can run it.", _TASK.aliases),
        _UNIT,
        Column("time", "Time", "duration", "The processing time, such as 1.5, 1:30 or 90 min.", _TIME_ALIASES, True),
        Column(
            "after",
            "After",
            "names",
            f"The tasks that feed it, {_LIST}. Empty means the task above; - means none.",
            "predecessor predecessors",
        ),
        _STORAGE,
        Column("max_wait", "Max wait", "duration", "The longest that its output may wait.", "maximumwait"),
        Column("transfer", "Transfer", "duration", "The time to move its output.", "transfertime"),
        Column("charge", "Charge", "duration", "The time to fill it, if nothing feeds it.", "chargetime"),
        Column("tanks", "Tanks", "names", f"The tanks that it may use, {_LIST}. Empty means all.", "tank"),
    ),
    "tasks routings",
)
# On a sheet of its own, a recipe's row may also say how much to make.
ORDERED_RECIPES = Table(RECIPES.name, (*RECIPES.columns, _BATCH_SIZE, *_ORDER_COLUMNS[2:]))
FEEDS = Table(
    "Feeds",
    (
        _PRODUCT,
        _TASK,
        Column("from", "From", "names", f"The tasks that feed it at one moment, {_LIST}.", required=True),
        Column("after", "After", "names", f"The feeds that must be in first, {_LIST}."),
        Column("continuous", "Continuous", "flag", "yes: it runs in all through the processing."),
    ),
)
ORDERS = Table("Orders", _ORDER_COLUMNS, "demand")
# Its other columns are units.
LINE = Table("Line", (*_ORDER_COLUMNS, _BATCH_SIZE))
# Their other columns are products.
TRANSPOSED_LINE = Table("Transposed line", (_UNIT,))
CHANGEOVER_MATRIX = Table("Changeover matrix", (_name("from", "From", "What ran before."),))
CHANGEOVERS = Table(
    "Changeovers",
    (
        Column("units", "Units", "names", f"Units or tanks, {_LIST}. Empty means every unit.", _UNIT_ALIASES + " unit"),
        Column("from", "From", "name", "What ran before. Empty means anything.", "fromproduct"),
        Column("to", "To", "name", "What runs next. Empty means anything.", "toproduct"),
        Column("time", "Time", "duration", "Of the rows that match, the last counts.", _TIME_ALIASES, True),
    ),
)
SHIFTS = Table(
    "Shifts",
    (
        _UNIT_OR_ALL,
        Column("days", "Days", "weekdays", "Such as Mon-Fri, or Sat, Sun.", "day weekdays", True),
        Column("start", "Start", "time_of_day", "Such as 06:00. A unit with no shift is always open.", "from", True),
        Column("end", "End", "time_of_day", "An end that is not after the start is on the next day.", "to", True),
    ),
)
HOLIDAYS = Table("Holidays", (_UNIT_OR_ALL, Column("date", "Date", "day", "It is down all day.", "day holiday", True)))
DOWNTIME = Table(
    "Downtime",
    (
        _UNIT_OR_ALL,
        Column("start", "Start", "moment", _WHEN, "from", True),
        Column("end", "End", "moment", _WHEN, "to", True),
    ),
)
_ELAPSED = "Counted from the start."
EARLIER = Table(
    "Earlier schedule",
    (
        _PRODUCT,
        _BATCH,
        _TASK,
        _UNIT,
        *(Column(key, key.title(), "duration", _ELAPSED, required=True) for key in ("start", "end", "release")),
        Column("tank", "Tank", "name", "The tank that its output went to, if any."),
        Column("tank_start", "Tank start", "duration", _ELAPSED),
        Column("tank_release", "Tank release", "duration", _ELAPSED),
        Column("order", "Order", "name", "The id of its order."),
        Column("order_batch", "Order batch", "number", "The batch's number within that order."),
    ),
)
EARLIER_FEEDS = Table(
    "Earlier feeds",
    (
        _PRODUCT,
        _BATCH,
        _TASK,
        _name("from", "From", "The task that fed it."),
        Column("start", "Start", "duration", _ELAPSED, required=True),
    ),
)
PINNED = Table("Pinned", (_PRODUCT, _BATCH, _TASK))
STATE = Table(
    "Plant state",
    (_name("part", "Part", "Written by a reschedule."), _name("entry", "Entry", "Leave this as it is.")),
)

_MATERIAL = _name("material", "Material", "A name from the Materials sheet.")
MATERIALS = Table(
    "Materials",
    (
        _name("name", "Material", "Anything that is bought, made or sold."),
        Column("initial", "Initial", "number", "The stock at time 0.", "initialstock"),
        Column("holding_cost", "Holding cost", "number", "For one amount and one time unit."),
        Column("capacity", "Capacity", "number", "The most that can be in stock."),
        Column("max_final", "Max final", "number", "The most that may be left at the horizon."),
        Column("unlimited", "Unlimited", "flag", "yes: always at hand, and free to hold."),
        Column("min_final", "Min final", "number", "The least that must be left at the horizon."),
        Column("price", "Price", "number", "What each amount left at the horizon is worth. It may be negative."),
    ),
)
PROCESSES = Table(
    "Processes",
    (
        _name("name", "Process", "One kind of batch."),
        _UNIT,
        Column("duration", "Duration", "duration", "The time of one batch.", "time", True),
        Column("cost", "Cost", "number", "For one batch."),
        Column("revenue", "Revenue", "number", "For one batch."),
        Column("min_batches", "Min batches", "number", "Empty means 0."),
        Column("max_batches", "Max batches", "number", "Empty means no limit."),
        Column("min_size", "Min size", "number", "The smallest batch. Empty means 0.", "minimumsize minbatchsize"),
        Column(
            "max_size",
            "Max size",
            "number",
            "The largest batch. With it, sizes are chosen, and the Flows are for a size of 1.",
            "maximumsize maxbatchsize",
        ),
        Column("cost_per_size", "Cost per size", "number", "Times the size, it is added to the Cost."),
        Column("revenue_per_size", "Revenue per size", "number", "Times the size, it is added to the Revenue."),
        Column("duration_per_size", "Duration per size", "duration", "Times the size, it is added to the Duration."),
    ),
)
FLOWS = Table(
    "Flows",
    (
        _name("process", "Process", "A name from the Processes sheet."),
        _MATERIAL,
        Column("consumes", "Consumes", "number", "What one batch takes at its start; with a Max size, for size 1."),
        Column("produces", "Produces", "number", "What one batch gives at its end; with a Max size, for size 1."),
        Column("ready", "Ready", "duration", "How long after the start this output is given. Empty means at the end."),
    ),
)
SHIPMENTS = Table(
    "Shipments",
    (
        _MATERIAL,
        Column("amount", "Amount", "number", "What leaves stock.", "quantity", True),
        Column("due", "Due", "duration", "When it leaves, counted from time 0.", required=True),
    ),
)

RESCHEDULING_TABLES = (EARLIER, EARLIER_FEEDS, PINNED)
RECIPE_TABLES = (
    *(SETTINGS, UNITS, TANKS, PRODUCTS, RECIPES, ORDERS, CHANGEOVERS, SHIFTS, HOLIDAYS, DOWNTIME, FEEDS),
    *RESCHEDULING_TABLES,
    STATE,
)
MIX_TABLES = (SETTINGS, UNITS, MATERIALS, PROCESSES, FLOWS, SHIPMENTS, CHANGEOVERS)


def table_named(sheet: str) -> Table | None:
    for table in RECIPE_TABLES + MIX_TABLES:
        if folded(sheet).removesuffix("s") in {folded(name).removesuffix("s") for name in _names(table)}:
            return table
    return None


def _names(table: Table) -> list[str]:
    return [table.name, *table.aliases.split()]
