"""The moves on one critical path, each scored by the longest path through the operations that it shifts."""

import math
import random

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.local_search.tabu.shop import Shop, pause
from batchwright.timing.records import NONE

# An operation jumps at most this many others on its unit.
_LONGEST_JUMP = 25


@inlined
def pairing(shop: Shop, first: int, second: int) -> int:
    """The tabu table's entry for one operation before another; a unit counts as an operation beyond the last."""
    return (first * (len(shop.operations) + len(shop.units)) + second) % len(shop.tabu)


@inlined
def _critical_path(shop: Shop) -> int:
    """Fill `path` with a random critical path, from its end backwards, and return its length."""
    operations = shop.operations
    index = NONE
    ties = 0
    size = 0
    for unit in shop.units:
        last = operations[unit.last]
        if unit.last != NONE and last.head + last.length + last.transfer == shop.progress[0].makespan:
            ties += 1
            index = unit.last if random.random() * ties < 1 else index
    while index != NONE:
        shop.path[size] = index
        size = size + 1
        operation = operations[index]
        cause = NONE
        ties = 0
        before = operations[operation.before]
        if operation.before != NONE and before.head + before.length + before.pause == operation.head:
            cause = operation.before
            ties = 1
        for link in range(operation.first_supplier, operation.first_taker):
            supplier = index + shop.links[link]
            if operations[supplier].head + operations[supplier].length == operation.head:
                ties += 1
                cause = supplier if ties == 1 or random.random() * ties < 1 else cause
        index = cause
    return size


@inlined
def _closes_cycle(shop: Shop, index: int, before: int, after: int) -> bool:
    """Whether, by heads and tails, a path might lead from a taker to `before` or from `after` to a supplier."""
    operations = shop.operations
    operation = shop.operations[index]
    for link in range(operation.first_supplier, operation.last_taker):
        other = index + shop.links[link]
        source, target = (after, other) if link < operation.first_taker else (other, before)
        if source != NONE and target != NONE:
            first = operations[source]
            second = operations[target]
            room = min(second.head - first.head, first.tail - second.tail)
            if source == target or room >= first.length:
                return True
    return False


@inner
def _consider(moves: Records, allowed: bool, score: float, index: int, unit: int, before: int, option: int) -> None:
    """Keep the best allowed move, and apart from it one drawn from the others. Ties are broken at random."""
    move = moves[0 if allowed else 1]
    if allowed and score > move.score:
        return
    move.ties = 1 if allowed and score < move.score else move.ties + 1
    if move.ties == 1 or random.random() * move.ties < 1:
        move.score = score
        move.operation = index
        move.unit = unit
        move.before = before
        move.option = option


@inner
def _try_shift(shop: Shop, source: int, target: int) -> None:
    """Move the operation at one place of the path past the one at another, on the same unit."""
    operations = shop.operations
    path = shop.path
    segment = shop.segment
    progress = shop.progress[0]
    index = path[source]
    forwards = target < source
    size = abs(source - target) + 1
    before = operations[path[max(source, target)]].before
    after = operations[path[min(source, target)]].after
    landing = path[target] if forwards else before
    if _closes_cycle(shop, index, landing if forwards else NONE, NONE if forwards else path[target]):
        return
    unit = shop.units[operations[index].unit]
    tabu = False
    for position in range(size - 1):
        other = path[(source - 1 if forwards else target) - position]
        segment[position + (not forwards)] = other
        entry = pairing(shop, other, index) if forwards else pairing(shop, index, other)
        tabu |= shop.tabu[entry] > progress.iteration
    segment[size - 1 if forwards else 0] = index
    end = 0 if before == NONE else operations[before].head + operations[before].length
    for position in range(size):
        operation = operations[segment[position]]
        free = 0 if before == NONE else end + pause(shop, unit, operations[before], operation)
        shop.heads[position] = max(operation.ready, free)
        before = segment[position]
        end = shop.heads[position] + operation.length
    tail = 0 if after == NONE else operations[after].tail
    longest = 0
    for position in range(size - 1, -1, -1):
        operation = operations[segment[position]]
        behind = 0 if after == NONE else pause(shop, unit, operation, operations[after]) + tail
        after = segment[position]
        tail = operation.length + max(operation.onward, behind)
        longest = max(longest, shop.heads[position] + tail)
    progress.work += 2 * size
    allowed = not progress.kicks and (not tabu or longest < progress.leg_best)
    _consider(shop.moves, allowed, float(longest), index, operations[index].unit, landing, NONE)


@inlined
def _try_other_units(shop: Shop, index: int) -> None:
    """On each, the places between the last operation that cannot delay this one and the first that it cannot delay."""
    operations = shop.operations
    operation = shop.operations[index]
    progress = shop.progress[0]
    home = shop.units[operation.unit]
    left_behind = 0
    if operation.before != NONE and operation.after != NONE:
        first = operations[operation.before]
        second = operations[operation.after]
        left_behind = first.head + first.length + pause(shop, home, first, second) + second.tail
    for option in range(operation.first_option, operation.last_option):
        number = shop.options[option].vessel
        time = shop.options[option].time
        if number == operation.unit:
            continue
        unit = shop.units[number]
        tabu = shop.tabu[pairing(shop, index, len(operations) + number)] > progress.iteration
        waste = progress.usage_weight * (unit.price * time - home.price * (operation.length - operation.fill))
        before = unit.finger
        while before != NONE and operations[before].head + operations[before].length > operation.ready:
            before = operations[before].before
        after = unit.first if before == NONE else operations[before].after
        while after != NONE and operations[after].head + operations[after].length <= operation.ready:
            before = after
            after = operations[after].after
        unit.finger = before
        for _ in range(_LONGEST_JUMP):
            head = operation.ready
            tail = operation.onward
            if before != NONE:
                first = operations[before]
                head = max(head, first.head + first.length + pause(shop, unit, first, operation))
            if after != NONE:
                tail = max(tail, pause(shop, unit, operation, operations[after]) + operations[after].tail)
            longest = max(left_behind, head + operation.fill + time + tail)
            allowed = not progress.kicks and (not tabu or longest < progress.leg_best)
            progress.work += 2
            if (not allowed or longest + waste <= shop.moves[0].score) and not _closes_cycle(
                shop, index, before, after
            ):
                _consider(shop.moves, allowed, longest + waste, index, number, before, option)
            if after == NONE or tail == operation.onward:
                break
            before = after
            after = operations[after].after


@inlined
def weigh_moves(shop: Shop) -> None:
    """Within each run of the path on one unit, move any operation to an end, or one at an end inside."""
    operations = shop.operations
    path = shop.path
    for move in shop.moves:
        move.score = math.inf
        move.ties = 0
    size = _critical_path(shop)
    last = 0
    for first in range(size):
        if operations[path[first]].last_option - operations[path[first]].first_option > 1:
            _try_other_units(shop, path[first])
        if first + 1 < size and operations[path[first]].before == path[first + 1]:
            continue
        for inside in range(last, first + 1):
            for end in (last, first):
                interior = last < inside < first
                if 0 < abs(inside - end) <= _LONGEST_JUMP and (interior or end == last or first - last > 1):
                    _try_shift(shop, inside, end)
                    if interior and abs(inside - end) > 1:
                        _try_shift(shop, end, inside)
        last = first + 1
