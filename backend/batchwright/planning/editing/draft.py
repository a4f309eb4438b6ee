"""A schedule that is being worked on."""

from collections.abc import Iterator, Sequence

from batchwright.model.batch_names import BatchNames
from batchwright.model.checker.layout import Layout, coverage_violations
from batchwright.model.checker.sequences import sequence_violations
from batchwright.model.checker.timing import timing_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.faults import BadInput, Fault
from batchwright.model.instance import Instance, Timetable
from batchwright.model.instance.fitting import instance_fitting
from batchwright.model.operations import Operation, OperationId
from batchwright.model.past import Past
from batchwright.model.recipes import RecipeProblem, Reschedule
from batchwright.model.ticks import from_millionths


class Draft:
    """A valid schedule, in which what starts before `now` or is pinned must stay. Anything else is `BadInput`."""

    def __init__(
        self, problem: RecipeProblem, operations: list[Operation], now: float = 0, pinned: Sequence[OperationId] = ()
    ) -> None:
        self.operations = operations
        self.pinned = list(pinned)
        _refuse(coverage_violations(problem, operations))
        self.names = BatchNames(problem)
        self.layout = _layout(problem, operations, now, self.pinned)
        self.problem = self.layout.problem
        self.now = max(now, from_millionths(self.layout.past.now))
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


def _layout(problem: RecipeProblem, operations: list[Operation], now: float, pinned: list[OperationId]) -> Layout:
    """A schedule that rests on what happened in the plant keeps that past, whatever the draft's own `now`."""
    revision = problem.reschedule
    past = Past(problem)
    if not (revision and (revision.begun or revision.breaches or past.departed)):
        fixed = Reschedule(now=now, operations=operations, pinned=pinned) if now or pinned else None
        layout = Layout(problem.model_copy(update={"reschedule": fixed}), operations)
        if revision is None:
            _refuse(broken_rules(layout))
        if revision is None or not any(broken_rules(layout)):
            return layout
    with_past = Reschedule(
        now=max(now, from_millionths(past.now)),
        operations=[*operations, *past.departed],
        pinned=pinned,
        begun=revision.begun,
        breaches=revision.breaches,
    )
    layout = Layout(problem.model_copy(update={"reschedule": with_past}), operations)
    _refuse(broken_rules(layout))
    return layout


def broken_rules(layout: Layout) -> Iterator[Violation]:
    yield from timing_violations(layout)
    yield from sequence_violations(layout)


def _refuse(violations: Iterator[Violation]) -> None:
    refusal = BadInput(Fault(("operations",), violation.message) for violation in violations)
    if refusal.faults:
        raise refusal
