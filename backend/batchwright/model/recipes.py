"""The recipe problem: how to schedule these batches."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from math import ceil
from typing import Annotated, Literal

from pydantic import Field

from batchwright.model import limits
from batchwright.model.fields import (
    Amount,
    Colour,
    Count,
    DateText,
    DateTimeText,
    Document,
    Flag,
    Format,
    Moment,
    Name,
    Names,
    Positive,
    TimeOfDayText,
    TimeUnit,
    Title,
    ZoneText,
    absent,
)
from batchwright.model.naming import Defines, Label, ProductName, Refers, UnitName
from batchwright.model.operations import Operation, OperationId
from batchwright.model.terms import Term
from batchwright.model.ticks import millionths

Storage = Literal["NIS", "UIS", "FIS", "ZW"]
Objective = Literal["makespan", "tardiness", "cycle_time"]
Mode = Literal["improve", "repair"]
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_Made = Annotated[Name, Refers("products", "processes")]
_TaskNames = Annotated[Names, Refers("tasks")]
_MILLIONTH = Decimal("0.000001")


class Downtime(Document):
    start: Moment
    end: Moment


class Shift(Document):
    """Working hours that begin on each of `days`. An `end` at or before `start` falls on the next day."""

    days: Annotated[list[Weekday], Field(min_length=1, max_length=7)]
    start: TimeOfDayText
    end: TimeOfDayText


class Vessel(Document):
    """It held `last_product` until it was, or will be, `emptied`. By default that is at time 0."""

    name: Name
    last_product: ProductName | None = Field(None, exclude_if=absent)
    emptied: Moment | None = Field(None, exclude_if=absent)


class Unit(Vessel):
    name: Annotated[Name, Defines("units")]
    downtime: list[Downtime] | None = Field(None, max_length=limits.CALENDAR_ENTRIES, exclude_if=absent)
    shifts: Annotated[list[Shift], Field(min_length=1, max_length=50)] | None = Field(None, exclude_if=absent)
    holidays: list[DateText] | None = Field(None, max_length=limits.CALENDAR_ENTRIES, exclude_if=absent)


class Tank(Vessel):
    """Holds one output at a time."""

    name: Annotated[Name, Defines("tanks")]


class Changeover(Document):
    """The gap between two operations in one vessel. The last rule that matches wins."""

    units: Annotated[Names, Refers("units", "tanks")] | None = Field(None, exclude_if=absent)
    before: _Made | None = Field(None, alias="from", exclude_if=absent)
    after: _Made | None = Field(None, alias="to", exclude_if=absent)
    time: Amount


class FeedStep(Document):
    """Suppliers that feed a task simultaneously: once the feeds in `after` are in, or all through its processing."""

    suppliers: Annotated[_TaskNames, Field(alias="from", min_length=1)]
    after: _TaskNames | None = Field(None, exclude_if=absent)
    continuous: Flag = False


class Task(Document):
    name: Annotated[Name, Defines("tasks")]
    units: Annotated[dict[UnitName, Positive], Field(min_length=1)]
    after: _TaskNames | None = Field(None, exclude_if=absent)
    storage: Storage | None = Field(None, exclude_if=absent)
    max_wait: Amount | None = Field(None, exclude_if=absent)
    transfer: Amount = 0
    charge: Amount = 0
    tanks: Annotated[Names, Refers("tanks")] | None = Field(None, exclude_if=absent)
    feeds: Annotated[list[FeedStep], Field(min_length=1)] | None = Field(None, exclude_if=absent)


Tasks = Annotated[list[Task], Field(min_length=1, max_length=limits.TASKS_PER_RECIPE)]


class Product(Document):
    name: Annotated[Name, Defines("products")]
    tasks: Tasks
    batch_size: Positive | None = Field(None, exclude_if=absent)
    unit_of_measure: Label | None = Field(None, exclude_if=absent)
    colour: Colour | None = Field(None, exclude_if=absent)

    def suppliers(self, position: int) -> list[str]:
        """The names of the tasks that feed the task at this position."""
        after = self.tasks[position].after
        if after is not None:
            return after
        return [self.tasks[position - 1].name] if position else []


class Order(Document):
    id: Annotated[Name, Defines("orders")] | None = Field(None, exclude_if=absent)
    product: ProductName
    batches: Count | None = Field(None, exclude_if=absent)
    quantity: Amount | None = Field(None, exclude_if=absent)
    release: Moment | None = Field(None, exclude_if=absent)
    deadline: Moment | None = Field(None, exclude_if=absent)
    due: Moment | None = Field(None, exclude_if=absent)
    weight: Amount = 1
    attributes: dict[Label, Title] | None = Field(None, max_length=limits.ATTRIBUTES, exclude_if=absent)
    batch_numbers: list[Annotated[Count, Field(ge=1)]] | None = Field(None, exclude_if=absent)


class BegunBatch(Document):
    """What holds for one batch alone, because it has begun."""

    product: ProductName
    batch: Count
    tasks: Tasks | None = Field(None, exclude_if=absent, description="The recipe that it began with.")
    size: Positive | None = Field(None, exclude_if=absent, description="The batch size that it began with.")
    started: _TaskNames | None = Field(
        None, exclude_if=absent, description="Tasks that have begun, though only at `now`."
    )
    stored: _TaskNames | None = Field(
        None, exclude_if=absent, description="Tasks whose outputs entered tanks at `now`."
    )
    held_until: Moment | None = Field(None, exclude_if=absent, description="None of its other tasks starts before.")


class Reschedule(Document):
    """An earlier schedule. What began before `now` or is pinned stays; the rest starts at `now` or later."""

    now: Moment = 0
    operations: list[Operation]
    pinned: list[OperationId] = []
    begun: list[BegunBatch] | None = Field(None, exclude_if=absent)
    frozen: list[OperationId] | None = Field(None, exclude_if=absent)
    overdue: list[OperationId] | None = Field(None, exclude_if=absent)
    mode: Mode | None = Field(None, exclude_if=absent)
    breaches: Flag | None = Field(None, exclude_if=absent)

    @cached_property
    def begun_batches(self) -> dict[tuple[str, int], BegunBatch]:
        """By product and batch."""
        return {(begun.product, begun.batch): begun for begun in self.begun or ()}


class RecipeProblem(Document):
    format: Format = "batchwright/1"
    kind: Literal["recipes"] = "recipes"
    name: Title = ""
    time_unit: TimeUnit = "h"
    start: DateTimeText | None = Field(None, exclude_if=absent)
    time_zone: ZoneText | None = Field(None, exclude_if=absent)
    storage: Storage = "NIS"
    objective: Objective = "makespan"
    campaigns: Literal["mixed", "single"] = "mixed"
    overtaking: Flag = True
    swaps: Flag = False
    units: Annotated[list[Unit], Field(max_length=limits.VESSELS)]
    tanks: Annotated[list[Tank], Field(max_length=limits.VESSELS)] = []
    changeovers: Annotated[list[Changeover], Field(max_length=limits.CHANGEOVER_RULES)] = []
    products: Annotated[list[Product], Field(max_length=limits.PRODUCTS)]
    orders: Annotated[list[Order], Field(max_length=limits.ORDERS)]
    reschedule: Reschedule | None = Field(None, exclude_if=absent)

    @cached_property
    def product_named(self) -> dict[str, Product]:
        return {product.name: product for product in self.products}

    @property
    def term(self) -> Term:
        """The term that is minimised."""
        return Term(self.objective)

    @property
    def allows_breaches(self) -> bool:
        """Whether a limit that the past has made impossible may be broken."""
        return bool(self.reschedule and self.reschedule.breaches)

    def recipe_of(self, product: str, batch: int) -> Product:
        """The product, with the tasks and the size that this batch began with."""
        current = self.product_named[product]
        begun = self.reschedule.begun_batches.get((product, batch)) if self.reschedule else None
        if begun is None:
            return current
        own = {"tasks": begun.tasks or current.tasks, "batch_size": begun.size or current.batch_size}
        return current.model_copy(update=own)

    def all_tasks(self) -> Iterator[Task]:
        """The tasks of every product, and those that begun batches keep."""
        for product in self.products:
            yield from product.tasks
        for begun in self.reschedule.begun or () if self.reschedule else ():
            yield from begun.tasks or ()

    def batch_numbers(self, order: Order) -> Sequence[int]:
        """The numbers, within the order, of the batches that are to be scheduled."""
        return order.batch_numbers or range(1, self.batch_count(order) + 1)

    def batch_count(self, order: Order) -> int:
        """An order's `batches`, or the fewest whole batches that make its `quantity`."""
        if order.batches is not None:
            return order.batches
        size = self.product_named[order.product].batch_size
        assert order.quantity is not None and size is not None
        if millionths(order.quantity) == 0:
            return 0
        # A remainder of less than a millionth of a batch comes from rounding, and makes no further batch.
        return max(1, ceil(Decimal(repr(order.quantity)) / Decimal(repr(size)) - _MILLIONTH))
