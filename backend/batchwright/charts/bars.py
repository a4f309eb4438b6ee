"""What a Gantt chart is made of."""

from dataclasses import dataclass, field
from typing import Literal

BarKind = Literal["filling", "processing", "holding", "emptying", "changeover", "downtime"]
State = Literal["done", "running"]


@dataclass(frozen=True, slots=True)
class GanttRow:
    """A vessel."""

    name: str
    kind: Literal["unit", "tank"]


@dataclass(frozen=True, slots=True)
class GanttOrder:
    """`position` is among the problem's orders. Its batches are numbered within their product, as operations' are."""

    position: int
    name: str
    product: str
    first_batch: int
    last_batch: int
    deadline: float | None = None
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class GanttOperation:
    """In a mix problem, `product` is the process and `task` is empty. `suppliers` are positions in the operations.

    `name` is the batch's lasting name. `state` is as of the chart's `now`, and null for what has not begun.
    """

    product: str
    batch: int
    task: str
    unit: str
    start: float
    release: float
    suppliers: list[int]
    order: str | None = None
    due: float | None = None
    size: float | None = None
    name: str = ""
    state: State | None = None


@dataclass(frozen=True, slots=True)
class GanttBar:
    """`row` and `operation` are positions in the chart's lists. `note` names the feeds that enter, or what follows.

    A changeover lies between `operation`, which is null for what the vessel last held, and `following`. It washes
    out the `previous` product. Downtime is `closed` if it is off shift or a holiday.
    """

    kind: BarKind
    row: int
    start: float
    end: float
    operation: int | None = None
    note: str = ""
    following: int | None = None
    closed: bool = False
    previous: str = ""


@dataclass(frozen=True, slots=True)
class Stretch:
    """A stretch of time."""

    start: float
    end: float


@dataclass(frozen=True)
class Gantt:
    """`end` is the makespan, or a mix problem's horizon. `origin` is the date of time 0, if the problem has one.

    A rescheduled chart has a `now`, and its `start` is the earlier of that and its first operation. `colours` are those
    that products state. In the stretches of `closed`, the whole plant stands still.
    """

    rows: list[GanttRow]
    products: list[str]
    operations: list[GanttOperation]
    bars: list[GanttBar]
    end: float
    time_unit: str
    origin: str | None = None
    time_zone: str = "UTC"
    start: float = 0
    now: float | None = None
    orders: list[GanttOrder] = field(default_factory=list)
    colours: dict[str, str] = field(default_factory=dict)
    closed: list[Stretch] = field(default_factory=list)
