"""The graph of product pairs, and the links of a cycle through it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from batchwright.model.instance import Ints

# How often each node directly follows another. Every node is entered and left as often as it is to be visited.
Links = Counter[tuple[int, int]]


@dataclass(frozen=True)
class PairGraph:
    """Asks for the cheapest cycle that visits each node `visits` times. A cycle also pays the `fixed` cost."""

    cost: Ints
    visits: Ints
    fixed: int = 0

    @classmethod
    def of(cls, cost: Ints, batches: Ints, single: bool) -> "PairGraph":
        """A single campaign is one visit: what its batches cost each other is the same in every cycle."""
        if not single:
            return cls(cost, batches)
        return cls(cost, np.ones_like(batches), int((batches - 1) @ cost.diagonal()))

    def opened(self, first: Ints, last: Ints) -> "PairGraph":
        """Add a last node that stands for the broken link, so that a cycle is a sequence with a cost for each end."""
        cost = np.pad(self.cost, (0, 1))
        cost[-1, :-1] = first
        cost[:-1, -1] = last
        return PairGraph(cost, np.append(self.visits, 1), self.fixed)

    @property
    def size(self) -> int:
        return len(self.visits)

    def cost_of(self, links: Links) -> int:
        return self.fixed + sum(count * int(self.cost[link]) for link, count in links.items())

    def in_listed_order(self) -> Links:
        links = Links({(node, node): visits - 1 for node, visits in enumerate(self.visits.tolist())})
        return links + Links((node, (node + 1) % self.size) for node in range(self.size))

    def rounded(self, tails: Ints, heads: Ints, counts: np.ndarray) -> Links:
        """One cycle near fractional counts: their whole parts, then the largest fractions, then the cheapest links."""
        whole = np.floor(counts + 1e-6).astype(np.int64)
        to_leave = (self.visits - np.bincount(tails, whole, self.size).astype(np.int64)).tolist()
        to_enter = (self.visits - np.bincount(heads, whole, self.size).astype(np.int64)).tolist()
        arcs = list(zip(tails.tolist(), heads.tolist(), strict=True))
        links = Links(dict(zip(arcs, whole.tolist(), strict=True)))

        def add(tail: int, head: int) -> None:
            if to_leave[tail] > 0 and to_enter[head] > 0:
                links[tail, head] += 1
                to_leave[tail] -= 1
                to_enter[head] -= 1

        for index in np.argsort(whole - counts, kind="stable").tolist():
            add(*arcs[index])
        for tail in range(self.size):
            while to_leave[tail]:
                wanting = np.flatnonzero(to_enter)
                add(tail, int(wanting[self.cost[tail, wanting].argmin()]))
        return self._patched(+links)

    def _patched(self, links: Links) -> Links:
        """Join subcycles, the smallest first, each by the cheapest exchange of one of its links with another's."""
        part = parts_of(self.size, list(links))
        tails, heads = np.array(list(links)).T
        while len(names := np.flatnonzero(sizes := np.bincount(part))) > 1:
            smallest = names[sizes[names].argmin()]
            inside = part[tails] == smallest
            own = np.flatnonzero(inside)[:, None]
            other = np.flatnonzero(~inside)
            extra = self.cost[tails[own], heads[other]] + self.cost[tails[other], heads[own]]
            extra -= self.cost[tails[own], heads[own]] + self.cost[tails[other], heads[other]]
            row, column = divmod(int(extra.argmin()), len(other))
            pair = np.array([own[row, 0], other[column]])
            dropped = list(zip(tails[pair].tolist(), heads[pair].tolist(), strict=True))
            links.subtract(dropped)
            links.update(zip(tails[pair].tolist(), heads[pair[::-1]].tolist(), strict=True))
            part[part == smallest] = part[tails[pair[1]]]
            spent = pair[[links[link] == 0 for link in dropped]]
            tails = np.append(tails, tails[pair])
            heads = np.append(heads, heads[pair[::-1]])
            tails = np.delete(tails, spent)
            heads = np.delete(heads, spent)
        return +links


def parts_of(size: int, arcs: list[tuple[int, int]]) -> Ints:
    """For each node, a label that it shares with just the nodes to which the arcs connect it."""
    leader = list(range(size))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for tail, head in arcs:
        leader[find(tail)] = find(head)
    return np.array([find(node) for node in range(size)], np.int64)
