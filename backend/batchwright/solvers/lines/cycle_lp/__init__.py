"""Birewar and Grossmann's approximate method for a zero-wait line (LP1 to MILP1). See docs/methods/lines.md."""

import numpy as np

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.lines.line import Line, zero_wait_refusal
from batchwright.solvers.lines.pairs.sequences import cycle_graph, schedule_of
from batchwright.solvers.method import Method
from batchwright.solvers.run import Run


def _search(instance: Instance, run: Run[Schedule]) -> None:
    from batchwright.solvers.lines.pairs.cycles import CycleSearch

    line = Line(instance)
    opening = 0 if line.cyclic else _cheapest_opening(line)
    CycleSearch(
        cycle_graph(line),
        lambda: run.over,
        lambda links: run.offer(schedule_of(line, links)),
        lambda cycle_time: run.prove_bound(cycle_time + opening),
    ).run()


def _cheapest_opening(line: Line) -> int:
    """The least by which a makespan exceeds the cycle time of its own sequence, over every last and first product.

    The paper looks only at the links of the shortest cycle, but the best sequence may break another.
    """
    extra = line.passage[:, None] - line.delay
    possible = ~np.diag(cycle_graph(line).visits == 1) | (len(line.names) == 1)
    return int(extra[possible].min())


METHOD = Method[Instance](
    name="cycle-lp",
    summary="The shortest cycle of a zero-wait line, broken at its best link. Near the best, with a close bound.",
    refusal=zero_wait_refusal,
    search=_search,
)
