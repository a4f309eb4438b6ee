"""A schedule that is being worked on."""

from collections.abc import Iterator, Sequence

from batchwright.model.calendars import Window
from batchwright.model.checker.layout import Layout, coverage_violations
from batchwright.model.checker.sequences import sequence_violations
from batchwright.model.checker.timing import timing_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.faults import BadInput, Fault
from batchwright.model.instance import Instance, Timetable
from batchwright.model.operations import Operation, OperationId
from batchwright.model.recipes import RecipeProblem, Reschedule
from batchwright.model.ticks import millionths


class Draft:
    """A valid schedule, in which what starts before `now` or is pinned must stay. Anything else is `BadInput`."""

    def __init__(
        self, problem: RecipeProblem, operations: list[Operation], now: float = 0, pinned: Sequence[OperationId] = ()
    ) -> None:
        self.operations, self.now, self.pinned = operations, now, list(pinned)
        frozen = Reschedule(now=now, operations=operations, pinned=self.pinned) if now or pinned else None
        self.problem = problem.model_copy(update={"reschedule": frozen})
        _refuse(coverage_violations(problem, operations))
        self.layout = Layout(self.problem, operations)
        _refuse(broken_rules(self.layout))
        for position, pin in enumerate(pinned):
            self.require(pin, "pinned", position)

    def require(self, operation: OperationId, *path: str | int) -> None:
        if operation.key not in self.layout.placed:
            raise BadInput([Fault(path, "the schedule has no such operation")])

    def in_ticks(self, operation: OperationId, *times: float) -> tuple[Instance, Timetable, int]:
        """The schedule on a clock that is fine enough for it and for these times, and the operation's index."""
        self.require(operation, "operation")
        wanted = set(times)
        for each in self.operations:
            wanted.update((each.start, each.end, each.release), (feed.start for feed in each.feeds or ()))
            wanted.update((each.tank.start, each.tank.release) if each.tank else ())
        counts = {millionths(time) for time in wanted}
        instance = _FineInstance(self.problem, counts)
        timetable, index = Timetable.of(instance, self.operations), instance.index_of(operation)
        if timetable is None:
            raise BadInput([Fault(("operations",), "a time has more than six decimals")])
        assert index is not None
        return instance, timetable, index


def broken_rules(layout: Layout) -> Iterator[Violation]:
    yield from timing_violations(layout)
    yield from sequence_violations(layout)


class _FineInstance(Instance):
    def __init__(self, problem: RecipeProblem, further_times: set[int]) -> None:
        self._further_times = further_times
        super().__init__(problem)

    def _all_times(self, closed: list[list[Window]]) -> Iterator[int]:
        yield from super()._all_times(closed)
        yield from self._further_times


def _refuse(violations: Iterator[Violation]) -> None:
    refusal = BadInput(Fault(("operations",), violation.message) for violation in violations)
    if refusal.faults:
        raise refusal
