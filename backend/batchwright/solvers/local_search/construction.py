"""The first schedule: batches go in one by one, each among the latest events."""

import math

from batchwright.solvers.kernels import Records, kernel
from batchwright.solvers.local_search.insertion import insert
from batchwright.solvers.local_search.propagation import refresh
from batchwright.solvers.local_search.records import FOREVER, Graph
from batchwright.solvers.local_search.review import reorder


@kernel
def extend(graph: Graph, numbers: Records) -> None:
    """Insert these batches. Each costs the same however many are in already. One that finds no place stays missing."""
    state = graph.state[0]
    state.threshold, state.pivot, state.low = math.inf, FOREVER, 0
    dive = state.dive
    for number in numbers:
        batch = graph.batches[number]
        # What is kept of a batch may lie anywhere.
        first = 0 if batch.started else max(0, state.ordered - state.window)
        state.high = state.last_slot = state.ordered
        state.target = graph.nodes[graph.order[state.ordered - 1]].time if state.ordered else 0
        refresh(graph, state.backwards, first, state.ordered)
        for attempt in range(2):
            # Behind all others there is always room for a batch that can be made at all.
            state.first_slot, state.patience = state.ordered if attempt else first, 400 if attempt else 20
            state.dive = state.patience if attempt else dive
            if insert(graph, batch, state.low, state.high):
                break
        state.dive = dive
        state.missing -= batch.placed
        graph.taken[0], state.taken = number, 1
        reorder(graph, first, state.ordered)
