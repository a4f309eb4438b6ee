"""The three moves of Lee, Vassiliadis and Park: exchange two neighbours, shift one product, or swap any two."""

import numpy as np

from batchwright.compiled.kernels import Records, inner
from batchwright.model.instance import Ints
from batchwright.solvers.lines.orders.chance import bits
from batchwright.solvers.lines.orders.insertion import best_insertion, insert, outdate, remove
from batchwright.solvers.lines.orders.tables import UNLIMITED, Sequence, Stages
from batchwright.solvers.lines.orders.timing import copy, extend_heads, extend_tails, joined, run_through

_FIELD = 2**21
_WIDEST = 256


@inner
def draw_move(marks: Records) -> tuple[bool, int, int]:
    """Whether it is a shift, and its two places; those of a swap in rising order. The odds are 40, 30 and 30."""
    drawn = bits(marks)
    kind = drawn >> 42
    one = (drawn >> 21) & (_FIELD - 1)
    other = drawn & (_FIELD - 1)
    first = 1 + ((one * marks.size) >> 21)
    second = 1 + ((other * (marks.size - 1)) >> 21)
    if 10 * kind < 4 * _FIELD:
        return False, second, second + 1
    second += second >= first
    if 10 * kind < 7 * _FIELD:
        return True, first, second
    return False, min(first, second), max(first, second)


@inner
def zero_wait_swap(delay: Ints, order: Ints, first: int, second: int) -> int:
    """What a swap adds to the cost, in constant time: only the delays beside the two products change."""
    before = order[first - 1]
    one = order[first]
    after = order[first + 1]
    left = order[second - 1]
    other = order[second]
    right = order[second + 1]
    outer = delay[before, other] + delay[one, right] - delay[before, one] - delay[other, right]
    if second == first + 1:
        return int(outer + delay[other, one] - delay[one, other])
    return int(outer + delay[other, after] + delay[left, one] - delay[one, after] - delay[left, other])


@inner
def zero_wait_shift(delay: Ints, order: Ints, first: int, last: int, second: int, places: int) -> tuple[int, int]:
    """The best of so many places around `second` for the run from `first` to `last`, and what the shift adds.

    The place is that of the product which the run passes last. The cost is UNLIMITED if all lie within the run.
    """
    before = order[first - 1]
    front = order[first]
    back = order[last]
    after = order[last + 1]
    gaps = len(order) - 1
    begin = min(max(0, second - (second < first) - places // 2), gaps - min(places, gaps))
    # Each gap's number rides in the low bits of its price, and unsigned indices need no check: the loop has no branch.
    least = UNLIMITED
    for gap in range(begin, begin + min(places, gaps)):
        left = np.uint32(order[np.uint32(gap)])
        right = np.uint32(order[np.uint32(gap + 1)])
        added = delay[left, np.uint32(front)] + delay[np.uint32(back), right] - delay[left, right]
        least = min(least, UNLIMITED if np.uint32(last - gap) <= last - first + 1 else added * _WIDEST + gap - begin)
    if least == UNLIMITED:
        return second, UNLIMITED
    best = begin + least % _WIDEST
    return best + (best < first), least // _WIDEST + delay[before, after] - delay[before, front] - delay[back, after]


@inner
def timed_move(stages: Stages, sequence: Sequence, shift: bool, first: int, second: int) -> tuple[int, int]:
    """A move's second place and the cost after it. A shift prices all places at once, and takes the best new one."""
    if shift:
        product = remove(sequence, first)
        priced = best_insertion(stages, sequence, product, first)
        insert(sequence, first, product)
        return priced
    order = sequence.order
    size = sequence.marks[0].size
    last = size if stages.may_use.shape[2] else second
    extend_heads(stages, sequence, first - 1)
    extend_tails(stages, sequence, size - last)
    copy(sequence.heads[first - 1], sequence.state)
    order[first], order[second] = order[second], order[first]
    run_through(stages, sequence, first, last)
    order[first], order[second] = order[second], order[first]
    return second, joined(stages, sequence, sequence.state, last + 1)


@inner
def make_move(sequence: Sequence, shift: bool, first: int, last: int, second: int) -> None:
    order = sequence.order
    low = min(first, second)
    high = max(last, second)
    if shift:
        # Two runs side by side change places.
        split = last if second > first else first - 1
        _reverse(order, low, split)
        _reverse(order, split + 1, high)
        _reverse(order, low, high)
    else:
        order[first], order[second] = order[second], order[first]
    outdate(sequence, low, high)


@inner
def _reverse(order: Ints, low: int, high: int) -> None:
    for step in range((high - low + 1) // 2):
        order[low + step], order[high - step] = order[high - step], order[low + step]
