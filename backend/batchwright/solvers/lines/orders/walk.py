"""A random walk over orders, which accepts a worse one by a list of thresholds or by a temperature."""

from math import exp

import numpy as np

from batchwright.compiled.kernels import Records, inner, kernel
from batchwright.model.instance import Ints
from batchwright.solvers.lines.orders.chance import below, fraction
from batchwright.solvers.lines.orders.moves import draw_move, make_move, timed_move, zero_wait_shift, zero_wait_swap
from batchwright.solvers.lines.orders.tables import UNLIMITED, Sequence, Stages
from batchwright.solvers.lines.orders.timing import copy

FILLING, THRESHOLDS, METROPOLIS = range(3)
# The list takes only the highest of this many accepted rises: the conservation of thresholds.
CONSERVED = 10

# `entries` counts the thresholds that were put in the list.
WALK = np.dtype(
    [
        *((name, np.int64) for name in ("rule", "samples", "places", "length", "cost", "best_cost", "evaluations")),
        *((name, np.int64) for name in ("entries", "rises", "largest_change")),
        *((name, np.float64) for name in ("highest_rise", "temperature")),
    ]
)


@kernel
def walk(stages: Stages, sequence: Sequence, progress: Records, thresholds: np.ndarray, best: Ints, until: int) -> bool:
    """Walk until so many evaluations are made in all. False if it ends sooner, because the list is full."""
    state = progress[0]
    marks = sequence.marks[0]
    delay = stages.delay
    order = sequence.order
    while state.evaluations + state.samples <= until:
        state.evaluations += state.samples
        move = (False, 0, 0, 0)
        change = UNLIMITED
        for _ in range(state.samples):
            shift, first, second = draw_move(marks)
            last = first
            if stages.zero_wait and shift:
                last += below(marks, min(state.length, marks.size + 1 - first))
                second, sampled = zero_wait_shift(delay, order, first, last, second, state.places)
            elif stages.zero_wait:
                sampled = zero_wait_swap(delay, order, first, second)
            else:
                second, sampled = timed_move(stages, sequence, shift, first, second)
                sampled -= state.cost
            if sampled < change:
                move = (shift, first, last, second)
                change = sampled
        if change == UNLIMITED:
            continue
        if state.rule == FILLING:
            if change > 0:
                thresholds[state.entries] = change / state.cost
                state.entries += 1
                if state.entries == len(thresholds):
                    return False
            continue
        if change > 0:
            if state.rule == THRESHOLDS:
                if change >= thresholds[0] * state.cost:
                    continue
                _conserve(state, thresholds, change / state.cost)
            elif change > 30 * state.temperature or fraction(marks) >= exp(-change / state.temperature):
                continue
        make_move(sequence, move[0], move[1], move[2], move[3])
        state.cost += change
        state.largest_change = max(state.largest_change, abs(change))
        if state.cost < state.best_cost:
            state.best_cost = state.cost
            copy(order, best)
    return True


@inner
def _conserve(state: Records, thresholds: np.ndarray, rise: float) -> None:
    state.rises, state.highest_rise = state.rises + 1, max(state.highest_rise, rise)
    if state.rises == CONSERVED:
        _replace_highest(thresholds, state.highest_rise)
        state.rises = 0
        state.highest_rise = 0.0
        state.entries = state.entries + 1


@inner
def _replace_highest(heap: np.ndarray, threshold: float) -> None:
    hole = 0
    child = 1
    while child < len(heap):
        if child + 1 < len(heap) and heap[child + 1] > heap[child]:
            child += 1
        if heap[child] <= threshold:
            break
        heap[hole] = heap[child]
        hole = child
        child = 2 * child + 1
    heap[hole] = threshold
