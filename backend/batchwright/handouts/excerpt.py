"""The part of a schedule that a handout has room for."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from math import inf

from batchwright.model.calendars import SECONDS, Calendar
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.ticks import from_millionths, millionths, shown
from batchwright.model.validation import Problem
from batchwright.model.window import operations_in_window

_LONGEST_DATED = timedelta(days=365 * 7000)


@dataclass(frozen=True)
class Excerpt:
    """The `operations` of a checked result that lie between `start` and `end`, out of `total`."""

    problem: Problem
    result: Result
    start: float
    end: float
    operations: list[Operation | MixOperation]
    total: int

    @property
    def title(self) -> str:
        return self.problem.name.strip() or "Schedule"

    @cached_property
    def calendar(self) -> Calendar | None:
        """None for a problem without dates, and for times that no date can hold."""
        problem, report = self.problem, self.result.report
        if not isinstance(problem, RecipeProblem) or not problem.start:
            return None
        dues = [order.due or 0 for order in report.orders] if report else []
        latest = max([_last_moment(problem, self.result), *dues]) * SECONDS[problem.time_unit]
        return Calendar(problem) if latest < _LONGEST_DATED.total_seconds() else None

    @property
    def omission(self) -> str:
        """What is left out, as a sentence; or nothing."""
        if len(self.operations) == self.total:
            return ""
        return (
            f"Only the {len(self.operations):,} operations between {shown(self.start)} and {shown(self.end)} "
            f"{self.problem.time_unit} are shown, of {self.total:,}. Export another window of time for the others."
        )


def excerpt_of(problem: Problem, result: Result, most: int, start: float = 0, end: float = inf) -> Excerpt:
    """The window is cut short where it would hold more than `most` operations."""

    def count(until: float) -> int:
        return operations_in_window(problem, result, start, until, limit=0).total

    last = _last_moment(problem, result)
    start = min(max(start, 0), last)
    end = max(min(end, last), start)
    if count(end) > most:
        moments = range(millionths(start) + 1, millionths(end) + 1)
        fitting = bisect_right(moments, most, key=lambda moment: count(from_millionths(moment)))
        end = from_millionths(moments[max(fitting - 1, 0)])
    operations = operations_in_window(problem, result, start, end).operations
    return Excerpt(problem, result, start, end, operations, operations_in_window(problem, result, limit=0).total)


def _last_moment(problem: Problem, result: Result) -> float:
    if not isinstance(problem, RecipeProblem):
        return problem.horizon
    listed = result.recipe_operations
    if result.operations is None:
        total = operations_in_window(problem, result, limit=0).total
        final = operations_in_window(problem, result, offset=max(total - 1, 0)).operations
        listed = [operation for operation in final if isinstance(operation, Operation)]
    return max((operation.release for operation in listed), default=0)
