"""Birewar and Grossmann's rigorous model of a zero-wait line (MILP2 and MILP3). See docs/methods/lines.md."""

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.lines.line import Line, zero_wait_refusal
from batchwright.solvers.lines.pairs.sequences import objective_graph, schedule_of
from batchwright.solvers.method import Method
from batchwright.solvers.run import Run


def search(line: Line, run: Run[Schedule]) -> None:
    from batchwright.solvers.lines.pairs.cycles import CycleSearch

    graph = objective_graph(line)
    CycleSearch(graph, lambda: run.over, lambda links: run.offer(schedule_of(line, links)), run.prove_bound).run()


METHOD = Method[Instance](
    name="milp",
    summary="Counts pairs of products. Proves the best sequence of a zero-wait line, for any number of batches.",
    refusal=zero_wait_refusal,
    search=lambda instance, run: search(Line(instance), run),
)
