"""Moves one operation, and the rest of the schedule as little as that takes. See docs/methods/editing.md."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from batchwright import timing
from batchwright.compiled.cache import compile_kernels, warm_up
from batchwright.model.checker.layout import Layout
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.instance import Timetable
from batchwright.model.operations import OperationId
from batchwright.planning.editing import repair
from batchwright.planning.editing.draft import Draft, broken_rules

if TYPE_CHECKING:
    from batchwright.planning.editing.routes import Move


class MoveRefused(ValueError):
    """The message names the rule that stands in the way."""


def load_kernels() -> None:
    """Load all that a move needs, which the first move would otherwise do."""
    packages = [timing.__name__, repair.__name__]
    compile_kernels(packages)
    warm_up(packages)


def moved(draft: Draft, operation: OperationId, unit: str, start: float, *, repairs: bool = True) -> Layout:
    """A checked schedule in which the operation has exactly this unit and start, or `MoveRefused`.

    Unless it `repairs`, other batches keep their units and tanks, and only make way in time.
    """
    timing.make_ready()
    from batchwright.planning.editing.refusals import obstacle, plain_obstacle
    from batchwright.planning.editing.routes import Move
    from batchwright.planning.editing.search import Search

    instance, timetable, index = draft.in_ticks(operation, start)
    if unit not in instance.units:
        raise BadInput([Fault(("unit",), unknown("unit", unit, instance.units))])
    move = Move(instance, timetable, index, instance.units.index(unit), instance.clock.ticks(start))
    if not move.shift and move.unit == timetable.unit[index]:
        return draft.layout
    if reason := plain_obstacle(move):
        raise MoveRefused(reason)
    search = Search(move, any_will_do=repairs)
    timetables = (found.timetable for found in search.found)
    for found in _repaired_first(move, timetables) if repairs else timetables:
        layout = Layout(draft.problem, found.operations(instance))
        # Working out shifts again would take as long as the search.
        layout.calendar = draft.layout.calendar
        if (violation := next(broken_rules(layout), None)) is None:
            return layout
        reason = reason or f"The move would break a rule: {violation}."
    raise MoveRefused(reason if reason and search.found else obstacle(move, search))


def _repaired_first(move: "Move", pushed: Iterator[Timetable]) -> Iterator[Timetable]:
    compile_kernels([repair.__name__])
    from batchwright.planning.editing.repair.search import repaired

    least_pushed = next(pushed, None)
    yield from filter(None, (repaired(move, least_pushed), least_pushed))
    yield from pushed
