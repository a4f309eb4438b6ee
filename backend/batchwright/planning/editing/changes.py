"""What moved between two schedules."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from batchwright.model.batch_names import BatchNames, Origin
from batchwright.model.execution.clock import PlanClock
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem


@dataclass(frozen=True)
class Change:
    """An operation that has another unit or start. One that is new has no `before`, and one that is gone no `after`."""

    before: Operation | None
    after: Operation | None


class Scheduled(NamedTuple):
    """A schedule, with what gives its batches their names and its times their dates."""

    problem: RecipeProblem
    operations: list[Operation]
    origins: Mapping[str, Origin]


def changes_between(earlier: list[Operation], later: list[Operation]) -> list[Change]:
    """Between two schedules of one problem: in the later one's order, and then what is gone."""
    return _changes(((each.key, each) for each in earlier), ((each.key, each) for each in later))


def changes_across(earlier: Scheduled, later: Scheduled) -> list[Change]:
    """The same for two problems, which may number their batches and count their times differently.

    Batches are matched by their lasting names, and all times are those of the later problem.
    """
    return _changes(_named(_in_times_of(later.problem, earlier)), _named(later))


def _changes(
    earlier: Iterable[tuple[Hashable, Operation]], later: Iterable[tuple[Hashable, Operation]]
) -> list[Change]:
    unmatched = dict(earlier)
    changes = []
    for key, after in later:
        before = unmatched.pop(key, None)
        if before is None or (before.unit, before.start) != (after.unit, after.start):
            changes.append(Change(before, after))
    return changes + [Change(before, None) for before in unmatched.values()]


def _named(schedule: Scheduled) -> Iterator[tuple[Hashable, Operation]]:
    names = BatchNames(schedule.problem, schedule.origins)
    for operation in schedule.operations:
        yield (names.of(operation.product, operation.batch), operation.task), operation


def _in_times_of(problem: RecipeProblem, schedule: Scheduled) -> Scheduled:
    """Where only one of the two has dates, both count from the same 0."""
    clock_of = attrgetter("start", "time_zone", "time_unit")
    if clock_of(problem) == clock_of(schedule.problem):
        return schedule
    undated = {} if problem.start and schedule.problem.start else {"start": None}
    source = PlanClock(schedule.problem.model_copy(update=undated))
    target = PlanClock(problem.model_copy(update=undated))
    restated = [_restated(each, lambda time: target.time(source.instant(time))) for each in schedule.operations]
    return schedule._replace(operations=restated)


def _restated(operation: Operation, converted: Callable[[float], float]) -> Operation:
    def times(holder: object, *keys: str) -> dict[str, Any]:
        return {key: converted(getattr(holder, key)) for key in keys}

    update = times(operation, "start", "end", "release")
    if tank := operation.tank:
        update["tank"] = tank.model_copy(update=times(tank, "start", "release"))
    if operation.feeds:
        update["feeds"] = [feed.model_copy(update=times(feed, "start")) for feed in operation.feeds]
    return operation.model_copy(update=update)
