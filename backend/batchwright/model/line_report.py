"""What a schedule means on a line."""

from collections import Counter
from itertools import pairwise

from batchwright.model.calendars import Calendar
from batchwright.model.checker.lines import Line
from batchwright.model.checker.timeline import Batch, Timeline
from batchwright.model.operations import Operation
from batchwright.model.report import bottleneck_of
from batchwright.model.result import LineReport, OrderReport, ProductPair, Report, UnitReport
from batchwright.model.terms import Term
from batchwright.model.ticks import from_millionths, millionths


def batches_entering(line: Line, operations: list[Operation]) -> list[Batch]:
    """The batches in the order in which they enter the first unit."""
    entering = sorted((each for each in operations if each.unit == line.units[0]), key=lambda each: each.start)
    return [Batch(each.product, each.batch, millionths(each.start)) for each in entering]


def line_report(line: Line, schedule: Timeline | list[Batch], listed_order: float | None) -> LineReport:
    if isinstance(schedule, Timeline):
        pairs, last = schedule.pairs.copy(), schedule[schedule.size - 1]
    else:
        pairs, last = Counter(pairwise(batch.product for batch in schedule)), schedule[-1]
    first = schedule[0]
    if line.problem.term is Term.CYCLE_TIME:
        pairs[last.product, first.product] += 1
    period = last.start + line.delay(last.product, first.product) - first.start
    rank = {product: position for position, product in enumerate(line.batches)}
    return LineReport(
        units=line.units,
        pairs=[
            ProductPair.model_validate({"from": before, "to": after, "count": pairs[before, after]})
            for before, after in sorted(pairs, key=lambda pair: (rank[pair[0]], rank[pair[1]]))
        ],
        cycle_time=from_millionths(period) if line.zero_wait else None,
        listed_order_objective=listed_order,
    )


def report_on_campaigns(timeline: Timeline) -> Report:
    """The report on units and orders, for a line that is not dated."""
    problem, makespan = timeline.line.problem, timeline.makespan
    calendar = Calendar(problem)
    units = []
    for unit in problem.units:
        busy, changeover = _occupation(timeline, unit.name)
        down = sum(max(0, min(end, makespan) - max(start, 0)) for start, end in calendar.downtime(unit))
        units.append(
            UnitReport(
                unit=unit.name,
                busy=from_millionths(busy),
                holding=0,
                changeover=from_millionths(changeover),
                downtime=from_millionths(down),
                idle=from_millionths(makespan - busy - changeover - down),
                use=round(busy / makespan, 6),
            )
        )
    orders = _order_reports(timeline, calendar)
    return Report(makespan=from_millionths(makespan), bottleneck=bottleneck_of(units), units=units, orders=orders)


def _occupation(timeline: Timeline, unit: str) -> tuple[int, int]:
    """The time that a unit spends on batches, and on changeovers."""
    line = timeline.line
    if unit not in line.units:
        return 0, 0
    stage = line.units.index(unit)
    return (
        sum(line.batches[name] * (steps[stage].release - steps[stage].start) for name, steps in line.steps.items()),
        sum(count * line.changeovers.between(unit, *pair) for pair, count in timeline.pairs.items()),
    )


def _order_reports(timeline: Timeline, calendar: Calendar) -> list[OrderReport]:
    problem, reports = timeline.line.problem, []
    made: Counter[str] = Counter()
    for position, order in enumerate(problem.orders):
        if batches := problem.batch_count(order):
            made[order.product] += batches
            finish = timeline.finish(timeline.numbered(order.product, made[order.product]))
            due = None if order.due is None else calendar.time(order.due)
            reports.append(
                OrderReport(
                    order=position,
                    id=order.id,
                    product=order.product,
                    batches=batches,
                    finish=from_millionths(finish),
                    due=None if due is None else from_millionths(due),
                    lateness=None if due is None else from_millionths(finish - due),
                )
            )
    return reports
