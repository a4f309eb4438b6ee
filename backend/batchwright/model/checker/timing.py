"""The rules that one operation and its own batch must obey."""

from collections.abc import Iterator
from itertools import pairwise

from batchwright.model.checker.layout import Layout, Link, Placed, at, broken
from batchwright.model.checker.rescheduling import reschedule_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.ticks import millionths


def timing_violations(layout: Layout) -> Iterator[Violation]:
    tanks = [tank.name for tank in layout.problem.tanks]
    for placed in layout.placed.values():
        yield from _work_violations(layout, placed)
        yield from _date_violations(layout, placed)
        yield from _wait_violations(layout, placed)
        yield from _release_violations(layout, placed)
        yield from _tank_violations(layout, placed, tanks)
    yield from reschedule_violations(layout)


def _work_violations(layout: Layout, placed: Placed) -> Iterator[Violation]:
    """An operation that has begun may end as stated. It may also follow its recipe, if only a plan stated its end."""
    stated = placed.stated
    if stated and placed.is_past_filling and placed.end == millionths(stated.end):
        return
    if stated and placed.is_past_filling and layout.past.is_stated(stated):
        yield broken("kept", f"{placed} is stated to end at {at(millionths(stated.end))}", placed)
    elif placed.operation.unit not in placed.task.units:
        yield broken("unit", f"{placed} cannot run on {placed.operation.unit}", placed)
    elif placed.task.feeds:
        yield from _feed_violations(placed, layout.past.now)
    else:
        yield from _length_violations(placed)


def _length_violations(placed: Placed) -> Iterator[Violation]:
    filled = max((link.done for link in placed.inputs), default=placed.start + millionths(placed.task.charge))
    if placed.processing_start != filled:
        due_end = placed.end - placed.processing_start + filled
        yield broken(
            "length", f"{placed} ends at {at(placed.end)}, but its filling and processing end at {at(due_end)}", placed
        )
    if placed.operation.feeds:
        yield broken("feeds", f'{placed} lists feeds, but its task has no "feeds"', placed)


def _feed_violations(placed: Placed, now: int) -> Iterator[Violation]:
    if sorted(feed.task for feed in placed.operation.feeds or ()) != sorted(
        link.supplier.task.name for link in placed.inputs
    ):
        yield broken("feeds", f"{placed} must list the start of each of its feeds once", placed)
        return
    if min(link.start for link in placed.inputs) != placed.start:
        yield broken("feeds", f"{placed} does not start with its first feed", placed)
    steps: dict[tuple[str, bool], list[Link]] = {}
    for link in placed.inputs:
        if link.has_begun and (link.continuous or link.done <= now):
            continue
        if not link.continuous:
            # What is left of a step that has begun is a step of its own.
            steps.setdefault((link.step, link.has_begun), []).append(link)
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
        if not second.has_begun and second.start < span.get((first.step, first.has_begun), (0, 0))[1]:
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
    batch = placed.operation.key[:2]
    release = 0 if batch in layout.past.begun_batches else max(0, layout.calendar.time(placed.order.release or 0))
    if placed.start < release:
        yield broken("release", f"{placed} starts at {at(placed.start)}, before its release at {at(release)}", placed)
    if placed.order.deadline is None or layout.problem.allows_breaches:
        return
    if placed.release > (deadline := layout.calendar.time(placed.order.deadline)):
        yield broken(
            "deadline", f"{placed} finishes at {at(placed.release)}, after its deadline of {at(deadline)}", placed
        )


def _wait_violations(layout: Layout, placed: Placed) -> Iterator[Violation]:
    longest = placed.longest_wait
    for link in (link for link in placed.outputs if not link.has_begun):
        wait = link.start - placed.end
        if wait < 0:
            message = f"{link.taker} takes its feed at {at(link.start)}, before {placed} ends at {at(placed.end)}"
            yield broken("precedence", message, link.taker, placed)
        elif longest is not None and wait > longest and not layout.may_breach(placed):
            message = f"the output of {placed} waits {at(wait)}, but may wait at most {at(longest)}"
            yield broken("max_wait", message, placed, link.taker)


def _release_violations(layout: Layout, placed: Placed) -> Iterator[Violation]:
    stated = placed.stated
    if stated and layout.past.has_left_unit(stated):
        empty = placed.end
    elif stated and layout.may_breach(placed) and not placed.operation.tank:
        empty = min(placed.empty, placed.end + placed.transfer)
    else:
        empty = placed.empty
    if placed.release < empty:
        message = (
            f"{placed} releases {placed.operation.unit} at {at(placed.release)}, but holds material until {at(empty)}"
        )
        yield broken("storage", message, placed)


def _tank_violations(layout: Layout, placed: Placed, tanks: list[str]) -> Iterator[Violation]:
    if placed.operation.tank is None:
        return
    name = placed.operation.tank.name
    if layout.is_in_tank_already(placed):
        is_over = layout.past.happened(placed.operation, placed.operation.tank.release)
        if is_over and all(link.has_begun for link in placed.outputs):
            return
    elif (
        placed.storage != "FIS"
        or not placed.outputs
        or name not in (tanks if placed.task.tanks is None else placed.task.tanks)
    ):
        yield broken("tank", f"the output of {placed} may not use tank {name}", placed)
        return
    elif not placed.end <= placed.tank_start <= min(link.start for link in placed.outputs):
        yield broken("tank", f"{placed} must fill {name} after it ends and before its output is taken", placed)
    if placed.tank_release < (empty := max((link.done for link in placed.outputs), default=0)):
        yield broken(
            "tank",
            f"{placed} releases {name} at {at(placed.tank_release)}, but it holds material until {at(empty)}",
            placed,
        )
