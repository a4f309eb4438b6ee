"""A schedule that is being worked on."""

from collections.abc import Iterator, Sequence

from batchwright.model.batch_names import BatchNames
from batchwright.model.checker.layout import Layout, coverage_violations
from batchwright.model.checker.sequences import sequence_violations
from batchwright.model.checker.timing import timing_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.faults import BadInput, Fault
from batchwright.model.instance import Instance, Timetable
from batchwright.model.instance.schedule import instance_fitting
from batchwright.model.operations import Operation, OperationId
from batchwright.model.recipes import RecipeProblem, Reschedule


class Draft:
    """A valid schedule, in which what starts before `now` or is pinned must stay. Anything else is `BadInput`."""

    def __init__(
        self, problem: RecipeProblem, operations: list[Operation], now: float = 0, pinned: Sequence[OperationId] = ()
    ) -> None:
        self.operations = operations
        self.now = now
        self.pinned = list(pinned)
        frozen = Reschedule(now=now, operations=operations, pinned=self.pinned) if now or pinned else None
        self.problem = problem.model_copy(update={"reschedule": frozen})
        _refuse(coverage_violations(problem, operations))
        self.names = BatchNames(self.problem)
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
        instance = instance_fitting(self.problem, self.operations, times)
        timetable = Timetable.of(instance, self.operations)
        index = instance.index_of(operation)
        if timetable is None:
            raise BadInput([Fault(("operations",), "a time has more than six decimals")])
        assert index is not None
        return instance, timetable, index


def broken_rules(layout: Layout) -> Iterator[Violation]:
    yield from timing_violations(layout)
    yield from sequence_violations(layout)


def _refuse(violations: Iterator[Violation]) -> None:
    refusal = BadInput(Fault(("operations",), violation.message) for violation in violations)
    if refusal.faults:
        raise refusal
