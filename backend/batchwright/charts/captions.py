"""What every Gantt chart of recipes says besides its bars: orders, colours, dates and closed time."""

from collections import Counter
from collections.abc import Iterator

from batchwright.charts.bars import Gantt, GanttBar, GanttOperation, GanttOrder, GanttRow
from batchwright.charts.closed_time import closed_time
from batchwright.model.batch_names import BatchNames
from batchwright.model.calendars import Calendar
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import from_millionths


def captioned(
    problem: RecipeProblem,
    names: BatchNames,
    rows: list[GanttRow],
    operations: list[GanttOperation],
    bars: list[GanttBar],
    end: float,
) -> Gantt:
    """The chart of these bars, from time 0."""
    calendar = Calendar(problem)
    return Gantt(
        rows,
        [product.name for product in problem.products],
        operations,
        bars,
        end,
        problem.time_unit,
        calendar.origin.isoformat() if calendar.origin else None,
        calendar.zone.key,
        orders=list(_orders(problem, names, calendar)),
        closed=closed_time(bars),
        colours={product.name: product.colour for product in problem.products if product.colour},
    )


def _orders(problem: RecipeProblem, names: BatchNames, calendar: Calendar) -> Iterator[GanttOrder]:
    made: Counter[str] = Counter()
    for position, order in enumerate(problem.orders):
        first = made[order.product] + 1
        made[order.product] += problem.batch_count(order)
        if made[order.product] >= first:
            name = names.of(order.product, first).order
            deadline = None if order.deadline is None else from_millionths(calendar.time(order.deadline))
            yield GanttOrder(
                position, name, order.product, first, made[order.product], deadline, order.attributes or {}
            )
