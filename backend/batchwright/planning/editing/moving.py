"""Moves one operation, and the rest of the schedule as little as that takes. See docs/methods/editing.md."""

from batchwright.model.checker.layout import Layout
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.operations import OperationId
from batchwright.planning.editing.draft import Draft, broken_rules
from batchwright.timing import make_ready


class MoveRefused(ValueError):
    """The message names the rule that stands in the way."""


def moved(draft: Draft, operation: OperationId, unit: str, start: float) -> Layout:
    """A checked schedule in which the operation has exactly this unit and start, or `MoveRefused`."""
    make_ready()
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
    search = Search(move)
    for found in search.found:
        layout = Layout(draft.problem, found.timetable.operations(instance))
        # Working out shifts again would take as long as the search.
        layout.calendar = draft.layout.calendar
        if (violation := next(broken_rules(layout), None)) is None:
            return layout
        reason = reason or f"The move would break a rule: {violation}."
    raise MoveRefused(reason or obstacle(move, search))
