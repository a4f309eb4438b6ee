"""One step of a beam search that builds the order of a classic flow shop from both ends.

Run backwards, a flow shop is a flow shop. So a partial order has two like halves, and the second has its stages
reversed. Tables are single precision, with the product as their last index, so that the processor takes many at a time.
"""

import numpy as np

from batchwright.compiled.kernels import inlined, kernel
from batchwright.model.instance import Ints

# The rows of a half, by stage: when its batches have left, how long it stood idle, and the work in neither half.
FREE, IDLE, LEFT = range(3)
# As shares of the cutoff: the room at which a stage weighs as much as one that has only idled, and the least room.
_TIGHT, _LEAST_ROOM = 0.005, 0.001


@inlined
def _bound(half: np.ndarray, other: np.ndarray, work: np.ndarray, arrival: np.ndarray, bound: np.ndarray) -> None:
    """With each product next in this half, some stage takes this long for both halves and the work that is left."""
    for product in range(len(bound)):
        arrival[product] = bound[product] = np.float32(0)
    for stage in range(len(work)):
        free = half[FREE, stage]
        times = work[stage]
        rest = half[LEFT, stage] + other[FREE, len(work) - 1 - stage]
        for product in range(len(bound)):
            start = arrival[product] if arrival[product] > free else free
            arrival[product] = start + times[product]
            bound[product] = bound[product] if bound[product] > start + rest else start + rest


@inlined
def _guide(
    half: np.ndarray,
    other: np.ndarray,
    work: np.ndarray,
    cutoff: float,
    ahead: float,
    arrival: np.ndarray,
    score: np.ndarray,
) -> None:
    """The share of each half for which each stage stands idle, and a penalty for each stage that is short of room.

    Idle time counts by the share of the order that is still `ahead`.
    """
    weight = np.float32(ahead)
    tight = np.float32(_TIGHT * cutoff)
    top = np.float32((1 + _LEAST_ROOM) * cutoff)
    behind = np.float32(0)
    for stage in range(len(work)):
        behind += other[IDLE, stage] / other[FREE, stage] if other[FREE, stage] else np.float32(1)
    for product in range(len(score)):
        arrival[product] = np.float32(0)
        score[product] = weight * behind
    for stage in range(len(work)):
        free = half[FREE, stage]
        times = work[stage]
        busy = half[FREE, stage] - half[IDLE, stage]
        latest = top - half[LEFT, stage] - other[FREE, len(work) - 1 - stage]
        for product in range(len(score)):
            start = arrival[product] if arrival[product] > free else free
            arrival[product] = end = start + times[product]
            room = latest - start
            score[product] += (weight * (start - busy) * room + tight * end) / (end * room)


@kernel
def score_ends(
    halves: np.ndarray,
    left: np.ndarray,
    work: np.ndarray,
    cutoff: float,
    ahead: float,
    scratch: np.ndarray,
    sides: Ints,
    scores: np.ndarray,
) -> int:
    """Score each way to extend each partial order at one of its ends, and return how many stay under the cutoff.

    Every completion has some product next at either end, so one end is enough: the one with fewer or worse choices.
    """
    total = 0
    limit = np.float32(cutoff)
    arrival = scratch[2]
    for index in range(len(halves)):
        waiting = left[index]
        chosen = 0
        fewest = len(left[index]) + 1
        highest = 0
        for side in range(2):
            bound = scratch[side]
            count = 0
            height = 0
            _bound(halves[index, side], halves[index, 1 - side], work[side], arrival, bound)
            for product in range(len(waiting)):
                is_open = (waiting[product] > 0) & (bound[product] < limit)
                count = count + is_open
                height = height + is_open * np.int32(bound[product])
            if (count, -height) < (fewest, -highest):
                chosen = side
                fewest = count
                highest = height
        bound = scratch[chosen]
        score = scores[index]
        _guide(halves[index, chosen], halves[index, 1 - chosen], work[chosen], cutoff, ahead, arrival, score)
        for product in range(len(waiting)):
            is_open = (waiting[product] > 0) & (bound[product] < limit)
            score[product] = score[product] if is_open else np.float32(np.inf)
        sides[index] = chosen
        total = total + fewest
    return total


@kernel
def extend_ends(halves: np.ndarray, work: np.ndarray, sides: Ints, products: Ints) -> None:
    stages = work.shape[1]
    for index in range(len(halves)):
        half = halves[index, sides[index]]
        other = halves[index, 1 - sides[index]]
        arrival = np.float32(0)
        for stage in range(stages):
            time = work[sides[index], stage, products[index]]
            start = max(arrival, half[FREE, stage])
            half[IDLE, stage] += start - half[FREE, stage]
            half[FREE, stage] = arrival = start + time
            half[LEFT, stage] -= time
            other[LEFT, stages - 1 - stage] -= time
