"""Iterated greedy search (Ruiz and Stützle, 2007): take a few products out, put each back at its best, and descend."""

from math import exp

import numpy as np

from batchwright.compiled.kernels import Records, kernel
from batchwright.model.instance import Ints
from batchwright.solvers.lines.orders.chance import below, fraction
from batchwright.solvers.lines.orders.insertion import best_insertion, insert, outdate, remove
from batchwright.solvers.lines.orders.tables import NOWHERE, Sequence, Stages
from batchwright.solvers.lines.orders.timing import copy

# `waiting` products are out of the order. The descent is at `place`, and its last `fruitless` tries gained nothing.
GREEDY = np.dtype(
    [
        *((name, np.int64) for name in ("cost", "kept_cost", "best_cost", "waiting", "place", "fruitless")),
        ("temperature", np.float64),
    ]
)


@kernel
def iterate(
    stages: Stages, sequence: Sequence, progress: Records, removed: Ints, kept: Ints, best: Ints, steps: int
) -> None:
    """Make so many insertions. `kept` is the order that each round starts from."""
    state = progress[0]
    marks = sequence.marks[0]
    size = len(sequence.order) - 2
    for _ in range(steps):
        if not state.waiting and state.fruitless >= size:
            if fraction(marks) < exp(min(0, state.kept_cost - state.cost) / state.temperature):
                copy(sequence.order, kept)
                state.kept_cost = state.cost
            else:
                copy(kept, sequence.order)
                outdate(sequence, 1, size)
            state.waiting = 2 + below(marks, len(removed) - 1)
            for index in range(state.waiting):
                removed[index] = remove(sequence, 1 + below(marks, marks.size))
            state.place = below(marks, size)
            state.fruitless = 0
        descending = not state.waiting
        if descending:
            # Neighbouring places share most of their heads and tails.
            state.place = state.place % size + 1
            product = remove(sequence, state.place)
        else:
            state.waiting -= 1
            product = removed[state.waiting]
        place, cost = best_insertion(stages, sequence, product, NOWHERE)
        if descending:
            state.fruitless = 0 if cost < state.cost else state.fruitless + 1
            if cost > state.cost:
                place = state.place
                cost = state.cost
        insert(sequence, place, product)
        state.cost = cost
        if not state.waiting and cost < state.best_cost:
            state.best_cost = cost
            copy(sequence.order, best)
