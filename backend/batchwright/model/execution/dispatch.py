"""A schedule for an MES: by order, in dates, and with what has become of each operation."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, partial
from math import inf
from typing import Any, NamedTuple

from pydantic import Field

from batchwright.model import limits
from batchwright.model.batch_names import BatchId, BatchNames, Origin
from batchwright.model.calendars import SECONDS, Calendar
from batchwright.model.execution.clock import Instant, PlanClock
from batchwright.model.execution.course import NOTHING_KNOWN, Course, OperationState
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Document, Number, absent
from batchwright.model.operations import MixOperation, Operation, TankStay
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem
from batchwright.model.window import operations_in_window

Step = tuple[BatchId, str]


class Span(Document):
    """Where and when an operation was planned, or is reported. What is not known is null."""

    unit: str | None
    start: Number | None
    end: Number | None
    starts_at: datetime | None
    ends_at: datetime | None


class Dispatched(Document):
    """The dates are null if the problem has no `start`. In a mix, the process is order, product and task."""

    order: str
    batch: int = Field(description="From 1 within the order. With `order` and `task`, it never changes.")
    task: str
    product: str
    unit: str
    start: Number
    end: Number
    release: Number
    starts_at: datetime | None
    ends_at: datetime | None
    releases_at: datetime | None
    tank: TankStay | None
    size: Number | None = Field(None, exclude_if=absent, description="In a mix, the size chosen for the batch.")
    attributes: dict[str, str] | None = Field(None, exclude_if=absent, description="Those of the order.")
    state: OperationState = Field(description="As the plant's log has it at this moment.")
    planned: Span | None = Field(description="As published when it began, or was first due to. Null if it never was.")
    actual: Span | None = Field(description="As reported. An end that is still to come is a forecast.")


class Selection(NamedTuple):
    """The operations that occupy a vessel between two times of the problem; with `unit`, that unit or tank."""

    since: float = -inf
    until: float = inf
    unit: str | None = None


EVERYTHING = Selection()


@dataclass(frozen=True)
class Progress:
    """What a plant's log says of a schedule's batches. Its names are today's, and `now` is in seconds."""

    courses: Mapping[BatchId, Course]
    # The batches that were over before the schedule was made, and so are not in it.
    finished: Sequence[Course]
    attributes: Mapping[str, dict[str, str]]
    now: float
    renamed: Callable[[Step], Step]


class Entry(NamedTuple):
    """Enough of an operation to select and sort it by. Only those of one page are written out."""

    start: float
    release: float
    unit: str
    tank: TankStay | None
    write: Callable[[], Dispatched]

    def is_in(self, selection: Selection) -> bool:
        """Whether the selection takes it."""
        stays = [(self.unit, self.start, self.release)]
        stays += [(self.tank.name, self.tank.start, self.tank.release)] if self.tank else []
        return any(
            selection.unit in (None, vessel)
            and start < selection.until
            and (release > selection.since or start >= selection.since)
            for vessel, start, release in stays
        )


class Lister:
    """Writes operations out by one problem's clock. `start` dates a problem that has no date of its own."""

    def __init__(self, problem: Problem, start: datetime | None = None) -> None:
        self.problem = problem
        calendar = Calendar(problem) if isinstance(problem, RecipeProblem) else None
        self.origin = (calendar and calendar.origin) or start
        self._zone = calendar.zone if calendar and calendar.origin else None

    def date(self, time: float | None) -> datetime | None:
        """The date of one of the problem's times."""
        if self.origin is None or time is None:
            return None
        try:
            moment = self.origin + timedelta(seconds=round(time * SECONDS[self.problem.time_unit]))
            return moment.astimezone(self._zone or self.origin.tzinfo)
        except OverflowError:
            raise BadInput([Fault((), "the schedule runs past the last date that can be written")]) from None

    def entries_of(self, course: Course, now: float, attributes: dict[str, str] | None) -> Iterator[Entry]:
        """A batch's operations from its log alone: as reported, or else as settled or published."""
        for task in course.tasks:
            times = course.best_known(task)
            assert times.unit is not None
            start, end, release = (self._time(getattr(times, key)) or 0 for key in ("start", "end", "release"))
            tank = None
            if times.tank:
                entered = release if times.tank_start is None else self._clock.time(times.tank_start)
                left = entered if times.tank_release is None else self._clock.time(times.tank_release)
                tank = TankStay(name=times.tank, start=entered, release=left)
            place = {"unit": times.unit, "start": start, "end": end, "release": release, "tank": tank}
            write = partial(self._of_course, course, task, now, {**place, "attributes": attributes})
            yield Entry(start, release, times.unit, tank, write)

    def _of_course(self, course: Course, task: str, now: float, place: dict[str, Any]) -> Dispatched:
        return self._row((course.record.id, task), {**place, **self._progress_of(course, task, now)})

    def _row(self, step: Step, values: dict[str, Any]) -> Dispatched:
        dates = {f"{key}s_at": self.date(values[key]) for key in ("start", "end", "release")}
        planned = self._span(values["unit"], values["start"], values["end"])
        untouched = {"state": "planned", "planned": planned, "actual": None}
        return Dispatched(**step[0]._asdict(), task=step[1], **dates, **untouched | values)

    def _progress_of(self, course: Course, task: str, now: float) -> dict[str, Any]:
        progress: dict[str, Any] = {"state": course.state_of(task, now)}
        for key, known in (("planned", course.promised), ("actual", course.record.reported)):
            times = known.get(task, NOTHING_KNOWN)
            progress[key] = (
                self._span(times.unit, self._time(times.start), self._time(times.end)) if times.unit else None
            )
        return progress

    def _span(self, unit: str | None, start: float | None, end: float | None) -> Span:
        return Span(unit=unit, start=start, end=end, starts_at=self.date(start), ends_at=self.date(end))

    def _time(self, instant: Instant | None) -> float | None:
        return None if instant is None else self._clock.time(instant)

    @cached_property
    def _clock(self) -> PlanClock:
        assert isinstance(self.problem, RecipeProblem)
        return PlanClock(self.problem)


class Dispatch(Lister):
    """The operations of one result, with those that were finished before it."""

    def __init__(
        self,
        problem: Problem,
        result: Result,
        origins: Mapping[str, Origin],
        start: datetime | None = None,
        progress: Progress | None = None,
        selection: Selection = EVERYTHING,
    ) -> None:
        super().__init__(problem, start)
        self._result = result
        self._names = BatchNames(problem, origins) if isinstance(problem, RecipeProblem) else None
        self._progress = progress
        self._selection = selection
        self._listed: list[Entry] | None = None
        self.total = operations_in_window(problem, result, *self._period, limit=0).total
        if result.operations is not None or (self.total <= limits.LISTED_OPERATIONS and (progress or selection.unit)):
            self._listed = self._all_entries()
            self.total = len(self._listed)
        elif selection.unit:
            raise BadInput([Fault((), 'needs "since" and "until" on a schedule this large', "query unit")])

    def operations(self, offset: int = 0, limit: int | None = None) -> list[Dispatched]:
        """By start, or batch by batch where the result has only campaigns."""
        if self._listed is not None:
            return [entry.write() for entry in self._listed[offset:][:limit]]
        chosen = operations_in_window(self.problem, self._result, *self._period, offset, limit).operations
        return [entry.write() for entry in self._entries(chosen)]

    @property
    def _period(self) -> tuple[float, float]:
        return max(self._selection.since, 0), self._selection.until

    def _all_entries(self) -> list[Entry]:
        entries: list[Entry] = []
        if progress := self._progress:
            for course in progress.finished:
                entries += self.entries_of(course, progress.now, progress.attributes.get(course.record.order))
        if self._result.operations is None:
            entries += self._entries(operations_in_window(self.problem, self._result, *self._period).operations)
        else:
            entries += self._entries(sorted(self._result.operations, key=lambda each: each.start))
            entries.sort(key=lambda entry: entry.start)
        return entries if self._selection == EVERYTHING else [each for each in entries if each.is_in(self._selection)]

    def _entries(self, operations: Iterable[Operation | MixOperation]) -> Iterator[Entry]:
        made: Counter[str] = Counter()
        for each in operations:
            if isinstance(each, MixOperation):
                made[each.process] += 1
                yield Entry(each.start, each.end, each.unit, None, partial(self._of_mix, each, made[each.process]))
            else:
                yield Entry(each.start, each.release, each.unit, each.tank, partial(self._of_recipe, each))

    def _of_mix(self, operation: MixOperation, number: int) -> Dispatched:
        values = {key: getattr(operation, key) for key in ("unit", "start", "end", "size")}
        name = BatchId(operation.process, operation.process, number)
        return self._row((name, operation.process), {**values, "release": operation.end, "tank": None})

    def _of_recipe(self, operation: Operation) -> Dispatched:
        assert self._names is not None
        step = (self._names.of(operation.product, operation.batch), operation.task)
        values = {key: getattr(operation, key) for key in ("unit", "start", "end", "release", "tank")}
        values["attributes"] = self._names.order_of(operation.product, operation.batch).attributes
        if self._progress:
            name, task = self._progress.renamed(step)
            if course := self._progress.courses.get(name):
                # A batch that had begun has kept the names of its tasks.
                task = operation.task if operation.task in course.tasks else task
                values |= self._progress_of(course, task, self._progress.now)
                if values["state"] in ("planned", "held") and values["actual"] is None:
                    del values["planned"]
        return self._row(step, values)
