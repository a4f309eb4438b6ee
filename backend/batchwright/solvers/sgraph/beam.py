"""Good schedules early: a beam over the same tree, twice as wide each time."""

from collections.abc import Iterator

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Schedule
from batchwright.solvers.run import Run
from batchwright.solvers.sgraph.building import Blueprint
from batchwright.solvers.sgraph.tables import BRANCH, EMPHASIS, Graph
from batchwright.solvers.sgraph.timetable import schedule_of
from batchwright.solvers.sgraph.walks import BEAM_MOVES, branch_beam

_MOST_BRANCHES = 2**20
_WIDEST = 2**13
# How much more the average load of the units counts than the bound, which many graphs share.
_PRESSURE = 4
# A slice bounds about this many nodes.
_SLICE_NODES = 20_000


def widening_beams(blueprint: Blueprint, run: Run[Schedule]) -> Iterator[None]:
    """Search, yielding after each slice of work."""
    width = 1
    size = len(blueprint.graph().nodes)
    while width <= _WIDEST and width * size <= _MOST_BRANCHES:
        yield from _beam(blueprint, run, width)
        width *= 2


def _beam(blueprint: Blueprint, run: Run[Schedule], width: int) -> Iterator[None]:
    graph = blueprint.graph()
    memo = blueprint.memo(1)
    moves = blueprint.moves(graph)
    size = len(graph.nodes)
    tree = np.zeros((size + 1, width), BRANCH)
    path = np.zeros(size + 1, np.int64)
    children = np.zeros(width * BEAM_MOVES, BRANCH)
    at_once = max(1, _SLICE_NODES // (BEAM_MOVES + len(graph.choices)))
    kept = 1
    for depth in range(size + 1):
        count = 0
        for first in range(0, kept, at_once):
            lower_cutoff(graph, run)
            slots = np.arange(first, min(kept, first + at_once))
            count += branch_beam(graph, blueprint.loads, memo, moves, tree, path, depth, slots, children[count:])
            if graph.tally["depth"][0] == size:
                run.offer(schedule_of(blueprint, graph))
            yield
        if not count:
            return
        chosen = _select(children[:count], width if depth + 1 < size else 1, depth + 1 == size)
        kept = len(chosen)
        tree[depth + 1, :kept] = chosen


def _select(children: Records, width: int, complete: bool) -> Records:
    """Keep the most promising, and few with one key, so that the beam does not fill with near copies."""
    promise = children["bound"] * EMPHASIS + (0 if complete else _PRESSURE * children["pressure"])
    order = np.lexsort((promise, children["key"]))
    key = children["key"][order]
    promise = promise[order]
    first_of_key = np.r_[True, key[1:] != key[:-1]]
    distinct = first_of_key | np.r_[True, promise[1:] != promise[:-1]]
    seen = np.cumsum(distinct)
    rank = seen - np.maximum.accumulate(np.where(first_of_key, seen, 0))
    eligible = distinct & (rank <= width // 256)
    order = order[eligible]
    promise = promise[eligible]
    # In their parents' order, so that walking from one to the next is short.
    return children[np.sort(order[np.lexsort((order, promise))[:width]])]


def lower_cutoff(graph: Graph, run: Run[Schedule]) -> None:
    if (best := run.best) is not None and best.cost < graph.tally["cutoff"][0]:
        graph.tally["cutoff"] = best.cost
