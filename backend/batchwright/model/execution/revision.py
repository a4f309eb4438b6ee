"""The problem of rescheduling around actual times.

The format derives an operation's end from its recipe, and solvers rely on a product's batches sharing one. So each
batch that has begun becomes a product of its own, with one order, whose recipe has the times that were really taken.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

from batchwright.model import limits
from batchwright.model.batch_names import BatchId, Origin
from batchwright.model.execution.begun_recipes import BegunRecipes
from batchwright.model.execution.history import History
from batchwright.model.execution.ordered import Actual, Ordered, Step
from batchwright.model.execution.waivers import campaigns_with, changeovers_with, unit_with
from batchwright.model.operations import Operation, OperationId
from batchwright.model.recipes import Order, RecipeProblem, Reschedule
from batchwright.model.ticks import from_millionths, millionths


@dataclass(frozen=True)
class Published:
    """The schedule to stay close to, and the operations that a planner pinned in it."""

    operations: Mapping[Step, Operation]
    pinned: frozenset[Step] = frozenset()


@dataclass(frozen=True)
class Revision:
    problem: dict[str, Any]
    origins: dict[str, Origin]
    notes: list[str]


def revised(problem: RecipeProblem, published: Published, actuals: Iterable[Actual], now: int) -> Revision:
    ordered = Ordered(problem)
    history = History(ordered, actuals, now)
    names = _names(ordered, history)
    downtime = {unit.name: ordered.calendar.downtime(unit) for unit in problem.units}
    recipes = BegunRecipes(problem, history, downtime)
    products = [recipes.product_for(batch, name) for batch, name in names.items()]
    split = list(_split_orders(ordered, history, names))
    planned = dict(_still_planned(ordered, split, published, history))
    pinned = [*recipes.kept, *(planned[step] for step in planned if _stays_pinned(step, published, now))]
    update = {
        "units": [unit_with(unit, downtime[unit.name], history) for unit in problem.units],
        "changeovers": changeovers_with(problem, history, names),
        "campaigns": campaigns_with(problem, history),
        "products": [*problem.products, *products],
        "orders": [order for order, _ in split],
        "reschedule": Reschedule(
            now=from_millionths(now),
            operations=[*recipes.kept, *planned.values()],
            pinned=[OperationId(product=each.product, batch=each.batch, task=each.task) for each in pinned],
        ),
    }
    origins = {order.id: origin for order, origin in split if order.id}
    return Revision(problem.model_copy(update=update).document(), origins, history.notes)


def _names(ordered: Ordered, history: History) -> dict[BatchId, str]:
    """A name for each begun batch, fit for both its product and its order."""
    taken, names = {*ordered.problem.product_named, *ordered.orders}, {}
    for batch in sorted({batch for batch, _ in history.begun}):
        plain = f"{batch.product} ({batch.order}/{batch.batch})"[: limits.NAME_LENGTH - 10]
        spellings = (f"{plain} {number}" if number > 1 else plain for number in count(1))
        names[batch] = next(name for name in spellings if name not in taken)
        taken.add(names[batch])
    return names


def _split_orders(ordered: Ordered, history: History, names: dict[BatchId, str]) -> Iterator[tuple[Order, Origin]]:
    begun: dict[str, dict[int, BatchId]] = defaultdict(dict)
    for batch in names:
        begun[batch.order][batch.batch] = batch
    for order_id, order in ordered.orders.items():
        for number, batch in begun[order_id].items():
            own = {"id": names[batch], "product": names[batch], "batches": 1, "quantity": None, "release": None}
            own["deadline"] = _deadline(ordered, history, batch, order)
            yield order.model_copy(update=own), Origin(order=order_id, product=order.product, batches=[number])
        rest = [number for number in range(1, ordered.problem.batch_count(order) + 1) if number not in begun[order_id]]
        if rest:
            left = order.model_copy(update={"id": order_id, "batches": len(rest), "quantity": None})
            yield left, Origin(order=order_id, product=order.product, batches=rest)


def _deadline(ordered: Ordered, history: History, batch: BatchId, order: Order) -> float | str | None:
    """The order's deadline, unless the batch has missed it already."""
    if order.deadline is None:
        return None
    tasks = ordered.tasks(batch.order)
    begun = history.of(batch, tasks)
    reached = max(*(each.release for each in begun), history.now if len(begun) < len(tasks) else 0)
    if reached <= ordered.calendar.time(order.deadline):
        return order.deadline
    history.notes.append(f"Batch {batch.batch} of order {batch.order} has missed its deadline, which is waived.")
    return None


def _still_planned(
    ordered: Ordered, split: list[tuple[Order, Origin]], published: Published, history: History
) -> Iterator[tuple[Step, Operation]]:
    """The published operations that have not begun, under their new numbers. Those that are late move up to now."""
    made: Counter[str] = Counter()
    for order, origin in split:
        tasks = ordered.tasks(origin["order"])
        for number in origin["batches"]:
            made[order.product] += 1
            for task in tasks:
                step = (BatchId(origin["order"], origin["product"], number), task)
                was = published.operations.get(step)
                if was and step not in history.begun and was.unit in tasks[task].units:
                    late = max(0, history.now - millionths(was.start))
                    keys = ("start", "end", "release")
                    times = {key: from_millionths(millionths(getattr(was, key)) + late) for key in keys}
                    yield (
                        step,
                        Operation(product=order.product, batch=made[order.product], task=task, unit=was.unit, **times),
                    )


def _stays_pinned(step: Step, published: Published, now: int) -> bool:
    return step in published.pinned and millionths(published.operations[step].start) >= now
