"""The bars of a Gantt chart."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from batchwright.charts.feeds import feed_steps
from batchwright.model.checker.layout import Layout, Placed
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import from_millionths
from batchwright.model.whole_seconds import exactly

BarKind = Literal["filling", "processing", "holding", "emptying", "changeover", "downtime"]
# A kind of bar with its start and end, in millionths.
_Phase = tuple[BarKind, int, int]


@dataclass(frozen=True, slots=True)
class GanttRow:
    name: str
    kind: Literal["unit", "tank"]


@dataclass(frozen=True, slots=True)
class GanttOperation:
    """In a mix problem, `product` is the process and `task` is empty. `suppliers` are positions in the operations."""

    product: str
    batch: int
    task: str
    unit: str
    start: float
    release: float
    suppliers: list[int]
    order: str | None = None
    due: float | None = None
    size: float | None = None


@dataclass(frozen=True, slots=True)
class GanttBar:
    """`row` and `operation` are positions in the chart's lists. `note` names the feeds that enter, or what follows."""

    kind: BarKind
    row: int
    start: float
    end: float
    operation: int | None = None
    note: str = ""


@dataclass(frozen=True)
class Gantt:
    """`end` is the makespan, or a mix problem's horizon. `origin` is the date of time 0, if the problem has one."""

    rows: list[GanttRow]
    products: list[str]
    operations: list[GanttOperation]
    bars: list[GanttBar]
    end: float
    time_unit: str
    origin: str | None = None
    time_zone: str = "UTC"


def schedule_gantt(problem: RecipeProblem, operations: list[Operation]) -> Gantt:
    """As `gantt_of`, without the slivers that rounding would leave between the bars."""
    exact = exactly(problem, operations)
    return exact.back(gantt_of(Layout(exact.problem, exact.there(operations))))


def gantt_of(layout: Layout) -> Gantt:
    problem, calendar = layout.problem, layout.calendar
    rows = [GanttRow(unit.name, "unit") for unit in problem.units]
    rows += [GanttRow(tank.name, "tank") for tank in problem.tanks]
    row_of = {row.name: position for position, row in enumerate(rows)}
    position_of = {placed: position for position, placed in enumerate(layout.placed.values())}
    makespan = max((placed.release for placed in position_of), default=0)
    bars: list[GanttBar] = []

    def draw(vessel: str, phase: _Phase, placed: Placed | None = None, note: str = "") -> None:
        kind, start, end = phase
        if start < end:
            operation = position_of[placed] if placed else None
            bars.append(GanttBar(kind, row_of[vessel], from_millionths(start), from_millionths(end), operation, note))

    for unit in problem.units:
        for start, end in calendar.downtime(unit):
            draw(unit.name, ("downtime", start, min(end, makespan)))
        for placed in layout.units.get(unit.name, ()):
            for phase, feeds in _until_end(placed):
                draw(unit.name, phase, placed, feeds)
            for phase in _draining(placed.end, placed.release, _moves_from_unit(placed)):
                draw(unit.name, phase, placed)
            if following := placed.next_on_unit:
                ready = placed.release + layout.gap_after(placed, following)
                draw(unit.name, ("changeover", placed.release, ready), placed, following.operation.product)
    for tank, line in layout.tanks.items():
        for placed in line:
            for phase in _in_tank(placed):
                draw(tank, phase, placed)
        for first, second in pairwise(line):
            gap = layout.changeovers.between(tank, first.operation.product, second.operation.product)
            draw(tank, ("changeover", first.tank_release, first.tank_release + gap), first, second.operation.product)
    return Gantt(
        rows,
        [product.name for product in problem.products],
        [_described(layout, placed, position_of) for placed in position_of],
        bars,
        from_millionths(makespan),
        problem.time_unit,
        calendar.origin.isoformat() if calendar.origin else None,
        calendar.zone.key,
    )


def _described(layout: Layout, placed: Placed, position_of: dict[Placed, int]) -> GanttOperation:
    operation, order = placed.operation, placed.order
    due = None if order.due is None else from_millionths(layout.calendar.time(order.due))
    suppliers = [position_of[link.supplier] for link in placed.inputs]
    return GanttOperation(*operation.key, operation.unit, operation.start, operation.release, suppliers, order.id, due)


def _until_end(placed: Placed) -> Iterator[tuple[_Phase, str]]:
    """Filling and processing, each with the feeds that enter meanwhile. Between two feeds the unit only holds."""
    if not placed.task.feeds:
        yield ("filling", placed.start, placed.processing_start), ""
        yield ("processing", placed.processing_start, placed.end), ""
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
