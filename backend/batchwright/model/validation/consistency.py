"""Errors that show only in a well-formed recipe problem, and warnings about its numbers."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from batchwright.model import limits
from batchwright.model.calendars import Calendar, stretches_a_week
from batchwright.model.faults import Fault, Path, quoted, unknown
from batchwright.model.fields import Document
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem, Reschedule
from batchwright.model.ticks import from_millionths, millionths, shown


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
        yield from _reschedule_faults(problem, problem.reschedule, calendar.time(problem.reschedule.now), made)


def _reschedule_faults(problem: RecipeProblem, earlier: Reschedule, now: int, made: Counter[str]) -> Iterator[Fault]:
    pinned = {pin.key for pin in earlier.pinned}
    listed = set()
    for index, operation in enumerate(earlier.operations):
        path = ("reschedule", "operations", index)
        if operation.key in listed:
            yield Fault(path, "this operation is listed twice")
        listed.add(operation.key)
        kept = operation.key in pinned or millionths(operation.start) < now
        if kept and (reason := _why_not_kept(problem, operation, made)):
            yield Fault(path, f"this operation has started or is pinned, but {reason}")
    for index, pin in enumerate(earlier.pinned):
        if pin.key not in listed:
            yield Fault(("reschedule", "pinned", index), "the earlier schedule has no such operation")


def _why_not_kept(problem: RecipeProblem, operation: Operation, made: Counter[str]) -> str | None:
    if not 1 <= operation.batch <= made[operation.product]:
        return f"no order asks for batch {operation.batch} of {quoted(operation.product)}"
    tasks = {task.name: task for task in problem.product_named[operation.product].tasks}
    if operation.task not in tasks:
        return f"it names an {unknown('task', operation.task, tasks)}"
    if operation.unit not in tasks[operation.task].units:
        return f"its task cannot run on {quoted(operation.unit)}"
    if operation.tank and all(tank.name != operation.tank.name for tank in problem.tanks):
        return f"the plant has no tank {quoted(operation.tank.name)}"
    product = problem.product_named[operation.product]
    suppliers = product.suppliers(list(tasks).index(operation.task))
    if strangers := [feed.task for feed in operation.feeds or () if feed.task not in suppliers]:
        return f"{quoted(strangers[0])} no longer feeds it"
    return "it starts before 0" if operation.start < 0 else None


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
