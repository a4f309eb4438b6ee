"""Lower bounds for a line. Each holds for the problem as stated, with overtaking where that is allowed."""

from itertools import combinations

import numpy as np

from batchwright.model.instance import Ints, Schedule
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.pairs.graph import PairGraph
from batchwright.solvers.run import Run

_MOST_PAIRED_STAGES = 20


def quick_bound(line: Line) -> int:
    loads = _stage_bounds(line)
    if line.cyclic:
        return max(loads)
    busiest = sorted(np.argsort(loads)[-_MOST_PAIRED_STAGES:].tolist()) if line.keeps_order else []
    return max(int(line.passage.max()), *loads, *(_johnson_bound(line, *pair) for pair in combinations(busiest, 2)))


def _stage_bounds(line: Line) -> list[int]:
    """A unit takes every batch, each but the first after some changeover; and it has a wait before, and one after."""
    bounds = []
    for stage, unit in enumerate(line.units):
        gaps = line.changeovers(unit)
        from_other = np.where(np.eye(len(gaps), dtype=bool), gaps.max(), gaps).min(axis=0)
        from_any = gaps.diagonal() if line.single else gaps.min(axis=0)
        load = line.batches @ line.stay[:, stage] + (line.batches - 1) @ from_any + from_other.sum()
        if not line.cyclic:
            load += (line.head[:, stage] - from_other).min() + line.tail[:, stage].min()
        bounds.append(int(load))
    return bounds


def _johnson_bound(line: Line, first: int, second: int) -> int:
    """The best common order of two units, with only a lag between them (Johnson, 1954; Mitten, 1959)."""
    lag = line.head[:, second] - line.head[:, first] - line.stay[:, first]
    early = line.stay[:, first]
    late = line.stay[:, second]
    order = np.lexsort((np.where(early < late, early + lag, -late - lag), early >= late))
    early = early[order]
    late = late[order]
    lag = lag[order]
    batches = line.batches[order]
    # The longest path turns at the first batch of some product, or at its last.
    through = (early * batches).cumsum() + lag + (late * batches)[::-1].cumsum()[::-1]
    through -= (batches - 1) * np.minimum(early, late)
    return int(line.head[:, first].min() + through.max() + line.tail[:, second].min())


def prove_sequencing_bound(line: Line, run: Run[Schedule]) -> None:
    """Bound the makespan by the best sequence on the busiest unit, as a cycle through the pairs of products."""
    loads = _stage_bounds(line)
    blocked = [stage for stage in range(1, len(loads)) if line.blocks[:, stage - 1].all()]
    if blocked:
        stage = max(blocked, key=lambda stage: loads[stage - 1] + loads[stage])
        _prove_cycle(line, run, stage, np.maximum(_spacing(line, stage), _spacing_behind(line, stage - 1)))
    stage = int(np.argmax(loads))
    if line.instance.changeovers.constant(line.units[stage]) is None:
        _prove_cycle(line, run, stage, _spacing(line, stage))


def _spacing(line: Line, stage: int) -> Ints:
    """The least time between two starts in a row on a unit, by their products."""
    return line.stay[:, stage, None] + line.changeovers(line.units[stage])


def _spacing_behind(line: Line, stage: int) -> Ints:
    """The same for the unit after one that blocks: the second batch cannot enter that until the first has left it."""
    return line.transfer[:, stage, None] + line.changeovers(line.units[stage]) + line.work[:, stage]


def _prove_cycle(line: Line, run: Run[Schedule], stage: int, spacing: Ints) -> None:
    from batchwright.solvers.lines.pairs.cycles import CycleSearch

    graph = PairGraph.of(spacing, line.batches, line.single)
    graph = graph.opened(line.head[:, stage], line.stay[:, stage] + line.tail[:, stage])
    CycleSearch(graph, lambda: run.over, lambda _: None, run.prove_bound).run()
