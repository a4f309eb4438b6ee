"""The bars of a Gantt chart."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, takewhile

from batchwright.charts.bars import BarKind, Gantt, GanttBar, GanttOperation, GanttRow, State
from batchwright.charts.captions import captioned
from batchwright.charts.feeds import feed_steps
from batchwright.model.batch_names import BatchNames, Origin
from batchwright.model.calendars import Calendar, Window
from batchwright.model.checker.layout import Layout, Placed
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem, Unit
from batchwright.model.ticks import from_millionths, millionths
from batchwright.model.whole_seconds import exactly

# A kind of bar with its start and end, in millionths.
_Phase = tuple[BarKind, int, int]


def schedule_gantt(
    problem: RecipeProblem, operations: list[Operation], origins: Mapping[str, Origin] | None = None
) -> Gantt:
    """As `gantt_of`, without the slivers that rounding would leave between the bars."""
    exact = exactly(problem, operations)
    return exact.back(gantt_of(Layout(exact.problem, exact.there(operations)), origins))


def gantt_of(layout: Layout, origins: Mapping[str, Origin] | None = None) -> Gantt:
    """The chart's operations are in the order of the layout's."""
    problem = layout.problem
    rows = [GanttRow(unit.name, "unit") for unit in problem.units]
    rows += [GanttRow(tank.name, "tank") for tank in problem.tanks]
    row_of = {row.name: position for position, row in enumerate(rows)}
    position_of = {placed: position for position, placed in enumerate(layout.placed.values())}
    now = layout.past.now
    first = min([now, *(placed.start for placed in position_of)])
    last = max((placed.release for placed in position_of), default=first)
    bars: list[GanttBar] = []

    def bar(vessel: str, phase: _Phase, placed: Placed | None = None, note: str = "") -> GanttBar:
        kind, start, end = phase
        operation = position_of[placed] if placed else None
        return GanttBar(kind, row_of[vessel], from_millionths(start), from_millionths(end), operation, note)

    def changeover(vessel: str, start: int, gap: int, before: Placed | None, after: Placed) -> GanttBar:
        drawn = bar(vessel, ("changeover", start, start + gap), before, after.operation.product)
        return replace(drawn, following=position_of[after], previous=before.operation.product if before else "")

    for unit in problem.units:
        for (start, end), closed in _unavailable(layout.calendar, unit, first, last):
            bars.append(replace(bar(unit.name, ("downtime", start, end)), closed=closed))
        line = layout.units.get(unit.name, [])
        for placed in line:
            bars += (bar(unit.name, phase, placed, feeds) for phase, feeds in _until_end(placed))
            draining = _draining(placed.end, placed.release, _moves_from_unit(placed))
            bars += (bar(unit.name, phase, placed) for phase in draining)
            if (after := placed.next_on_unit) and (gap := layout.gap_after(placed, after)):
                bars.append(changeover(unit.name, placed.release, gap, placed, after))
    for tank in problem.tanks:
        line = layout.tanks.get(tank.name, [])
        bars += (bar(tank.name, phase, placed) for placed in line for phase in _in_tank(placed))
        for before, after in pairwise(line):
            is_opener = layout.is_in_tank_already(before) and tank.name in layout.past.openings
            if not is_opener and not layout.is_in_tank_already(after):
                gap = layout.changeovers.between(tank.name, before.operation.product, after.operation.product)
                bars.append(changeover(tank.name, before.tank_release, gap, before, after))
    for vessel, after, opening, gap in layout.openers():
        bars.append(replace(changeover(vessel, opening.time, gap, None, after), previous=opening.product or ""))
    names = BatchNames(problem, origins)
    operations = [_described(layout, names, now, placed, position_of) for placed in position_of]
    lasting = [each for each in bars if each.start < each.end]
    chart = captioned(problem, names, rows, operations, lasting, from_millionths(last))
    return replace(chart, start=from_millionths(first), now=from_millionths(now) if now > 0 else None)


def stated_downtime(calendar: Calendar, unit: Unit) -> list[Window]:
    """A unit's breakdowns and maintenance, without its hours off shift and its holidays."""
    return calendar.downtime(unit.model_copy(update={"shifts": None, "holidays": None}))


def _unavailable(calendar: Calendar, unit: Unit, first: int, last: int) -> Iterator[tuple[Window, bool]]:
    """The windows between two times in which a unit is closed, and then those in which it is down."""
    closed = calendar.downtime(unit.model_copy(update={"downtime": None}))
    for windows, is_closed in ((closed, True), (stated_downtime(calendar, unit), False)):
        ahead = windows[bisect_right(windows, first, key=lambda window: window[1]) :]
        for start, end in takewhile(lambda window: window[0] < last, ahead):
            yield (max(start, first), min(end, last)), is_closed


def _described(
    layout: Layout, names: BatchNames, now: int, placed: Placed, position_of: dict[Placed, int]
) -> GanttOperation:
    operation = placed.operation
    due = placed.order.due
    return GanttOperation(
        *operation.key,
        operation.unit,
        operation.start,
        operation.release,
        [position_of[link.supplier] for link in placed.inputs],
        placed.order.id,
        None if due is None else from_millionths(layout.calendar.time(due)),
        name=str(names.of(operation.product, operation.batch)),
        state=_state(placed, now),
    )


def _state(placed: Placed, now: int) -> State | None:
    if not placed.stated:
        return None
    # Overdue work is taken to end now, and is still running. An output that only waits in its unit is done.
    return "done" if placed.release <= now or placed.end < now else "running"


def _until_end(placed: Placed) -> Iterator[tuple[_Phase, str]]:
    """Filling and processing, each with the feeds that enter meanwhile. Between two feeds the unit only holds."""
    if not placed.task.feeds:
        filled = placed.processing_start
        if placed.stated:
            # What has begun may have taken more or less time than its recipe says. That is put down to processing.
            usual = max((link.done for link in placed.inputs), default=placed.start + millionths(placed.task.charge))
            filled = min(max(usual, placed.start), placed.end)
        yield ("filling", placed.start, filled), ""
        yield ("processing", filled, placed.end), ""
        return
    clock = placed.start
    for step in feed_steps(placed):
        yield ("holding", clock, step[0].start), ""
        clock = max(link.done for link in step)
        yield ("filling", step[0].start, clock), ", ".join(link.supplier.task.name for link in step)
    yield ("holding", clock, placed.processing_start), ""
    continuous = ", ".join(link.supplier.task.name for link in placed.inputs if link.continuous)
    yield ("processing", placed.processing_start, placed.end), continuous


def _moves_from_unit(placed: Placed) -> list[tuple[int, int]]:
    if placed.operation.tank:
        return [(placed.tank_start, placed.tank_start + placed.transfer)]
    moves = [(link.start, link.done) for link in placed.outputs if not link.in_place]
    if not placed.outputs or (placed.storage == "UIS" and moves):
        return [(placed.end, placed.end + placed.transfer)]
    return moves


def _in_tank(placed: Placed) -> Iterator[_Phase]:
    full = min(placed.tank_start + placed.transfer, placed.tank_release)
    yield "filling", placed.tank_start, full
    yield from _draining(full, placed.tank_release, [(link.start, link.done) for link in placed.outputs])


def _draining(start: int, release: int, moves: list[tuple[int, int]]) -> Iterator[_Phase]:
    """Until its release, a vessel empties during these moves and holds between them."""
    clock = start
    for move_start, move_end in sorted(moves):
        if move_end > max(move_start, clock):
            yield "holding", clock, move_start
            yield "emptying", max(clock, move_start), move_end
            clock = move_end
    yield "holding", clock, release
