"""The first schedule: batches go in one by one, each among the latest events, so in constant time."""

import math
import random

from batchwright.compiled.kernels import Records, kernel
from batchwright.solvers.local_search.insertion import commit, search
from batchwright.solvers.local_search.propagation import refresh
from batchwright.solvers.local_search.records import FOREVER, NEVER, Graph
from batchwright.solvers.local_search.review import reorder

_LAST_RESORT = 400


@kernel
def extend(graph: Graph, numbers: Records, work: int) -> int:
    """Insert these batches until this much work is done, and return how many. One that finds no place stays missing."""
    state = graph.state[0]
    state.threshold, state.pivot, state.spill = math.inf, FOREVER, NEVER
    dive, patience, deepest = state.dive, state.patience, state.width
    state.seed += 1
    random.seed(state.seed)
    work, done = state.work + work, 0
    while done < len(numbers) and state.work < work:
        number, done = numbers[done], done + 1
        batch = graph.batches[number]
        # What is kept of a batch may lie anywhere.
        first = 0 if batch.started else max(0, state.ordered - state.window)
        state.last_slot = state.ordered
        state.target = graph.nodes[graph.order[state.ordered - 1]].time if state.ordered else 0
        refresh(graph, 1, first)
        # Behind all others there is always room for a batch that can be made at all. That sets the score to beat, as
        # the search goes deeper into the schedule.
        best, width = math.inf, 0
        while width <= max(deepest, batch.started):
            state.first_slot, state.width = first if width else state.ordered, width or len(graph.frames)
            state.dive, state.patience = (dive, patience) if width else (_LAST_RESORT, _LAST_RESORT)
            best = search(graph, batch, 0, state.ordered, best)
            width = 2 * width + 1
        if best < math.inf:
            commit(graph, batch)
        state.missing -= batch.placed
        graph.taken[0], state.taken = number, 1
        reorder(graph, first)
    state.dive, state.patience, state.width = dive, patience, deepest
    return done
