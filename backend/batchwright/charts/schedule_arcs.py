"""The S-graph of a schedule, read from its timing graph.

The S-graph has no node for leaving a vessel. So each arc into such an event is joined with the arc out of it, to the
vessel's next stay, and the two become one schedule arc.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from batchwright.charts.sgraph import ArcKind, NodeKind, SGraphNode
from batchwright.model.instance import Instance, Timetable
from batchwright.timing.network import Arc, Network
from batchwright.timing.rules.reasons import Precedence

# The arcs that are drawn as they are.
_KINDS: dict[Precedence, ArcKind] = {
    Precedence.FEED: "recipe",
    Precedence.INTO_TANK: "recipe",
    Precedence.FROM_TANK: "recipe",
    Precedence.WAITING_LIMIT: "wait",
}


class DrawnArc(NamedTuple):
    """An arc between two nodes, with its weight in ticks."""

    kind: ArcKind
    source: int
    target: int
    weight: int
    unit: str


class ScheduleArcs:
    """`nodes` with their `times` in ticks, and `arcs`. The node of a task with feeds is the start of its processing."""

    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        self._instance = instance
        self._timetable = timetable
        self._network = network = Network.of(instance, timetable)
        self._events = network.events
        self._owner: list[int] = network.events.owner.tolist()
        self.nodes: list[SGraphNode] = []
        self.times: list[int] = []
        self._node_at: dict[int, int] = {}
        self._add_nodes()
        self._entering: dict[int, list[Arc]] = defaultdict(list)
        for arc in network.arcs:
            self._entering[arc.target].append(arc)
        drawn = (each for arc in network.arcs for each in self._drawn(arc))
        self.arcs = [arc for arc in dict.fromkeys(drawn) if arc.source != arc.target]

    def _add_nodes(self) -> None:
        """In the order in which each recipe lists its tasks, so that every batch of a product is drawn alike."""
        instance = self._instance
        events = self._events
        products = instance.problem.products
        listed = {(at, task.name): n for at, product in enumerate(products) for n, task in enumerate(product.tasks)}
        tasks = [instance.tasks[task] for task in instance.operations.task.tolist()]
        by_start = self._timetable.start.argsort(kind="stable").tolist()
        for operation in sorted(by_start, key=lambda each: listed[tasks[each].product, tasks[each].name]):
            task = tasks[operation]
            self._add("task", int(events.processing[operation]))
            for feed, group in zip(self._feeds(operation), task.feeds, strict=False):
                self._add("feed", feed, *(instance.tasks[supplier].name for supplier in group.suppliers))
            if self._is_stored(operation):
                self._add("tank", int(events.tank_starts[operation]))
        for finish in events.finishes[self._timetable.start[instance.operations.first].argsort(kind="stable")].tolist():
            self._add("product", finish)
        for start, feed in self._network.steps_for(Precedence.FIRST_FEED):
            if start < feed:
                self._node_at[start] = self._node_at[feed]

    def _add(self, kind: NodeKind, event: int, *suppliers: str) -> None:
        instance = self._instance
        task = instance.task_of(self._owner[event])
        batch = instance.products[task.product], int(instance.operations.number[self._events.batch[event]])
        ticks = int(self._network.times[event])
        time = instance.clock.time(ticks)
        self._node_at[event] = len(self.nodes)
        self.times.append(ticks)
        if kind == "product":
            self.nodes.append(SGraphNode(kind, *batch, time=time))
        else:
            self.nodes.append(SGraphNode(kind, *batch, task.name, [self._network.vessel_at(event)], [*suppliers], time))

    def _drawn(self, arc: Arc) -> Iterator[DrawnArc]:
        owner = self._owner[arc.source]
        if arc.reason in _KINDS and not (arc.reason == Precedence.FEED and self._is_stored(owner)):
            on = arc.target if arc.reason == Precedence.WAITING_LIMIT else arc.source
            yield self._arc(_KINDS[arc.reason], arc.source, arc.target, arc.length, on)
        elif arc.reason == Precedence.FEED_ORDER:
            yield from self._feed_arcs(arc)
        elif arc.reason == Precedence.FINISH and self._feeds_nothing(arc.source):
            for source, lasts in self._freeing(arc.source):
                yield self._arc("recipe", source, arc.target, lasts, arc.source)
        elif arc.reason == Precedence.SEQUENCE:
            finish = int(self._events.finishes[self._events.batch[arc.source]])
            last = [each.source for each in self._entering[finish] if self._feeds_nothing(each.source)]
            for source, lasts in [(finish, 0)] if last == [arc.source] else self._freeing(arc.source):
                yield self._arc("schedule", source, arc.target, lasts + arc.length, arc.source)

    def _feed_arcs(self, arc: Arc) -> Iterator[DrawnArc]:
        """The feed-precedence graph of the paper's Appendix A, and the order that the schedule chose for the rest."""
        operation = self._owner[arc.source]
        feeds = self._feeds(operation)
        at = feeds.index(arc.source)
        groups = zip(feeds, self._instance.task_of(operation).feeds, strict=False)
        following = [feed for feed, group in groups if at in group.after] or [int(self._events.processing[operation])]
        yield from (self._arc("recipe", arc.source, target, arc.length, arc.source) for target in following)
        if arc.target in feeds and arc.target not in following:
            yield self._arc("schedule", arc.source, arc.target, arc.length, arc.source)

    def _feeds(self, operation: int) -> list[int]:
        """The event of each feed group that is in before processing begins."""
        task = self._instance.task_of(operation)
        suppliers = (group.suppliers[0] for group in task.feeds if not group.continuous)
        return [self._events.feed(operation + supplier - task.index, operation) for supplier in suppliers]

    def _freeing(self, leaving: int) -> list[tuple[int, int]]:
        """The events that free a vessel, each with the time until it is free. Without storage, the takers do."""
        arcs = self._entering[leaving]
        later = [arc for arc in arcs if arc.reason != Precedence.PROCESSING]
        return [(arc.source, arc.length) for arc in later or arcs]

    def _arc(self, kind: ArcKind, source: int, target: int, weight: int, on: int) -> DrawnArc:
        return DrawnArc(kind, self._node_at[source], self._node_at[target], weight, self._network.vessel_at(on))

    def _feeds_nothing(self, event: int) -> bool:
        return not self._instance.task_of(self._owner[event]).takers

    def _is_stored(self, operation: int) -> bool:
        assert self._timetable.tank is not None
        return bool(self._timetable.tank[operation] >= 0)
