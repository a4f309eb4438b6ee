"""Longest paths: the least times that satisfy a set of arcs, each of which puts one event some time after another."""

from collections.abc import Callable, Iterable
from heapq import heapify, heappop, heappush
from itertools import pairwise

import numpy as np

from batchwright.model.instance import Ints

# Given an event and its time: another event, and the time that it must reach to clear the downtime between them.
Hop = Callable[[int, int], tuple[int, int]]


class Paths:
    """`guide` holds times that satisfy every arc.

    Measured against it no arc gains time, so taking the events that are least ahead of it first is Dijkstra's
    algorithm, whatever backward arcs waiting limits bring. Only a hop over downtime makes an event come up twice.
    """

    def __init__(self, arcs: Ints, guide: Ints, floors: Ints, ceilings: Ints, hops: Ints, hop: Hop) -> None:
        source, target, weight = arcs[:, np.argsort(arcs[0], kind="stable")]
        listed = list(zip(target.tolist(), weight.tolist(), strict=True))
        edges = np.searchsorted(source, np.arange(len(guide) + 1)).tolist()
        self.leaving = [listed[first:last] for first, last in pairwise(edges)]
        self.times: list[int] = floors.tolist()
        self._ceilings: list[int] = ceilings.tolist()
        self._guide: list[int] = guide.tolist()
        order = np.argsort(guide, kind="stable")
        self._order: list[int] = order.tolist()
        self._rank: list[int] = np.argsort(order).tolist()
        self._hops, self._hop = set(hops.tolist()), hop
        pushed = np.zeros(len(guide), bool)
        pushed[target[floors[source] + weight > floors[target]]] = True
        # The other events come up anyway, when an arc pushes them.
        self.roots: list[int] = np.flatnonzero(~pushed).tolist()

    def spread(self, events: Iterable[int], undo: list[tuple[int, int]] | None = None, patience: int = -1) -> bool:
        """Push what follows these events. Fail at a ceiling, or after `patience` events; `undo` gets the old times."""
        times, guide, rank, order, leaving = self.times, self._guide, self._rank, self._order, self.leaving
        ceilings, hops, count = self._ceilings, self._hops, len(times)
        heap = [(guide[event] - times[event]) * count + rank[event] for event in events]
        heapify(heap)
        while heap:
            lead, position = divmod(heappop(heap), count)
            event = order[position]
            time = times[event]
            if time != guide[event] - lead:
                continue
            if time > ceilings[event] or not patience:
                return False
            patience -= 1
            arcs = leaving[event]
            if event in hops:
                other, clear = self._hop(event, time)
                arcs = [*arcs, (other, clear - time)]
            for target, weight in arcs:
                if time + weight > times[target]:
                    if undo is not None:
                        undo.append((target, times[target]))
                    times[target] = time + weight
                    heappush(heap, (guide[target] - time - weight) * count + rank[target])
        return True
