"""The rules that one operation and its own batch must obey."""

from collections.abc import Iterator
from itertools import pairwise

from batchwright.model.checker.layout import Layout, Link, Placed, at, broken
from batchwright.model.checker.violations import Violation
from batchwright.model.operations import Operation
from batchwright.model.ticks import millionths


def timing_violations(layout: Layout) -> Iterator[Violation]:
    tanks = [tank.name for tank in layout.problem.tanks]
    for placed in layout.placed.values():
        if placed.operation.unit not in placed.task.units:
            yield broken("unit", f"{placed} cannot run on {placed.operation.unit}", placed)
        elif placed.task.feeds:
            yield from _feed_violations(placed)
        else:
            yield from _length_violations(placed)
        yield from _date_violations(layout, placed)
        yield from _wait_violations(placed)
        yield from _release_violations(placed)
        yield from _tank_violations(placed, tanks)
    yield from _reschedule_violations(layout)


def _length_violations(placed: Placed) -> Iterator[Violation]:
    filled = max((link.done for link in placed.inputs), default=placed.start + millionths(placed.task.charge))
    if placed.processing_start != filled:
        due_end = placed.end - placed.processing_start + filled
        yield broken(
            "length", f"{placed} ends at {at(placed.end)}, but its filling and processing end at {at(due_end)}", placed
        )
    if placed.operation.feeds:
        yield broken("feeds", f'{placed} lists feeds, but its task has no "feeds"', placed)


def _feed_violations(placed: Placed) -> Iterator[Violation]:
    if sorted(feed.task for feed in placed.operation.feeds or ()) != sorted(
        link.supplier.task.name for link in placed.inputs
    ):
        yield broken("feeds", f"{placed} must list the start of each of its feeds once", placed)
        return
    if min(link.start for link in placed.inputs) != placed.start:
        yield broken("feeds", f"{placed} does not start with its first feed", placed)
    steps: dict[str, list[Link]] = {}
    for link in placed.inputs:
        if not link.continuous:
            steps.setdefault(link.step, []).append(link)
        elif link.start != placed.processing_start:
            yield broken(
                "feeds", f"the continuous feed from {link.supplier} must start when {placed} begins processing", placed
            )
    span = {step: (links[0].start, max(link.done for link in links)) for step, links in steps.items()}
    for links in steps.values():
        if len({link.start for link in links}) > 1:
            names = " and ".join(f'"{link.supplier.task.name}"' for link in links)
            yield broken("feeds", f"{placed} must take {names} simultaneously", placed)
    if any(second[0] < first[1] for first, second in pairwise(sorted(span.values()))):
        yield broken("feeds", f"{placed} takes two feeds at once that are not simultaneous", placed)
    if any(done > placed.processing_start for _, done in span.values()):
        yield broken("feeds", f"{placed} begins processing before its last feed is in", placed)
    for first, second in feed_order(placed):
        if span[second.step][0] < span[first.step][1]:
            yield broken(
                "feeds",
                f'{placed} takes "{second.supplier.task.name}" before "{first.supplier.task.name}" is in',
                placed,
            )


def feed_order(placed: Placed) -> Iterator[tuple[Link, Link]]:
    """Each pair of feeds of which the first must be in before the second starts."""
    link_from = {link.supplier.task.name: link for link in placed.inputs}
    for step in placed.task.feeds or ():
        if not step.continuous:
            yield from ((link_from[name], link_from[step.suppliers[0]]) for name in step.after or ())


def _date_violations(layout: Layout, placed: Placed) -> Iterator[Violation]:
    release = max(0, layout.calendar.time(placed.order.release or 0))
    if placed.start < release:
        yield broken("release", f"{placed} starts at {at(placed.start)}, before its release at {at(release)}", placed)
    if placed.order.deadline is not None and placed.release > (deadline := layout.calendar.time(placed.order.deadline)):
        yield broken(
            "deadline", f"{placed} finishes at {at(placed.release)}, after its deadline of {at(deadline)}", placed
        )


def _wait_violations(placed: Placed) -> Iterator[Violation]:
    longest = 0 if placed.storage == "ZW" else placed.task.max_wait
    for link in placed.outputs:
        wait = link.start - placed.end
        if wait < 0:
            message = f"{link.taker} takes its feed at {at(link.start)}, before {placed} ends at {at(placed.end)}"
            yield broken("precedence", message, link.taker, placed)
        elif longest is not None and wait > millionths(longest):
            message = f"the output of {placed} waits {at(wait)}, but may wait at most {at(millionths(longest))}"
            yield broken("max_wait", message, placed, link.taker)


def _release_violations(placed: Placed) -> Iterator[Violation]:
    moved = [link for link in placed.outputs if not link.in_place]
    if placed.operation.tank:
        empty = placed.tank_start + placed.transfer
    elif not placed.outputs or (placed.storage == "UIS" and moved):
        empty = placed.end + placed.transfer
    else:
        empty = max((link.done for link in moved), default=placed.end)
    if placed.release < (empty := max(empty, placed.end)):
        message = (
            f"{placed} releases {placed.operation.unit} at {at(placed.release)}, but holds material until {at(empty)}"
        )
        yield broken("storage", message, placed)


def _tank_violations(placed: Placed, tanks: list[str]) -> Iterator[Violation]:
    if placed.operation.tank is None:
        return
    name = placed.operation.tank.name
    if (
        placed.storage != "FIS"
        or not placed.outputs
        or name not in (tanks if placed.task.tanks is None else placed.task.tanks)
    ):
        yield broken("tank", f"the output of {placed} may not use tank {name}", placed)
        return
    if not placed.end <= placed.tank_start <= min(link.start for link in placed.outputs):
        yield broken("tank", f"{placed} must fill {name} after it ends and before its output is taken", placed)
    if placed.tank_release < (empty := max(link.done for link in placed.outputs)):
        yield broken(
            "tank",
            f"{placed} releases {name} at {at(placed.tank_release)}, but it holds material until {at(empty)}",
            placed,
        )


def _reschedule_violations(layout: Layout) -> Iterator[Violation]:
    """The past stays as it was, nothing new happens in it, and pinned operations stay put."""
    revision = layout.problem.reschedule
    if revision is None:
        return
    now = layout.calendar.time(revision.now)
    pinned = {pin.key for pin in revision.pinned}
    earlier = {operation.key: operation for operation in revision.operations}
    for key, placed in layout.placed.items():
        was, operation = earlier.get(key), placed.operation
        if was and (key in pinned or millionths(was.start) < now):
            if (was.unit, millionths(was.start)) != (operation.unit, placed.start):
                message = (
                    f"{placed} has started or is pinned, so it must stay on {was.unit} at {at(millionths(was.start))}"
                )
                yield broken("kept", message, placed)
            elif _past_events(placed, was, now) != _past_events(placed, operation, now):
                yield broken("kept", f"{placed} changes what happened before now, {at(now)}", placed)
            elif millionths(was.release) < now and millionths(was.release) != placed.release:
                yield broken(
                    "kept", f"{placed} has already released {was.unit}, at {at(millionths(was.release))}", placed
                )
        elif placed.start < now:
            yield broken("kept", f"{placed} has not started, so it cannot start before now, {at(now)}", placed)


def _past_events(placed: Placed, operation: Operation, now: int) -> set[tuple[str, str, int]]:
    events = {("tank", operation.tank.name, millionths(operation.tank.start))} if operation.tank else set()
    if placed.task.feeds:
        events |= {("feed", feed.task, millionths(feed.start)) for feed in operation.feeds or ()}
        events.add(("processing", "", millionths(operation.end) - (placed.end - placed.processing_start)))
    return {event for event in events if event[2] < now}
