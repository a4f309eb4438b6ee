"""The rules on how operations share vessels."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from batchwright.model.calendars import FOREVER
from batchwright.model.checker.layout import Layout, Link, Placed, at, broken
from batchwright.model.checker.timing import feed_order
from batchwright.model.checker.violations import Violation

# A move of material: into an operation's unit (by one feed step), or with None, from that unit into a tank.
Move = tuple[Placed, str | None]


def sequence_violations(layout: Layout) -> Iterator[Violation]:
    yield from _occupancy_violations(layout)
    yield from _downtime_violations(layout)
    if not layout.problem.swaps:
        yield from _cross_transfer_violations(layout)
    if not layout.problem.allows_breaches:
        yield from order_violations(layout)


def order_violations(layout: Layout) -> Iterator[Violation]:
    """Single campaigns, and a common order on all units."""
    if layout.problem.campaigns == "single":
        yield from _campaign_violations(layout)
    if not layout.problem.overtaking:
        yield from _overtaking_violations(layout)


def _occupancy_violations(layout: Layout) -> Iterator[Violation]:
    for unit, line in layout.units.items():
        for first, second in pairwise(line):
            yield from _handover(unit, first, first.release, layout.gap_after(first, second), second, second.start)
    for tank, line in layout.tanks.items():
        for first, second in pairwise(_still_binding(layout, tank, line)):
            gap = layout.changeovers.between(tank, first.operation.product, second.operation.product)
            yield from _handover(tank, first, first.tank_release, gap, second, second.tank_start)
    for vessel, first, opening, gap in layout.openers():
        start = first.start if vessel == first.operation.unit else first.tank_start
        if start < opening.time + gap:
            cause = f"the changeover after {opening.product} lasts" if gap else "it is occupied"
            message = f"{first} enters {vessel} at {at(start)}, but {cause} until {at(opening.time + gap)}"
            yield broken("changeover" if gap else "overlap", message, first)


def _still_binding(layout: Layout, tank: str, line: list[Placed]) -> list[Placed]:
    """A tank's stays to come, after the last that has begun, unless the tank has an opening."""
    begun = [placed for placed in line if layout.is_in_tank_already(placed) and tank not in layout.past.openings]
    coming = [placed for placed in line if not layout.is_in_tank_already(placed)]
    return [*sorted(begun, key=lambda placed: placed.tank_release)[-1:], *coming]


def _handover(vessel: str, first: Placed, release: int, gap: int, second: Placed, start: int) -> Iterator[Violation]:
    if start < release:
        yield broken(
            "overlap",
            f"{second} enters {vessel} at {at(start)}, but {first} is in it until {at(release)}",
            second,
            first,
        )
    elif start < release + gap:
        message = (
            f"{second} enters {vessel} at {at(start)}, but the changeover after {first} lasts until {at(release + gap)}"
        )
        yield broken("changeover", message, second, first)


def _downtime_violations(layout: Layout) -> Iterator[Violation]:
    for unit in layout.problem.units:
        windows = layout.calendar.downtime(unit)
        for placed in layout.units.get(unit.name, ()) if windows else ():
            # Work that has begun may go on, and a begun batch may wait, but nothing else may use a closed unit.
            if layout.may_breach(placed):
                until = placed.start if placed.stated else placed.end if placed.outputs else placed.release
            else:
                until = placed.release
            since = max(placed.start, layout.past.now)
            upcoming = bisect_right(windows, since, key=lambda window: window[1])
            if since < until and upcoming < len(windows) and windows[upcoming][0] < until:
                start, end = windows[upcoming]
                when = (
                    f"after its calendar ends at {at(start)}"
                    if end == FOREVER
                    else f"while it is down, from {at(start)} to {at(end)}"
                )
                yield broken("downtime", f"{placed} occupies {unit.name} {when}", placed)


def _cross_transfer_violations(layout: Layout) -> Iterator[Violation]:
    """The moves need an order in which each finds its vessel empty."""
    moves: TopologicalSorter[Move] = TopologicalSorter()
    for placed in layout.placed.values():
        emptying = _moves_out(placed)
        if placed.operation.tank:
            for move in emptying:
                moves.add(move, (placed, None))
            emptying = [(placed, None)]
        if placed.next_on_unit and placed.storage != "UIS" and placed.release >= placed.empty:
            for move in [_move(link) for link in placed.next_on_unit.inputs] or [(placed.next_on_unit, "")]:
                moves.add(move, *emptying)
        for first, second in feed_order(placed):
            moves.add(_move(second), *([] if second.has_begun else [_move(first)]))
    for line in layout.tanks.values():
        for before, after in pairwise(line):
            moves.add((after, None), *_moves_out(before))
    try:
        moves.prepare()
    except CycleError as error:
        culprits = list(dict.fromkeys(placed for placed, _ in error.args[1]))
        message = (
            f"cross transfer: each of these waits for a vessel that another must empty: {'; '.join(map(str, culprits))}"
        )
        yield broken("cross_transfer", message, *culprits)


def _move(link: Link) -> Move:
    return link.taker, link.step


def _moves_out(placed: Placed) -> list[Move]:
    # A continuous feed runs dry by itself: no move at that instant empties its vessel.
    return [_move(link) for link in placed.outputs if not (link.in_place or link.continuous or link.has_begun)]


def _campaign_violations(layout: Layout) -> Iterator[Violation]:
    for unit, line in layout.units.items():
        runs = [next(run) for _, run in groupby(line, lambda placed: placed.operation.product)]
        last = {placed.operation.product: placed for placed in runs}
        for product, count in Counter(placed.operation.product for placed in runs).items():
            if count > 1:
                message = f"{product} runs in {count} campaigns on {unit}, not in a single one"
                yield broken("campaigns", message, last[product])


def _overtaking_violations(layout: Layout) -> Iterator[Violation]:
    order: TopologicalSorter[tuple[str, int]] = TopologicalSorter()
    for line in layout.units.values():
        for first, second in pairwise(batch for batch, _ in groupby(placed.operation.key[:2] for placed in line)):
            order.add(second, first)
    try:
        order.prepare()
    except CycleError as error:
        batches = ", ".join(f"{product} batch {number}" for product, number in error.args[1][:-1])
        culprit = next(placed for key, placed in layout.placed.items() if key[:2] == error.args[1][0])
        yield broken("overtaking", f"these batches overtake each other: {batches}", culprit)
