"""The operations of a result that fall in a window of time."""

from bisect import bisect_left
from itertools import islice
from math import inf
from typing import NamedTuple

from batchwright.model.checker.lines import Line
from batchwright.model.checker.timeline import Timeline
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.ticks import from_millionths
from batchwright.model.validation import Problem


class OperationsPage(NamedTuple):
    operations: list[Operation | MixOperation]
    # In the whole window, whatever the offset and the limit.
    total: int


def operations_in_window(
    problem: Problem, result: Result, start: float = 0, end: float = inf, offset: int = 0, limit: int | None = None
) -> OperationsPage:
    """The operations of a checked result that occupy their unit, or their tank, between `start` and `end`.

    Listed operations keep their order. Those worked out from campaigns come batch by batch, in a time that follows
    the page and the campaigns, however many batches there are.
    """
    if end <= start:
        return OperationsPage([], 0)
    if result.operations is None and result.campaigns and isinstance(problem, RecipeProblem):
        line = Line.of(problem)
        assert line is not None
        return _worked_out(Timeline(line, result.campaigns), start, end, offset, limit)
    inside = [each for each in result.operations or () if each.start < end and _gone(each) > start]
    return OperationsPage(inside[offset:][:limit], len(inside))


def _gone(operation: Operation | MixOperation) -> float:
    if isinstance(operation, MixOperation):
        return operation.end
    return max(operation.release, operation.tank.release) if operation.tank else operation.release


def _worked_out(timeline: Timeline, start: float, end: float, offset: int, limit: int | None) -> OperationsPage:
    spans = [_positions_inside(timeline, stage, start, end) for stage in range(len(timeline.line.units))]

    def ahead_of(position: int) -> int:
        return sum(len(range(span.start, min(span.stop, position))) for span in spans)

    first = bisect_left(range(timeline.size), True, key=lambda position: ahead_of(position + 1) > offset)
    cells = (
        (position, stage)
        for position in range(first, max(span.stop for span in spans))
        for stage, span in enumerate(spans)
        if position in span
    )
    total = ahead_of(timeline.size)
    skipped = min(offset, total) - ahead_of(first)
    page: list[Operation | MixOperation] = []
    for position, stage in islice(cells, skipped, None if limit is None else skipped + min(limit, total)):
        batch = timeline[position]
        page.append(timeline.operation(batch, timeline.line.steps[batch.product][stage]))
    return OperationsPage(page, total)


def _positions_inside(timeline: Timeline, stage: int, start: float, end: float) -> range:
    """Batches pass a unit in order, so those in the window are consecutive."""

    def stay(position: int) -> tuple[float, float]:
        batch = timeline[position]
        step = timeline.line.steps[batch.product][stage]
        return from_millionths(batch.start + step.start), from_millionths(batch.start + step.release)

    positions = range(timeline.size)
    return range(
        bisect_left(positions, True, key=lambda position: stay(position)[1] > start),
        bisect_left(positions, True, key=lambda position: stay(position)[0] >= end),
    )
