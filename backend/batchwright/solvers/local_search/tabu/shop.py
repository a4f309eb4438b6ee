"""Operations in sequence on their units, with heads and tails. No operation ever holds its unit."""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.timing.records import NONE

# An operation ends `length` after its start and frees its unit `transfer` later; the next one may start after `pause`,
# which includes the changeover. `ready` and `onward` are the parts of its head and tail that come from its recipe.
# Its suppliers lie in `links` from `first_supplier`, and then its takers, each as a distance from the operation.
OPERATION = record(
    ticks="head tail length transfer pause ready onward fill release",
    indices="unit before after slot product batch first_supplier first_taker last_taker first_option last_option",
    flags="marked",
)
# `option` is where the operation's time on `unit` is, if that is another unit.
MOVE = record(reals="score ties", indices="operation unit before option")
# `parameters.py` explains the settings. A leg has `stalled` for so many moves, and has `kicks` random ones left.
PROGRESS = record(
    ticks="products iteration makespan leg_best base best goal stalled patience kicks most_kicks tenure work",
    reals="usage_weight slack",
)


class Shop(NamedTuple):
    progress: Records
    operations: Records
    units: Records
    # The operations in topological order.
    order: Records
    links: Records
    options: Records
    changeovers: Records
    # By a hash of two operations, or of an operation and a unit: the iteration until which that pairing is tabu.
    tabu: Records
    path: Records
    segment: Records
    heads: Records
    # The best allowed move, and a random one.
    moves: Records
    # Rows of saved schedules, each by slot.
    saved: Records


@inlined
def pause(shop: Shop, unit: Records, first: Records, second: Records) -> int:
    """From the end of one operation to the start of the next on this unit."""
    gap = unit.changeover
    if unit.matrix != NONE:
        gap = shop.changeovers[unit.matrix + first.product * shop.progress[0].products + second.product]
    if first.transfer and first.batch == second.batch:
        # Material that came back at the instant it left would count as having stayed in place.
        gap = max(gap, 1)
    return int(first.transfer + gap)


@inlined
def join(shop: Shop, unit: Records, first: int, second: int) -> None:
    operations = shop.operations
    if first == NONE:
        unit.first = second
    else:
        operations[first].after = second
        if second != NONE:
            operations[first].pause = pause(shop, unit, operations[first], operations[second])
    if second == NONE:
        unit.last = first
    else:
        operations[second].before = first


@inner
def retime(shop: Shop, low: int, high: int) -> None:
    """Work out the heads from slot `low` on, the tails up to slot `high`, and the makespan."""
    operations = shop.operations
    links = shop.links
    order = shop.order
    for slot in range(low, len(order)):
        index = order[slot]
        operation = operations[index]
        head = operation.release
        for link in range(operation.first_supplier, operation.first_taker):
            supplier = operations[index + links[link]]
            head = max(head, supplier.head + supplier.length)
        operation.ready = head
        if operation.before != NONE:
            before = operations[operation.before]
            head = max(head, before.head + before.length + before.pause)
        operation.head = head
    for slot in range(high, -1, -1):
        index = order[slot]
        operation = operations[index]
        tail = operation.transfer
        for link in range(operation.first_taker, operation.last_taker):
            tail = max(tail, operations[index + links[link]].tail)
        operation.onward = tail
        if operation.after != NONE:
            tail = max(tail, operation.pause + operations[operation.after].tail)
        operation.tail = operation.length + tail
    progress = shop.progress[0]
    progress.makespan = 0
    for unit in shop.units:
        if unit.last != NONE:
            progress.makespan = max(progress.makespan, operations[unit.last].head + operations[unit.last].tail)
    progress.work += len(order) - low + high


@inlined
def _repair_order(shop: Shop, start: int, stop: int) -> None:
    """Carry the operation in slot `start` past slot `stop`, with all between that must stay on its far side."""
    operations = shop.operations
    order = shop.order
    step = 1 if stop > start else -1
    free = start
    carried = 0
    for slot in range(start, stop + step, step):
        index = order[slot]
        operation = operations[index]
        neighbour = operation.before if step > 0 else operation.after
        operation.marked = slot == start or (neighbour != NONE and operations[neighbour].marked)
        first = operation.first_supplier if step > 0 else operation.first_taker
        for link in range(first, operation.first_taker if step > 0 else operation.last_taker):
            operation.marked |= operations[index + shop.links[link]].marked
        if operation.marked:
            shop.segment[carried] = index
            carried = carried + 1
        else:
            order[free] = index
            operation.slot = free
            free = free + step
    for index in shop.segment[:carried]:
        order[free] = index
        operations[index].slot = free
        operations[index].marked = False
        free = free + step


@inlined
def make(shop: Shop, move: Records) -> None:
    """Put an operation after another, on the move's unit. It must close no cycle."""
    operations = shop.operations
    index = move.operation
    operation = operations[index]
    unit = shop.units[move.unit]
    source = shop.units[operation.unit]
    low = operation.slot
    high = operation.slot
    if source.finger == index:
        source.finger = operation.before
    join(shop, source, operation.before, operation.after)
    after = unit.first if move.before == NONE else operations[move.before].after
    if operation.unit != move.unit:
        operation.unit = move.unit
        operation.length = operation.fill + shop.options[move.option].time
    join(shop, unit, move.before, index)
    join(shop, unit, index, after)
    if move.before != NONE and operations[move.before].slot > low:
        high = operations[move.before].slot
        _repair_order(shop, low, high)
    elif after != NONE and operations[after].slot < high:
        low = operations[after].slot
        _repair_order(shop, high, low)
    retime(shop, low, high)
