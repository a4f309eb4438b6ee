"""Errors that show only in a well-formed recipe problem, and warnings about its numbers."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from batchwright.model import limits
from batchwright.model.calendars import Calendar, stretches_a_week
from batchwright.model.faults import Fault, Path
from batchwright.model.fields import Document
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import from_millionths, millionths, shown
from batchwright.model.validation.rescheduling import reschedule_faults


def consistency_faults(problem: RecipeProblem) -> Iterator[Fault]:
    calendar = Calendar(problem)
    for position, unit in enumerate(problem.units):
        for index, window in enumerate(unit.downtime or ()):
            if calendar.time(window.end) <= calendar.time(window.start):
                yield Fault(("units", position, "downtime", index), "must end after it starts")
    if (stretches := stretches_a_week(problem.units)) > limits.WEEKLY_STRETCHES:
        message = f"the shifts make {stretches:,} separate stretches of work a week"
        yield Fault(("units",), f"{message}, more than the limit of {limits.WEEKLY_STRETCHES:,}")
    made: Counter[str] = Counter()
    for position, order in enumerate(problem.orders):
        count = problem.batch_count(order)
        made[order.product] += count
        if order.batch_numbers is not None and not len(order.batch_numbers) == len(set(order.batch_numbers)) == count:
            message = f"must give each of the order's {count:,} batches a number of its own"
            yield Fault(("orders", position, "batch_numbers"), message)
    if made.total() > limits.BATCHES:
        yield Fault(("orders",), f"{made.total():,} batches are more than the limit of {limits.BATCHES:,}")
    if problem.reschedule:
        yield from reschedule_faults(problem, problem.reschedule, made)


def rounding_warnings(problem: Document) -> list[str]:
    """Say which numbers have more than six decimals."""
    rounded = list(_rounded(problem, ()))
    warnings = [
        str(
            Fault(
                path,
                f"{number!r} has more than six decimals and counts as {shown(from_millionths(millionths(number)))}",
            )
        )
        for path, number in rounded[:5]
    ]
    return [*warnings, f"{len(rounded) - 5:,} more numbers were rounded"] if len(rounded) > 5 else warnings


def _rounded(value: Any, path: Path) -> Iterator[tuple[Path, float]]:
    if isinstance(value, Document):
        children: Any = ((name, getattr(value, name)) for name in value.model_fields_set)
    else:
        children = value.items() if isinstance(value, dict) else enumerate(value)
    for step, child in children:
        if isinstance(child, float):
            if round(child, 6) != child:
                yield (*path, step), child
        elif isinstance(child, list | dict | Document):
            yield from _rounded(child, (*path, step))
