"""Completing a revised schedule: new batches go where they cost least, and the others keep their turns."""

import numpy as np

from batchwright.model.instance import Instance, Timetable
from batchwright.solvers.local_search.priorities import Priorities
from batchwright.solvers.local_search.reinsertion.construction import extend
from batchwright.solvers.local_search.reinsertion.parameters import ReinsertionParameters
from batchwright.solvers.local_search.reinsertion.sections import settle
from batchwright.solvers.local_search.reinsertion.solution import Solution
from batchwright.solvers.local_search.reinsertion.tuning import Tuning
from batchwright.timing.decisions import Decisions
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import EVENT, FOREVER

# New batches are tried anywhere while their number times the plant's operations stays below this; others, near the end.
_THOROUGH_WORK = 200_000


def completed(instance: Instance, decisions: Decisions) -> Timetable | None:
    """The decisions with every missing batch inserted, or None if that fails. Deadlines may be missed, at a price."""
    parameters = ReinsertionParameters()
    tuning = Tuning(ProblemData.of(instance), parameters)
    solution = Solution.empty(instance, seed=0)
    tuning.for_improving(*solution)
    if not solution.follow(instance, decisions):
        return None
    graph, space = solution
    order = Priorities(instance, np.random.default_rng(0)).order(np.zeros(len(instance.products)))
    missing = order[~graph.batches["placed"][order]]
    _hold_frozen(instance, solution)
    thorough = _THOROUGH_WORK // instance.operation_count
    # Like a batch that has started, these may lie anywhere in the schedule.
    graph.batches["started"][missing[:thorough]] = True
    with tuning.for_inserting(graph, space):
        extend(graph, space, missing[:thorough], instance.batch_count, FOREVER)
        extend(graph, space, missing[thorough:], 1, FOREVER)
    if space.progress[0]["missing"] or not settle(graph, space):
        return None
    return solution.timetable(instance)


def _hold_frozen(instance: Instance, solution: Solution) -> None:
    """No new batch may delay a frozen operation."""
    starts = ProblemData.of(instance).events.starts
    for index, operation in instance.earlier.items():
        node = solution.graph.nodes[EVENT * starts[index]]
        if operation.key in instance.past.frozen and solution.graph.batches["placed"][instance.operations.batch[index]]:
            node["limit"] = min(node["limit"], max(node["time"], instance.clock.ticks(operation.start)))
