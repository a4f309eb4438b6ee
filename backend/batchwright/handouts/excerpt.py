"""The part of a schedule that a handout shows: what was asked for, as far as there is room."""

from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from math import inf
from zoneinfo import ZoneInfo

from batchwright.charts.bars import Gantt, GanttOperation
from batchwright.charts.gantt import schedule_gantt
from batchwright.charts.line_gantt import line_gantt_of
from batchwright.charts.mix_gantt import mix_gantt_of
from batchwright.handouts.stamp import Stamp
from batchwright.model.batch_names import BatchNames, Origin
from batchwright.model.calendars import SECONDS, Calendar
from batchwright.model.checker.lines import Line
from batchwright.model.dates import is_repeated
from batchwright.model.execution.dispatch import Dispatched
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.ticks import from_millionths, millionths, shown
from batchwright.model.validation import Problem
from batchwright.model.window import operations_in_window

_LONGEST_DATED = timedelta(days=365 * 7000)
_VESSELS_NAMED = 3


@dataclass(frozen=True)
class Edition:
    """What the service knows of a schedule besides its problem and result."""

    stamp: Stamp = field(default_factory=Stamp)
    origins: Mapping[str, Origin] = field(default_factory=dict)
    # What rescheduling had to assume.
    notes: Sequence[str] = ()
    # When the handout is made.
    present: datetime | None = None
    # What the floor has reported, such as `done`, by batch name and task.
    states: Mapping[tuple[str, str], str] = field(default_factory=dict)
    # The operations of batches that were over before the schedule was made, and so are not in it.
    finished: Sequence[Dispatched] = ()


@dataclass(frozen=True)
class Excerpt:
    """The `operations` of a checked result that lie between `start` and `end`, out of `total`.

    With `vessels`, they are only those in these units and tanks. `is_cut` says that the window was shortened.
    """

    problem: Problem
    result: Result
    start: float
    end: float
    operations: list[Operation | MixOperation]
    total: int
    vessels: Collection[str] = ()
    is_cut: bool = False
    edition: Edition = field(default_factory=Edition)

    @property
    def title(self) -> str:
        """The plan's name."""
        return self.problem.name.strip() or "Schedule"

    @cached_property
    def calendar(self) -> Calendar | None:
        """None for a problem without dates, and for times that no date can hold."""
        return calendar_of(self.problem, self.result)

    @cached_property
    def stamp(self) -> str:
        """The publication's number and time, or that this is a draft or replaced."""
        return self.edition.stamp.text(zone_of(self.problem))

    @cached_property
    def names(self) -> BatchNames:
        """For a problem of recipes."""
        assert isinstance(self.problem, RecipeProblem)
        return BatchNames(self.problem, self.edition.origins)

    @cached_property
    def charted(self) -> list[Operation | MixOperation]:
        """The operations of `gantt`, in its order. They include the neighbours of the excerpt's own."""
        problem = self.problem
        if self.result.operations is not None:
            return sorted(self.result.operations, key=lambda operation: operation.start)
        assert isinstance(problem, RecipeProblem)
        line = Line.of(problem)
        assert line is not None
        longest = from_millionths(max(steps[-1].release for steps in line.steps.values()))
        reach = longest + max((rule.time for rule in problem.changeovers), default=0)
        return operations_in_window(problem, self.result, self.start - reach, self.end + reach).operations

    @cached_property
    def gantt(self) -> Gantt:
        """The bars of the excerpt and around it."""
        problem = self.problem
        if not isinstance(problem, RecipeProblem):
            return mix_gantt_of(problem, [each for each in self.charted if isinstance(each, MixOperation)])
        operations = [each for each in self.charted if isinstance(each, Operation)]
        if self.result.operations is None:
            return line_gantt_of(problem, operations, self.end)
        return schedule_gantt(problem, operations, self.edition.origins)

    @cached_property
    def rows(self) -> list[int]:
        """The rows of `gantt` that were asked for."""
        return [at for at, row in enumerate(self.gantt.rows) if not self.vessels or row.name in self.vessels]

    @property
    def present(self) -> float | None:
        """The plan's time at which the handout is made."""
        if not (self.calendar and self.calendar.origin and self.edition.present):
            return None
        return (self.edition.present - self.calendar.origin).total_seconds() / SECONDS[self.problem.time_unit]

    def state_of(self, operation: GanttOperation) -> str:
        """Such as "Done" or "Running": as the floor has reported, or else as it was when the schedule was made."""
        return state_in_words(self.edition.states.get((operation.name, operation.task)) or operation.state or "")

    def when(self, time: float) -> float | datetime:
        """A time of the plan, as a local date if it has dates."""
        return self.calendar.local_date(time) if self.calendar else time

    def moment(self, time: float, day: date | None = None) -> str:
        """A time of the plan in words. On this `day`, the time of day is enough."""
        when = self.when(time)
        if not isinstance(when, datetime):
            return f"{shown(when)} {self.problem.time_unit}"
        clock = time_of_day(when, with_seconds=self.problem.time_unit == "s")
        return clock if when.date() == day else f"{when:%a} {when.day} {when:%b} {clock}"

    @property
    def omission(self) -> str:
        """What is left out, in words; or nothing."""
        if len(self.operations) == self.total and not self.vessels:
            return ""
        named = ", ".join(self.vessels) if len(self.vessels) <= _VESSELS_NAMED else f"{len(self.vessels):,} vessels"
        return (
            f"This covers {len(self.operations):,} of {self.total:,} operations: {named or 'all units'}, "
            f"from {self.moment(self.start)} to {self.moment(self.end)}."
            + " There is no room for more, so export the later times separately."
            * self.is_cut
        )


def excerpt_of(
    problem: Problem,
    result: Result,
    most: int,
    start: float = 0,
    end: float = inf,
    vessels: Collection[str] = (),
    edition: Edition | None = None,
) -> Excerpt:
    """The window is cut short where it would hold more than `most` operations."""

    def is_wanted(operation: Operation | MixOperation) -> bool:
        tank = operation.tank if isinstance(operation, Operation) else None
        return not vessels or operation.unit in vessels or bool(tank and tank.name in vessels)

    wanted = result
    if result.operations is not None:
        wanted = result.model_copy(update={"operations": [*filter(is_wanted, result.operations)]})

    def count(until: float) -> int:
        return operations_in_window(problem, wanted, start, until, limit=0).total

    first, last = span_of(problem, result)
    start = min(max(start, first), last) if start else first
    end = max(min(end, last), start)
    if is_cut := count(end) > most:
        moments = range(millionths(start) + 1, millionths(end) + 1)
        fitting = bisect_right(moments, most, key=lambda moment: count(from_millionths(moment)))
        end = from_millionths(moments[max(fitting - 1, 0)])
    operations = [*filter(is_wanted, operations_in_window(problem, wanted, start, end).operations)]
    total = operations_in_window(problem, result, -inf, limit=0).total
    return Excerpt(problem, result, start, end, operations, total, vessels, is_cut, edition or Edition())


def span_of(problem: Problem, result: Result) -> tuple[float, float]:
    """From time 0 to the end. A rescheduled plan begins at its first operation, or at its `now` if that is sooner."""
    if not isinstance(problem, RecipeProblem):
        return 0, problem.horizon
    listed = result.recipe_operations
    if result.operations is None:
        total = operations_in_window(problem, result, limit=0).total
        final = operations_in_window(problem, result, offset=max(total - 1, 0)).operations
        listed = [operation for operation in final if isinstance(operation, Operation)]
    now = from_millionths(max(0, Calendar(problem).time(problem.reschedule.now))) if problem.reschedule else 0
    first = min([now, *(operation.start for operation in listed)])
    return first, max((operation.release for operation in listed), default=first)


def calendar_of(problem: Problem, result: Result) -> Calendar | None:
    """None for a problem without dates, and for times that no date can hold."""
    if not isinstance(problem, RecipeProblem) or not problem.start:
        return None
    dues = [order.due or 0 for order in result.report.orders] if result.report else []
    deadlines = [order.deadline for order in problem.orders if isinstance(order.deadline, int | float)]
    latest = max([span_of(problem, result)[1], *dues, *deadlines]) * SECONDS[problem.time_unit]
    return Calendar(problem) if latest < _LONGEST_DATED.total_seconds() else None


def state_in_words(state: str) -> str:
    """A state of the API, as a sheet spells it."""
    return state.replace("_", " ").capitalize()


def zone_of(problem: Problem) -> ZoneInfo:
    """The plant's time zone."""
    return ZoneInfo((problem.time_zone if isinstance(problem, RecipeProblem) else None) or "UTC")


def time_of_day(when: datetime, *, with_seconds: bool = False) -> str:
    """In the hour that comes twice when the clocks go back, it carries its offset."""
    offset = when.isoformat(timespec="seconds")[len("2027-10-31T02:20:00") :] if is_repeated(when) else ""
    return f"{when:%H:%M}" + f":{when:%S}" * (with_seconds and when.second > 0) + offset
