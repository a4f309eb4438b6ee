"""Lower bounds that hold under every rule, in time that follows the number of orders and not of batches."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import assert_never

from batchwright.model.instance import Instance, Lot
from batchwright.model.terms import Term
from batchwright.solvers.bounds.capacity import Batches, Capacity
from batchwright.timing.relaxation import Relaxation

# Subsets of the batches are tried at this many release dates or due dates.
_THRESHOLDS = 8


def lower_bound(instance: Instance) -> int:
    """No schedule costs less."""
    if not instance.lots:
        return 0
    relaxation = Relaxation(instance)
    parts = list(_parts(relaxation))
    return instance.objective.cost(lambda term: _bound_on(term, relaxation, parts))


def _bound_on(term: Term, relaxation: Relaxation, parts: list[tuple[Lot, int, Batches]]) -> int:
    match term:
        case Term.MAKESPAN:
            return _makespan(relaxation, parts)
        case Term.TARDINESS:
            return _tardiness(relaxation, [part for part in parts if part[0].due is not None and part[0].weight])
        case Term.CYCLE_TIME:
            return 0
        case _:
            assert_never(term)


def _makespan(relaxation: Relaxation, parts: list[tuple[Lot, int, Batches]]) -> int:
    instance = relaxation.instance
    capacity = Capacity(relaxation)
    subsets = (
        [batches for _, release, batches in parts if release >= threshold]
        for threshold in _spread({release for _, release, _ in parts})
    )
    kept = (
        fixed.start + relaxation.length(task) + relaxation.tail[task]
        for operation, fixed in instance.kept.items()
        for task in [int(instance.operations.task[operation])]
    )
    return max(*map(capacity.finish, subsets), *kept, 0)


def _parts(relaxation: Relaxation) -> Iterator[tuple[Lot, int, Batches]]:
    """Each lot's batches by release. When rescheduling, a batch of which nothing is kept is released now."""
    instance = relaxation.instance
    heads = cache(relaxation.heads)
    kept_batches = {int(instance.operations.batch[operation]) for operation in instance.kept}
    begun = Counter(int(instance.operations.lot[batch]) for batch in kept_batches)
    for index, lot in enumerate(instance.lots):
        for count, release in (
            (begun[index], lot.release),
            (lot.batches - begun[index], max(lot.release, instance.now)),
        ):
            if count:
                yield lot, release, Batches(count, *heads(lot.recipe, release))


def _tardiness(relaxation: Relaxation, parts: list[tuple[Lot, int, Batches]]) -> int:
    """Each lot's batches queue behind each other; and of the batches due by a date, one finishes last."""
    if not parts:
        return 0
    alone = [lot.weight * _queueing(relaxation, batches, lot.due or 0) for lot, _, batches in parts]
    capacity = Capacity(relaxation)
    bound = sum(alone)
    for date in _spread({lot.due or 0 for lot, _, _ in parts}):
        due = [(lot, batches) for lot, _, batches in parts if (lot.due or 0) <= date]
        finish = capacity.finish([batches for _, batches in due])
        last = min(lot.weight * max(0, finish - (lot.due or 0)) for lot, _ in due)
        later = sum(cost for cost, (lot, _, _) in zip(alone, parts, strict=True) if (lot.due or 0) > date)
        bound = max(bound, last + later)
    return bound


def _queueing(relaxation: Relaxation, batches: Batches, due: int) -> int:
    """Of the first n batches to finish, some unit ran a given task for at least n / (its units) of them."""
    queues = [
        (head + min(stay.tail for stay in stays.values()), min(stay.work for stay in stays.values()), len(stays))
        for task, head in batches.heads.items()
        for stays in [relaxation.stays[task]]
    ]
    return sum(
        max(0, batches.finish - due, *(offset - (-position // units) * work - due for offset, work, units in queues))
        for position in range(1, min(batches.count, 10_000) + 1)
    )


def _spread(values: set[int]) -> list[int]:
    ordered = sorted(values)
    return sorted({ordered[step * (len(ordered) - 1) // (_THRESHOLDS - 1)] for step in range(_THRESHOLDS)})
