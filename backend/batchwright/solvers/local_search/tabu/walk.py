"""The tabu search itself: legs that each start a few random moves away from a good schedule."""

import random

from batchwright.compiled.kernels import Records, inlined, inner, kernel
from batchwright.solvers.local_search.tabu.moves import pairing, weigh_moves
from batchwright.solvers.local_search.tabu.shop import Shop, join, make, retime
from batchwright.timing.records import FOREVER, NONE

# The rows of saved schedules: the best of this leg, the one that legs start from, and the best of all.
LEG, BASE, BEST = range(3)


@inner
def _save(operations: Records, order: Records, row: Records) -> None:
    for slot in range(len(order)):
        operation = operations[order[slot]]
        saved = row[slot]
        saved.operation = order[slot]
        saved.unit = operation.unit
        saved.length = operation.length
        saved.head = operation.head


@kernel
def resume(shop: Shop, row: int) -> None:
    """Begin a leg at a saved schedule, and make that the base."""
    operations = shop.operations
    progress = shop.progress[0]
    for unit in shop.units:
        unit.first = unit.last = unit.finger = NONE
    for slot in range(len(shop.order)):
        saved = shop.saved[row, slot]
        operation = operations[saved.operation]
        unit = shop.units[saved.unit]
        shop.order[slot] = saved.operation
        operation.slot = slot
        operation.unit = saved.unit
        operation.length = saved.length
        operation.after = NONE
        join(shop, unit, unit.last, saved.operation)
        unit.last = saved.operation
    retime(shop, 0, len(shop.order) - 1)
    _save(operations, shop.order, shop.saved[BASE])
    progress.base = progress.makespan
    progress.leg_best = FOREVER
    progress.stalled = 0
    progress.iteration += 2 * progress.tenure


@inlined
def _forbid_return(shop: Shop, move: Records) -> None:
    operations = shop.operations
    progress = shop.progress[0]
    index = move.operation
    operation = operations[index]
    until = progress.iteration + 1 + int(progress.tenure * (1 + random.random()))
    if move.unit != operation.unit:
        shop.tabu[pairing(shop, index, len(operations) + operation.unit)] = until
    elif move.before != NONE and operations[move.before].slot > operation.slot:
        other = move.before
        while other != index:
            shop.tabu[pairing(shop, index, other)], other = until, operations[other].before
    else:
        other = operation.before
        while other != move.before:
            shop.tabu[pairing(shop, other, index)], other = until, operations[other].before


@kernel
def walk(shop: Shop, work: int, seed: int) -> None:
    """Move until this much work is done, or the makespan reaches the goal."""
    progress = shop.progress[0]
    random.seed(seed)
    work += progress.work
    while progress.work < work and progress.best > progress.goal:
        progress.iteration += 1
        progress.stalled += 1
        progress.work += 20
        weigh_moves(shop)
        move = shop.moves[0 if shop.moves[0].ties else 1]
        if move.ties:
            _forbid_return(shop, move)
            make(shop, move)
        progress.kicks = max(0, progress.kicks - 1)
        if progress.makespan < progress.leg_best and not progress.kicks:
            progress.leg_best = progress.makespan
            progress.stalled = 0
            _save(shop.operations, shop.order, shop.saved[LEG])
        if progress.makespan < progress.best:
            progress.best = progress.makespan
            _save(shop.operations, shop.order, shop.saved[BEST])
        if progress.stalled > progress.patience:
            good = progress.leg_best <= progress.base * (1 + progress.slack * random.expovariate(1.0))
            resume(shop, LEG if good else BASE)
            progress.kicks = 2 + int(progress.most_kicks * random.random())
