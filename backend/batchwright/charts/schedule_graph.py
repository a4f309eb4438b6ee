"""The schedule graph of a result: the recipe graph of every batch, and the schedule arcs of every vessel."""

from collections import defaultdict
from typing import TYPE_CHECKING

from batchwright.charts.sgraph import SGraph, SGraphArc
from batchwright.model.checker.layout import Layout
from batchwright.model.instance import Timetable
from batchwright.model.instance.fitting import instance_fitting
from batchwright.timing import make_ready

if TYPE_CHECKING:
    from batchwright.charts.schedule_arcs import DrawnArc, ScheduleArcs


def schedule_graph(layout: Layout) -> SGraph:
    """The S-graph of a valid schedule, with its critical path."""
    operations = [placed.operation for placed in layout.placed.values()]
    if not operations:
        return SGraph([], [], [])
    make_ready()
    from batchwright.charts.schedule_arcs import ScheduleArcs

    instance = instance_fitting(layout.problem, operations)
    timetable = Timetable.of(instance, operations)
    assert timetable is not None
    graph = ScheduleArcs(instance, timetable)
    path = _critical_path(graph)
    # Wait arcs would double the recipe arcs of a zero-wait plant; only those that explain the makespan are kept.
    on_path = set(path)
    drawn = (arc for arc in graph.arcs if arc.kind != "wait" or arc in on_path)
    position_of = {arc: at for at, arc in enumerate(drawn)}
    return SGraph(
        graph.nodes,
        [SGraphArc(arc.kind, arc.source, arc.target, instance.clock.time(arc.weight), arc.unit) for arc in position_of],
        [position_of[arc] for arc in path],
    )


def _critical_path(graph: "ScheduleArcs") -> list["DrawnArc"]:
    """Follow arcs without slack back from the makespan, to the earliest node that they reach.

    That is time 0 unless a release date, downtime or a deliberate delay holds the first task of the chain.
    """
    tight: dict[int, list[DrawnArc]] = defaultdict(list)
    for arc in graph.arcs:
        if graph.times[arc.source] + arc.weight == graph.times[arc.target]:
            tight[arc.target].append(arc)
    makespan = max(graph.times, default=0)
    reached = [at for at, node in enumerate(graph.nodes) if node.kind == "product" and graph.times[at] == makespan]
    onward: dict[int, DrawnArc | None] = dict.fromkeys(reached)
    for node in reached:
        for arc in tight[node]:
            if arc.source not in onward:
                onward[arc.source] = arc
                reached.append(arc.source)
    path: list[DrawnArc] = []
    step = onward[min(reached, key=graph.times.__getitem__)] if reached else None
    while step:
        path.append(step)
        step = onward[step.target]
    return path
