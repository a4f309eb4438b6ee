"""The objective of a schedule, worked out afresh."""

from typing import assert_never

from batchwright.model.checker.layout import Layout, Placed
from batchwright.model.terms import Term
from batchwright.model.ticks import MILLION, from_millionths, millionths


def objective_of(layout: Layout) -> float:
    match term := layout.problem.term:
        case Term.MAKESPAN:
            return from_millionths(max((placed.release for placed in layout.placed.values()), default=0))
        case Term.TARDINESS:
            return _tardiness(layout)
        case Term.CYCLE_TIME:
            periods = (_period(layout, unit, line) for unit, line in layout.units.items())
            return from_millionths(max(periods, default=0))
        case _:
            assert_never(term)


def _tardiness(layout: Layout) -> float:
    last = {
        placed.operation.key[:2]: placed for placed in sorted(layout.placed.values(), key=lambda placed: placed.release)
    }
    weighted = sum(
        millionths(placed.order.weight) * max(0, placed.release - layout.calendar.time(placed.order.due))
        for placed in last.values()
        if placed.order.due is not None
    )
    return weighted / MILLION**2


def _period(layout: Layout, unit: str, line: list[Placed]) -> int:
    first, last = line[0], line[-1]
    return (
        last.release + layout.changeovers.between(unit, last.operation.product, first.operation.product) - first.start
    )
