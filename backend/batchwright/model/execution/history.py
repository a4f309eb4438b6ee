"""From the plant's reports to what has begun, and how long each such operation has its unit. Times are millionths."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from batchwright.model.batch_names import BatchId
from batchwright.model.execution.ordered import Actual, Ordered, Step, named
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.model.recipes import Task
from batchwright.model.ticks import millionths


@dataclass(eq=False)
class Begun:
    batch: BatchId
    task: Task
    suppliers: list[str]
    takers: list[str]
    unit: str
    start: int
    end: int
    end_is_reported: bool
    release: int = 0
    next_on_unit: "Begun | None" = None
    # A task with `feeds` may begin before all its suppliers have ended. These are still to come.
    awaited: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return named((self.batch, self.task.name))


class History:
    """`notes` says what had to be assumed. Reports that contradict each other raise `BadInput`."""

    def __init__(self, ordered: Ordered, actuals: Iterable[Actual], now: int) -> None:
        self.now = now
        self.notes: list[str] = []
        self.begun: dict[Step, Begun] = {}
        self.on_unit: dict[str, list[Begun]] = defaultdict(list)
        self._ordered = ordered
        self._faults: list[Fault] = []
        for actual in actuals:
            self._admit(actual)
        for begun in sorted(self.begun.values(), key=lambda begun: begun.start):
            self.on_unit[begun.unit].append(begun)
        for line in self.on_unit.values():
            for first, second in pairwise(line):
                first.next_on_unit = second
        for settle in (self._settle_end, self._settle_suppliers):
            for begun in self.begun.values():
                settle(begun)
        if self._faults:
            raise BadInput(self._faults)

    def of(self, batch: BatchId, tasks: Iterable[str]) -> list[Begun]:
        return [self.begun[batch, task] for task in tasks if (batch, task) in self.begun]

    def _admit(self, actual: Actual) -> None:
        ordered, where = self._ordered, named(actual.step)
        order = ordered.orders.get(actual.order)
        # Finished work that has left the plan is of no more concern.
        if actual.end is not None and (order is None or actual.batch > ordered.problem.batch_count(order)):
            return
        if fault := next(ordered.faults(actual), None):
            self._faults.append(Fault((), f"it has begun, but {fault.message}", where))
            return
        start = ordered.calendar.time(actual.start)
        if start > self.now:
            self._faults.append(Fault((), 'it is reported to start after "now"', where))
        product = ordered.problem.product_named[actual.product]
        tasks = ordered.tasks(actual.order)
        suppliers = {task.name: product.suppliers(position) for position, task in enumerate(product.tasks)}
        task = tasks[actual.task]
        filling = max((tasks[name].transfer for name in suppliers[task.name]), default=task.charge)
        expected = start + millionths(filling) + millionths(task.units.get(actual.unit, max(task.units.values())))
        self.begun[actual.step] = Begun(
            batch=actual.step[0],
            task=task,
            suppliers=suppliers[task.name],
            takers=[name for name in tasks if task.name in suppliers[name]],
            unit=actual.unit,
            start=start,
            end=expected if actual.end is None else ordered.calendar.time(actual.end),
            end_is_reported=actual.end is not None,
        )

    def _settle_end(self, begun: Begun) -> None:
        follower = begun.next_on_unit
        if not begun.end_is_reported:
            later = [taker.start for taker in self.of(begun.batch, begun.takers) if not taker.task.feeds]
            later += [follower.start] if follower else []
            if later:
                begun.end = min(begun.end, *later)
                self.notes.append(f"No end is reported for {begun}. It is taken to have ended before what followed it.")
            elif begun.end < self.now:
                begun.end = self.now
                self.notes.append(f"No end is reported for {begun}, which is overdue. It is taken to end now.")
        if follower and max(begun.end, begun.start + 1) > follower.start:
            self._refuse(begun, f"it is on {quoted(begun.unit)} at the same time as {follower}")
        elif begun.end <= begun.start:
            self._refuse(begun, "a task that it feeds is reported to start before it")

    def _settle_suppliers(self, begun: Begun) -> None:
        started = self.of(begun.batch, begun.suppliers)
        may_wait = begun.task.feeds and not begun.end_is_reported and not begun.next_on_unit
        if may_wait and not self.of(begun.batch, begun.takers) and any(each.end <= begun.start for each in started):
            ended = {each.task.name for each in started if each.end <= self.now and not each.awaited}
            begun.awaited = [name for name in begun.suppliers if name not in ended]
        for name in begun.suppliers:
            if (begun.batch, name) not in self.begun and name not in begun.awaited:
                self._refuse(begun, f"it has begun, but no start is reported for {quoted(name)}, which feeds it")

    def _refuse(self, begun: Begun, reason: str) -> None:
        self._faults.append(Fault((), reason, str(begun)))
