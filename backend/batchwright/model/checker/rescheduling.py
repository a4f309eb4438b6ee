"""The past stays as it was, nothing new happens in it, and pinned operations stay put."""

from collections.abc import Iterator

from batchwright.model.checker.layout import Layout, Placed, at, broken
from batchwright.model.checker.violations import Violation
from batchwright.model.operations import Operation
from batchwright.model.past import Past
from batchwright.model.ticks import millionths


def reschedule_violations(layout: Layout) -> Iterator[Violation]:
    if layout.problem.reschedule is None:
        return
    past = layout.past
    for key, placed in layout.placed.items():
        must_stay = placed.stated or (key in past.pinned and not layout.problem.allows_breaches)
        if must_stay and has_moved(past, placed):
            was = past.earlier[key]
            message = f"{placed} has started or is pinned, so it must stay on {was.unit} at {at(millionths(was.start))}"
            yield broken("kept", message, placed)
        elif placed.stated:
            yield from _history_violations(past, placed, placed.stated)
        elif placed.start < past.now:
            yield broken("kept", f"{placed} has not started, so it cannot start before now, {at(past.now)}", placed)
        elif placed.start < (until := past.held_until(*key[:2])):
            yield broken("kept", f"{placed} starts while its batch is held, until {at(until)}", placed)


def has_moved(past: Past, placed: Placed) -> bool:
    """Whether an operation of the earlier schedule has another unit or start."""
    was = past.earlier[placed.operation.key]
    return (was.unit, millionths(was.start)) != (placed.operation.unit, placed.start)


def _history_violations(past: Past, placed: Placed, was: Operation) -> Iterator[Violation]:
    before = _events(placed, was)
    after = _events(placed, placed.operation)
    in_tank = past.has_entered_tank(was)
    facts = {event for event in before if (in_tank if event[0] == "tank" else past.happened(was, event[2]))}
    if not {event for event in after if millionths(event[2]) < past.now} <= facts <= after:
        yield broken("kept", f"{placed} changes what happened before now, {at(past.now)}", placed)
    elif past.has_left_unit(was) and millionths(was.release) != placed.release:
        yield broken("kept", f"{placed} has already released {was.unit}, at {at(millionths(was.release))}", placed)
    elif past.is_stated(was) and not past.has_left_unit(was) and placed.release < past.now:
        yield broken("kept", f"{placed} is still in {was.unit} now, at {at(past.now)}", placed)


def _events(placed: Placed, operation: Operation) -> set[tuple[str, str, float]]:
    events = {("tank", operation.tank.name, round(operation.tank.start, 6))} if operation.tank else set()
    if placed.task.feeds:
        events |= {("feed", feed.task, round(feed.start, 6)) for feed in operation.feeds or ()}
        events.add(("processing", "", round(operation.end - placed.task.units.get(operation.unit, 0), 6)))
    return events
