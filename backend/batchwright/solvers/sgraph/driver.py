"""Running the search: a first schedule, then the proof beside the beam."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.run import Run
from batchwright.solvers.sgraph.beam import lower_cutoff, widening_beams
from batchwright.solvers.sgraph.building import Blueprint
from batchwright.solvers.sgraph.tables import NONE, Graph
from batchwright.solvers.sgraph.timetable import schedule_of
from batchwright.solvers.sgraph.walks import EXHAUSTED, FOUND, OUT_OF_ROOM, PAUSED, depth_first

# 256 MB, of which only the part in use is touched.
_MEMO_WORDS = 2**25
_SLICE_SECONDS = 0.005
# On one thread, the beam gets this share of the time.
_BEAM_SHARE = 0.3


def search(instance: Instance, run: Run[Schedule]) -> None:
    run.prove_bound(lower_bound(instance))
    Search(instance, run).go_on(run)


class Search:
    """A search that can be left and taken up again."""

    def __init__(self, instance: Instance, run: Run[Schedule]) -> None:
        blueprint = Blueprint(instance)
        if run.best is None:
            _first_schedule(blueprint, run)
        self._proof = _Walk(prove(blueprint, run))
        self._beams = _Walk(widening_beams(blueprint, run))

    def go_on(self, run: Run[Schedule]) -> None:
        """Search until this run, which shares the first one's findings, is over."""
        proof = self._proof
        beams = self._beams
        if run.threads > 1:
            run.side_by_side(lambda: proof.finish(run), lambda: beams.finish(run))
        while not (run.over or (proof.done and beams.done)):
            beam_is_due = beams.seconds < _BEAM_SHARE * (beams.seconds + proof.seconds)
            (beams if proof.done or (beam_is_due and not beams.done) else proof).advance()


@dataclass
class _Walk:
    slices: Iterator[None]
    seconds: float = 0
    done: bool = False

    def advance(self) -> None:
        began = time.perf_counter()
        self.done = next(self.slices, True) is not None
        self.seconds += time.perf_counter() - began

    def finish(self, run: Run[Schedule]) -> None:
        while not (run.over or self.done):
            self.advance()


def _first_schedule(blueprint: Blueprint, run: Run[Schedule]) -> None:
    graph = blueprint.graph()
    memo = blueprint.memo(1)
    moves = blueprint.moves(graph)
    # Only a deadline or a tangled recipe makes this walk turn back, and it is no good at undoing those.
    for _ in range(1 + len(graph.nodes) // 100):
        outcome = depth_first(graph, blueprint.loads, memo, moves, True, 2000)
        if outcome == FOUND:
            run.offer(schedule_of(blueprint, graph))
        if outcome != PAUSED or run.over:
            return


def prove(blueprint: Blueprint, run: Run[Schedule]) -> Iterator[None]:
    """The branch and bound itself. It yields after each slice of work."""
    graph = blueprint.graph()
    memo = blueprint.memo(min(_MEMO_WORDS, 2 ** (8 + len(graph.nodes))))
    moves = blueprint.moves(graph)
    budget = 16
    while True:
        lower_cutoff(graph, run)
        began = time.perf_counter()
        outcome = depth_first(graph, blueprint.loads, memo, moves, False, budget)
        if outcome == PAUSED:
            budget = budget * 2 if time.perf_counter() - began < _SLICE_SECONDS else max(1, budget // 2)
        if outcome == FOUND:
            run.offer(schedule_of(blueprint, graph))
        if outcome == EXHAUSTED and graph.tally["cutoff"][0] > blueprint.instance.horizon:
            run.prove_infeasible()
            return
        run.prove_bound(_open_bound(graph, moves))
        if outcome in (EXHAUSTED, OUT_OF_ROOM):
            return
        yield


def _open_bound(graph: Graph, moves: Records) -> int:
    """The least bound of any part of the tree that is not finished."""
    levels = graph.levels[: graph.tally["depth"][0] + 1]
    bounds = np.maximum(levels["bound"], moves["start"][levels["next_move"]] + levels["span"])
    unexpanded = levels["last_move"] == NONE
    bounds = np.where(unexpanded, levels["bound"], bounds)[unexpanded | (levels["next_move"] < levels["last_move"])]
    return int(bounds.min(initial=graph.tally["cutoff"][0]))
