"""The first schedule: batches go in one by one, each among the latest events, so in constant time."""

import math
import random

from batchwright.compiled.kernels import Records, kernel
from batchwright.solvers.local_search.reinsertion.heads import TAILS, refresh
from batchwright.solvers.local_search.reinsertion.insertion import commit, search
from batchwright.solvers.local_search.reinsertion.records import Workspace
from batchwright.solvers.local_search.reinsertion.review import reorder
from batchwright.timing.graph import Graph
from batchwright.timing.records import FOREVER, LONG_AGO

# The tries a stay for the place behind all others, on which a batch's having any place depends.
_LAST_RESORT = 400


@kernel
def extend(graph: Graph, space: Workspace, numbers: Records, deepest: int, work: int) -> int:
    """Insert these batches until this much work is done, and return how many. One that finds no place stays missing.

    A batch goes at most `deepest` places back from the end of a vessel's sequence.
    """
    state = graph.state[0]
    settings = space.settings[0]
    insertion = space.insertion[0]
    progress = space.progress[0]
    insertion.threshold = math.inf
    insertion.pivot = FOREVER
    insertion.budget = settings.tries
    state.outer_overshoot = LONG_AGO
    progress.seed += 1
    random.seed(progress.seed)
    work_limit = state.work + work
    done = 0
    while done < len(numbers) and state.work < work_limit:
        number = numbers[done]
        done += 1
        batch = graph.batches[number]
        # What is kept of a batch may lie anywhere.
        first = 0 if batch.started else max(0, state.ordered - settings.window)
        insertion.last_slot = state.ordered
        state.target = graph.nodes[graph.order[state.ordered - 1]].time if state.ordered else 0
        refresh(graph, space, TAILS, first)
        # Behind all others there is always room for a batch that can be made at all. That sets the score to beat, as
        # the search goes deeper into the schedule.
        best = math.inf
        depth = 0
        while depth <= max(deepest, batch.started):
            insertion.first_slot = first if depth else state.ordered
            insertion.width = depth or len(space.frames)
            insertion.dive = settings.dive if depth else _LAST_RESORT
            insertion.patience = settings.tries if depth else _LAST_RESORT
            best = search(graph, space, batch, 0, state.ordered, best)
            depth = 2 * depth + 1
        if best < math.inf:
            commit(graph, space, batch)
        progress.missing -= batch.placed
        space.taken[0] = number
        progress.taken = 1
        reorder(graph, space, first)
    return done
