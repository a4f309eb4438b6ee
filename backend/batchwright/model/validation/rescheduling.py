"""Errors in what a problem says of an earlier schedule, and warnings about how it is taken."""

from collections import Counter
from collections.abc import Iterable, Iterator

from batchwright.model.faults import Fault, quoted, unknown
from batchwright.model.operations import Operation
from batchwright.model.past import Past
from batchwright.model.recipes import RecipeProblem, Reschedule
from batchwright.model.ticks import millionths

_MOST_NAMED = 10


def reschedule_faults(problem: RecipeProblem, revision: Reschedule, made: Counter[str]) -> Iterator[Fault]:
    """`made` counts each product's batches."""
    if faults := list(_begun_faults(revision, made)):
        yield from faults
        return
    past = Past(problem)
    pinned = {pin.key for pin in revision.pinned}
    seen = set()
    for index, (stated, operation) in enumerate(zip(revision.operations, past.listed, strict=True)):
        path = ("reschedule", "operations", index)
        if operation and operation.key in seen:
            yield Fault(path, "this operation is listed twice")
        seen.add(operation.key if operation else None)
        has_begun = past.has_begun(operation) if operation else stated in past.departed
        if has_begun or stated.key in pinned:
            reason = _unknown_name(problem, stated) or _why_not_kept(problem, stated, operation, made, has_begun)
            if operation and has_begun and past.has_left_unit(operation) and not _is_in_order(operation):
                reason = reason or "its start, end and release are not in that order"
            if reason:
                yield Fault(path, f"this operation has started or is pinned, but {reason}")
    listed = {operation.key for operation in revision.operations}
    for key, named in (("pinned", revision.pinned), ("frozen", revision.frozen), ("overdue", revision.overdue)):
        for index, each in enumerate(named or ()):
            if each.key not in listed:
                yield Fault(("reschedule", key, index), "the earlier schedule has no such operation")


def rescheduling_warnings(problem: RecipeProblem) -> list[str]:
    """Name the batches that have begun and are no longer ordered, and the running operations that will end later."""
    if problem.reschedule is None:
        return []
    past = Past(problem)
    warnings = []
    if gone := _some(f"{each.order}/{each.order_batch}" for each in past.departed):
        warnings.append(
            f"No order asks for {gone}. What has begun of it keeps its vessels as stated, and is washed out."
        )
    if longer := _some(f"{quoted(each.task)} on {quoted(each.unit)}" for each in _too_short(problem, past)):
        warnings.append(f"The stated end of {longer} is not kept, because its recipe now takes longer.")
    return warnings


def _too_short(problem: RecipeProblem, past: Past) -> Iterator[Operation]:
    for operation in past.begun.values():
        if not past.is_stated(operation) and not past.happened(operation, operation.end):
            task = next(each for each in problem.product_named[operation.product].tasks if each.name == operation.task)
            if millionths(operation.end - operation.start) < millionths(task.units.get(operation.unit, 0)):
                yield operation


def _some(names: Iterable[str]) -> str:
    listed = list(dict.fromkeys(names))
    more = f" and {len(listed) - _MOST_NAMED:,} more" if len(listed) > _MOST_NAMED else ""
    return ", ".join(listed[:_MOST_NAMED]) + more


def _begun_faults(revision: Reschedule, made: Counter[str]) -> Iterator[Fault]:
    seen = set()
    for index, begun in enumerate(revision.begun or ()):
        path = ("reschedule", "begun", index)
        if not 1 <= begun.batch <= made[begun.product]:
            yield Fault(path, f"no order asks for batch {begun.batch} of {quoted(begun.product)}")
        elif (begun.product, begun.batch) in seen:
            yield Fault(path, "this batch is listed twice")
        seen.add((begun.product, begun.batch))


def _is_in_order(operation: Operation) -> bool:
    return millionths(operation.start) < millionths(operation.end) <= millionths(operation.release)


def _unknown_name(problem: RecipeProblem, operation: Operation) -> str | None:
    if operation.product not in problem.product_named:
        return f"no order asks for batch {operation.batch} of {quoted(operation.product)}"
    if all(unit.name != operation.unit for unit in problem.units):
        return f"the plant has no unit {quoted(operation.unit)}"
    if operation.tank and all(tank.name != operation.tank.name for tank in problem.tanks):
        return f"the plant has no tank {quoted(operation.tank.name)}"
    return None


def _why_not_kept(
    problem: RecipeProblem, stated: Operation, operation: Operation | None, made: Counter[str], has_begun: bool
) -> str | None:
    if operation is None:
        return None if has_begun else f"no order asks for batch {stated.order_batch} of {quoted(stated.order or '')}"
    if not 1 <= operation.batch <= made[operation.product]:
        return f"no order asks for batch {operation.batch} of {quoted(operation.product)}"
    recipe = problem.recipe_of(operation.product, operation.batch)
    tasks = {task.name: task for task in recipe.tasks}
    if operation.task not in tasks:
        return f"it names an {unknown('task', operation.task, tasks)}"
    if not has_begun and operation.unit not in tasks[operation.task].units:
        return f"its task cannot run on {quoted(operation.unit)}"
    suppliers = recipe.suppliers(list(tasks).index(operation.task))
    if strangers := [feed.task for feed in operation.feeds or () if feed.task not in suppliers]:
        return f"{quoted(strangers[0])} no longer feeds it"
    return "it starts before 0" if operation.start < 0 else None
