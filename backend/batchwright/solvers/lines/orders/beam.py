"""One step of a beam search that builds orders from the front, guided by the time that units lose."""

import numpy as np

from batchwright.compiled.kernels import kernel
from batchwright.model.instance import Ints
from batchwright.solvers.lines.orders.tables import Sequence, Stages
from batchwright.solvers.lines.orders.timing import advance


@kernel
def add_losses(
    states: Ints,
    work: np.ndarray,
    holds: np.ndarray,
    gaps: np.ndarray,
    gaps_of: Ints,
    arrival: np.ndarray,
    scores: np.ndarray,
) -> None:
    """Add to `scores[state, product]` the time for which units stand idle or blocked if that product is next.

    It is only a guide, so it overlooks tanks and limits on waiting. Tables are single precision, with the product as
    their last index, so that the processor takes many products at a time.
    """
    zero = np.float32(0)
    for index in range(len(states)):
        state = states[index]
        score = scores[index]
        for product in range(len(score)):
            arrival[product] = zero
        for stage in range(len(work)):
            free = np.float32(state[stage] - state[0])
            gap = gaps[gaps_of[stage], state[len(state) - 1]]
            times = work[stage]
            held = holds[stage]
            for product in range(len(score)):
                start = max(arrival[product], free + gap[product])
                score[product] += start - free + held[product] * (start - arrival[product])
                arrival[product] = start + times[product]


@kernel
def advance_all(stages: Stages, scratch: Sequence, states: Ints, products: Ints) -> None:
    for index in range(len(states)):
        product = products[index]
        advance(stages, states[index], product, stages.repeats[product], scratch.plan, scratch.times)
