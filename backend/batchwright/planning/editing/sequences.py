"""The order of the stays in each vessel, and what can be wrong with it whatever the times."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise
from typing import Literal

from batchwright.planning.editing.events import Arc, Events, Stay

Handover = tuple[Stay, Stay]


@dataclass(frozen=True)
class Conflict:
    """Why sequences have no times. To mend them, one of `handovers` must be turned round.

    `events` each hold back the next: round a circle, or from one limit to another that is then missed by `excess`.
    """

    kind: Literal["limits", "circle", "downtime", "cross_transfer", "campaigns", "overtaking"]
    events: list[int]
    handovers: list[Handover]
    excess: int = 0


@dataclass(frozen=True)
class Sequences:
    """`after` is by a stay's exit, and `before` by its entry."""

    events: Events
    lines: Mapping[int, tuple[Stay, ...]] = field(default_factory=dict)
    after: Mapping[int, Arc] = field(default_factory=dict)
    before: Mapping[int, Arc] = field(default_factory=dict)
    handovers: Mapping[int, Handover] = field(default_factory=dict)

    def with_lines(self, lines: Mapping[int, tuple[Stay, ...]]) -> "Sequences":
        """These lines hold at least the stays that their vessels had."""
        after, before, handovers = dict(self.after), dict(self.before), dict(self.handovers)
        for line in filter(None, lines.values()):
            before.pop(line[0].entry, None)
            after.pop(line[-1].exit, None)
            handovers.pop(line[-1].exit, None)
            for pair in pairwise(line):
                first, second = pair
                if handovers.get(first.exit) != pair:
                    gap = self.events.gap(first, second)
                    handovers[first.exit] = pair
                    after[first.exit], before[second.entry] = (second.entry, gap), (first.exit, gap)
        return Sequences(self.events, {**self.lines, **lines}, after, before, handovers)

    def turned(self, first: Stay, second: Stay) -> "Sequences":
        line = self.lines[first.vessel]
        at = line.index(first)
        return self.with_lines({first.vessel: (*line[:at], second, first, *line[at + 2 :])})

    def conflict(self, kind: Literal["limits", "circle", "downtime", "cross_transfer"], events: list[int]) -> Conflict:
        passed = (self.handovers.get(source) for source, _ in pairwise(events))
        steps = set(pairwise(events))
        return Conflict(kind, events, [pair for pair in passed if pair and (pair[0].exit, pair[1].entry) in steps])

    def disorder(self, suspects: Iterable[int]) -> Conflict | None:
        """A broken rule of order. A cross transfer is looked for only from the `suspects` events."""
        problem = self.events.instance.problem
        conflict = self._split_campaign() if problem.campaigns == "single" else None
        conflict = conflict or (None if problem.overtaking else self._overtaking())
        return conflict or (None if problem.swaps else self._cross_transfer(suspects))

    def _split_campaign(self) -> Conflict | None:
        for line in self._unit_lines():
            runs = Counter(product for product, _ in groupby(stay.product for stay in line))
            if split := [stay.entry for stay in line if runs[stay.product] > 1]:
                borders = [(first, second) for first, second in pairwise(line) if first.product != second.product]
                return Conflict("campaigns", split[:1], borders)
        return None

    def _overtaking(self) -> Conflict | None:
        pairs = [pair for line in self._unit_lines() for pair in pairwise(line) if pair[0].batch != pair[1].batch]
        order: TopologicalSorter[int] = TopologicalSorter()
        for first, second in pairs:
            order.add(second.batch, first.batch)
        try:
            order.prepare()
        except CycleError as error:
            steps = set(pairwise(error.args[1]))
            guilty = [(first, second) for first, second in pairs if (first.batch, second.batch) in steps]
            return Conflict("overtaking", [first.entry for first, _ in guilty], guilty)
        return None

    def _cross_transfer(self, suspects: Iterable[int]) -> Conflict | None:
        """A circle of arcs that take no time. Material that stays in place makes one of two arcs, which is harmless."""
        waiting: dict[int, list[int]] = {}
        unseen = list(suspects)
        while unseen:
            if (event := unseen.pop()) not in waiting:
                arcs = [*self.events.leaving[event], *([self.after[event]] if event in self.after else [])]
                waiting[event] = [
                    target
                    for target, least in arcs
                    if not least and not (event < target and (event, 0) in self.events.leaving[target])
                ]
                unseen += waiting[event]
        try:
            TopologicalSorter(waiting).prepare()
        except CycleError as error:
            return self.conflict("cross_transfer", error.args[1][::-1])
        return None

    def _unit_lines(self) -> Iterator[tuple[Stay, ...]]:
        return (line for vessel, line in self.lines.items() if vessel < len(self.events.instance.units))
