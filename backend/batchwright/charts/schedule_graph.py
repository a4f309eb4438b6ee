"""The schedule graph of a result: the recipe graph of every batch, and the schedule arcs of every vessel."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from batchwright.charts.feeds import feed_steps
from batchwright.charts.sgraph import ArcKind, NodeKind, SGraph, SGraphArc, SGraphNode
from batchwright.model.checker.layout import Layout, Link, Placed
from batchwright.model.checker.timing import feed_order
from batchwright.model.ticks import from_millionths, millionths


class _Arc(NamedTuple):
    kind: ArcKind
    source: int
    target: int
    weight: int
    unit: str


def schedule_graph(layout: Layout) -> SGraph:
    nodes = _Nodes(layout)
    arcs: list[_Arc] = []
    for placed in layout.placed.values():
        arcs += _feed_arcs(nodes, placed)
        arcs += _output_arcs(nodes, placed)
        arcs += _unit_arcs(layout, nodes, placed)
    arcs += _tank_arcs(layout, nodes)
    arcs = [arc for arc in dict.fromkeys(arcs) if arc.source != arc.target]
    path = _critical_path(nodes, arcs)
    # Wait arcs would double the recipe arcs of a zero-wait plant; only those that explain the makespan are kept.
    on_path = set(path)
    position_of = {arc: at for at, arc in enumerate(arc for arc in arcs if arc.kind != "wait" or arc in on_path)}
    return SGraph(
        nodes.listed,
        [SGraphArc(arc.kind, arc.source, arc.target, from_millionths(arc.weight), arc.unit) for arc in position_of],
        [position_of[arc] for arc in path],
    )


class _Nodes:
    """Every node with its time. The node of a task with `feeds` is the start of its processing."""

    def __init__(self, layout: Layout) -> None:
        self.listed: list[SGraphNode] = []
        self.time: list[int] = []
        self.task: dict[Placed, int] = {}
        self.tank: dict[Placed, int] = {}
        self.product: dict[tuple[str, int], int] = {}
        # Where a link's material enters, and where an operation first occupies its unit.
        self.inlet: dict[Link, int] = {}
        self.entry: dict[Placed, int] = {}
        self.last_tasks: dict[tuple[str, int], list[Placed]] = defaultdict(list)
        # In the recipe's order, so that every batch of a product is drawn alike.
        position_of = {id(task): at for product in layout.problem.products for at, task in enumerate(product.tasks)}
        for placed in sorted(layout.placed.values(), key=lambda placed: position_of[id(placed.task)]):
            self._add_operation(placed)
        for batch, last in self.last_tasks.items():
            finish = max(placed.release for placed in last)
            self.product[batch] = self._add(SGraphNode("product", *batch, time=from_millionths(finish)), finish)

    def _add(self, node: SGraphNode, time: int) -> int:
        self.listed.append(node)
        self.time.append(time)
        return len(self.listed) - 1

    def _add_operation(self, placed: Placed) -> None:
        def add(kind: NodeKind, vessel: str, time: int, *suppliers: str) -> int:
            return self._add(SGraphNode(kind, *operation.key, [vessel], [*suppliers], from_millionths(time)), time)

        operation = placed.operation
        start = placed.processing_start if placed.task.feeds else placed.start
        self.task[placed] = self.entry[placed] = add("task", operation.unit, start)
        self.inlet.update(dict.fromkeys(placed.inputs, self.task[placed]))
        for step in reversed(feed_steps(placed)):
            self.entry[placed] = add("feed", operation.unit, step[0].start, *(link.supplier.task.name for link in step))
            self.inlet.update(dict.fromkeys(step, self.entry[placed]))
        if operation.tank:
            self.tank[placed] = add("tank", operation.tank.name, placed.tank_start)
        if not placed.outputs:
            self.last_tasks[operation.product, operation.batch].append(placed)

    def work(self, placed: Placed) -> int:
        return placed.end - self.time[self.task[placed]]

    def takings(self, placed: Placed) -> list[tuple[int, int]]:
        """The node of each taker, with the time for which it draws on the supplier's vessel."""
        return [(self.inlet[link], link.done - link.start) for link in placed.outputs]


def _feed_arcs(nodes: _Nodes, placed: Placed) -> Iterator[_Arc]:
    """The feed-precedence graph of the paper's Appendix A, and the order that the schedule chose for the rest."""
    unit = placed.operation.unit
    lasts = {nodes.inlet[step[0]]: max(link.done - link.start for link in step) for step in feed_steps(placed)}
    ordered = [(nodes.inlet[first], nodes.inlet[second]) for first, second in feed_order(placed)]
    ordered += [(feed, nodes.task[placed]) for feed in lasts if all(feed != first for first, _ in ordered)]
    yield from (_Arc("recipe", first, second, lasts[first], unit) for first, second in ordered)
    for first, second in pairwise(lasts):
        if (first, second) not in ordered:
            yield _Arc("schedule", first, second, lasts[first], unit)


def _output_arcs(nodes: _Nodes, placed: Placed) -> Iterator[_Arc]:
    operation, task, work = placed.operation, nodes.task[placed], nodes.work(placed)
    if not placed.outputs:
        yield _Arc("recipe", task, nodes.product[operation.key[:2]], work + placed.transfer, operation.unit)
    if operation.tank:
        yield _Arc("recipe", task, nodes.tank[placed], work, operation.unit)
    longest_wait = 0 if placed.storage == "ZW" else placed.task.max_wait
    for link in placed.outputs:
        if operation.tank:
            yield _Arc("recipe", nodes.tank[placed], nodes.inlet[link], 0, operation.tank.name)
        else:
            yield _Arc("recipe", task, nodes.inlet[link], work, operation.unit)
        if longest_wait is not None:
            yield _Arc("wait", nodes.inlet[link], task, -work - millionths(longest_wait), operation.unit)


def _unit_arcs(layout: Layout, nodes: _Nodes, placed: Placed) -> Iterator[_Arc]:
    """A schedule arc leaves whatever frees the unit: without storage, the tasks that take the output."""
    following = placed.next_on_unit
    if following is None:
        return
    batch = placed.operation.key[:2]
    if placed.operation.tank:
        freeing = [(nodes.tank[placed], placed.transfer)]
    elif nodes.last_tasks[batch] == [placed]:
        freeing = [(nodes.product[batch], 0)]
    elif not placed.outputs or (placed.storage == "UIS" and not all(link.in_place for link in placed.outputs)):
        freeing = [(nodes.task[placed], nodes.work(placed) + placed.transfer)]
    else:
        freeing = nodes.takings(placed)
    gap = layout.gap_after(placed, following)
    for source, lasts in freeing:
        yield _Arc("schedule", source, nodes.entry[following], lasts + gap, placed.operation.unit)


def _tank_arcs(layout: Layout, nodes: _Nodes) -> Iterator[_Arc]:
    for tank, line in layout.tanks.items():
        for first, second in pairwise(line):
            gap = layout.changeovers.between(tank, first.operation.product, second.operation.product)
            for source, lasts in nodes.takings(first):
                yield _Arc("schedule", source, nodes.tank[second], lasts + gap, tank)


def _critical_path(nodes: _Nodes, arcs: list[_Arc]) -> list[_Arc]:
    """Follow arcs without slack back from the makespan, to the earliest node that they reach.

    That is time 0 unless a release date, downtime or a deliberate delay holds the first task of the chain.
    """
    tight: dict[int, list[_Arc]] = defaultdict(list)
    for arc in arcs:
        if nodes.time[arc.source] + arc.weight == nodes.time[arc.target]:
            tight[arc.target].append(arc)
    makespan = max(nodes.time, default=0)
    reached = [node for node in nodes.product.values() if nodes.time[node] == makespan]
    onward: dict[int, _Arc | None] = dict.fromkeys(reached)
    for node in reached:
        for arc in tight[node]:
            if arc.source not in onward:
                onward[arc.source] = arc
                reached.append(arc.source)
    path: list[_Arc] = []
    step = onward[min(reached, key=nodes.time.__getitem__)] if reached else None
    while step:
        path.append(step)
        step = onward[step.target]
    return path
