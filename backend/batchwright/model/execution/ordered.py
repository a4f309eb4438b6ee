"""What the plant reports of an operation, and all that may be wrong with a report."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field

from batchwright.model import limits
from batchwright.model.batch_names import BatchId, BatchNames, Origin, identified_orders
from batchwright.model.calendars import Calendar
from batchwright.model.faults import Fault, quoted, unknown
from batchwright.model.fields import Count, Document, Moment, Name
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem, Task
from batchwright.model.ticks import millionths

Step = tuple[BatchId, str]


class ActualReport(Document):
    """A key that is left out keeps what was reported before. A null `start` withdraws the report."""

    order: Name
    batch: Annotated[Count, Field(ge=1)] = 1
    task: Name
    unit: Name | None = Field(None, description="By default, the published one.")
    start: Moment | None = None
    end: Moment | None = Field(None, description="When processing ended, or is now expected to end.")


class Actual(Document):
    order: str
    product: str
    batch: int
    task: str
    unit: str
    start: Moment
    end: Moment | None = None

    @property
    def step(self) -> Step:
        return BatchId(self.order, self.product, self.batch), self.task


def named(step: Step) -> str:
    return f"order {quoted(step[0].order)}, batch {step[0].batch}, task {quoted(step[1])}"


def by_step(
    problem: RecipeProblem, operations: list[Operation], origins: Mapping[str, Origin]
) -> dict[Step, Operation]:
    batches = BatchNames(problem, origins)
    return {(batches.of(each.product, each.batch), each.task): each for each in operations}


def time_of(calendar: Calendar, moment: float | str) -> int:
    """Raises `ValueError` with the reason if the moment is not one of the plan."""
    if isinstance(moment, str) and calendar.origin is None:
        raise ValueError('a date needs the plan\'s "start" date')
    if (time := calendar.time(moment)) < 0:
        raise ValueError(f"{quoted(moment)} lies before the plan's start")
    if time > millionths(limits.NUMBER):
        raise ValueError(f"{quoted(moment)} lies too long after the plan's start")
    return time


class Ordered:
    """What a plan asks for, to judge reports by."""

    def __init__(self, problem: RecipeProblem) -> None:
        self.problem, self.calendar = problem, Calendar(problem)
        self.orders = dict(identified_orders(problem))
        self._units = {unit.name for unit in problem.units}

    def tasks(self, order_id: str) -> dict[str, Task]:
        return {task.name: task for task in self.problem.product_named[self.orders[order_id].product].tasks}

    def identity_faults(self, report: ActualReport | Actual) -> Iterator[Fault]:
        if report.order not in self.orders:
            yield Fault(("order",), unknown("order", report.order, self.orders))
            return
        order = self.orders[report.order]
        if isinstance(report, Actual) and report.product != order.product:
            yield Fault(("order",), f"the order is now for {quoted(order.product)}")
        if report.batch > (count := self.problem.batch_count(order)):
            yield Fault(("batch",), f"the order has {count} batch{'es' * (count != 1)}")
        if report.task not in self.tasks(report.order):
            yield Fault(("task",), unknown("task", report.task, self.tasks(report.order)))

    def faults(self, actual: Actual) -> Iterator[Fault]:
        yield from self.identity_faults(actual)
        if actual.unit not in self._units:
            yield Fault(("unit",), unknown("unit", actual.unit, self._units))
        times = []
        for key, moment in (("start", actual.start), ("end", actual.end)):
            try:
                times += [] if moment is None else [time_of(self.calendar, moment)]
            except ValueError as error:
                yield Fault((key,), str(error))
        if len(times) == 2 and times[1] <= times[0]:
            yield Fault(("end",), "must come after the start")
