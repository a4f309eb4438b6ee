"""Longest paths: the least times that satisfy a set of arcs, each of which puts one event some time after another."""

from collections.abc import Callable, Iterable
from heapq import heapify, heappop, heappush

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
        # Flat lists of numbers, as a list of arcs for each event would keep the garbage collector busy.
        self._targets: list[int] = target.tolist()
        self._weights: list[int] = weight.tolist()
        self._first_arcs: list[int] = np.searchsorted(source, np.arange(len(guide) + 1)).tolist()
        # By event: further arcs, each as its target and weight.
        self.added: dict[int, list[tuple[int, int]]] = {}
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
        times, guide, rank, order, added = self.times, self._guide, self._rank, self._order, self.added
        targets, weights, first_arcs = self._targets, self._weights, self._first_arcs
        ceilings, hops, count = self._ceilings, self._hops, len(times)
        heap = [(guide[event] - times[event]) * count + rank[event] for event in events]
        heapify(heap)

        def push(event: int, time: int) -> None:
            if time > times[event]:
                if undo is not None:
                    undo.append((event, times[event]))
                times[event] = time
                heappush(heap, (guide[event] - time) * count + rank[event])

        while heap:
            lead, position = divmod(heappop(heap), count)
            event = order[position]
            time = times[event]
            if time != guide[event] - lead:
                continue
            if time > ceilings[event] or not patience:
                return False
            patience -= 1
            for arc in range(first_arcs[event], first_arcs[event + 1]):
                if time + weights[arc] > times[targets[arc]]:
                    push(targets[arc], time + weights[arc])
            if event in added:
                for target, weight in added[event]:
                    push(target, time + weight)
            if event in hops:
                push(*self._hop(event, time))
        return True
