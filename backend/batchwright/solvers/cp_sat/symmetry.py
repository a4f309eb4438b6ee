"""Identical batches start in the order of their numbers."""

from itertools import pairwise

import numpy as np

from batchwright.model.instance import Instance, RecipeTask, Timetable
from batchwright.solvers.cp_sat.draft import Draft
from batchwright.solvers.tidy.numbering import interchangeable, rearranged


def add_symmetry(draft: Draft) -> None:
    for lot, batches in interchangeable(draft.instance):
        count = _ordered_tasks(draft.instance, lot.product)
        draft.peers.update(dict.fromkeys(batches, (lot, count)))
        for first, second in draft.each(pairwise(batches)):
            for one, other in zip(draft.batches[first][:count], draft.batches[second], strict=False):
                least = min(one.task.times.values()) if len(one.units) == 1 else 0
                draft.require(one.start + least <= other.start)


def in_batch_order(instance: Instance, timetable: Timetable) -> Timetable:
    """The same use of every vessel, with identical batches in the order that `add_symmetry` asks for."""
    source = np.arange(instance.operation_count)
    for lot, batches in interchangeable(instance):
        firsts, count = instance.operations.first[batches], _ordered_tasks(instance, lot.product)
        for offset in range(len(instance.recipes[lot.product])):
            if offset < count:
                order = np.argsort(timetable.start[firsts + offset], kind="stable")
            source[firsts + offset] = firsts[order] + offset
    return rearranged(timetable, source)


def _ordered_tasks(instance: Instance, product: int) -> int:
    """Numbering puts the first task in order. In a straight recipe the order may carry over to the next tasks."""
    tasks = [instance.tasks[task] for task in instance.recipes[product]]
    if any(task.feeds or task.suppliers != (task.index - 1,) for task in tasks[1:]):
        return 1
    return next(
        (count for count, link in enumerate(pairwise(tasks), 1) if not _keeps_order(instance, *link)), len(tasks)
    )


def _keeps_order(instance: Instance, supplier: RecipeTask, taker: RecipeTask) -> bool:
    """One unit without storage hands its batches on in order. In unlimited storage, they can trade their futures."""
    if len(supplier.times) > 1 or supplier.storage == "FIS":
        return False
    if supplier.storage == "NIS":
        return True
    return supplier.times.keys().isdisjoint(taker.times) and (instance.problem.overtaking or len(taker.times) == 1)
