"""Finding sets of products that a fractional solution enters and leaves less than once."""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from batchwright.model.instance import Ints
from batchwright.solvers.lines.pairs.graph import parts_of

# What enters a set also leaves it, so a cycle crosses every border at least twice.
_ENOUGH = 2 - 1e-3


def weak_sets(size: int, tails: Ints, heads: Ints, counts: np.ndarray) -> list[list[int]]:
    """The subcycles; or if there are none, some sets that are too weakly linked to the rest, if any set is."""
    arcs = list(zip(tails.tolist(), heads.tolist(), strict=True))
    part = parts_of(size, arcs)
    if len(names := np.unique(part)) > 1:
        return [np.flatnonzero(part == name).tolist() for name in names]
    return list(_Contraction(size, arcs, counts.tolist()).weak_sets())


class _Contraction:
    """Stoer and Wagner's minimum cut, with Padberg and Rinaldi's shortcuts, on the counts in both directions."""

    def __init__(self, size: int, arcs: list[tuple[int, int]], counts: list[float]) -> None:
        self._members = {node: [node] for node in range(size)}
        self._weights: dict[int, dict[int, float]] = {node: {} for node in range(size)}
        for (tail, head), count in zip(arcs, counts, strict=True):
            if tail != head:
                self._weights[tail][head] = self._weights[head][tail] = self._weights[tail].get(head, 0) + count

    def weak_sets(self) -> Iterator[list[int]]:
        unseen = list(self._members)
        while len(self._members) > 1:
            if not unseen:
                unseen.append(self._merge(*self._last_two()))
            elif (node := unseen.pop()) in self._members:
                weights = self._weights[node]
                border = sum(weights.values())
                nearest = max(weights, key=weights.__getitem__)
                if border < _ENOUGH:
                    yield list(self._members[node])
                # Any other cut between the two is no worse with this node moved over to its neighbour's side.
                if weights[nearest] >= min(border / 2 - 1e-9, _ENOUGH):
                    unseen.append(self._merge(node, nearest))

    def _last_two(self) -> tuple[int, int]:
        """The last in an order of greatest adjacency: no cut between them is less than the border of the very last."""
        pull = dict.fromkeys(self._members, 0.0)
        queue = [(0.0, next(iter(pull)))]
        order = []
        while queue:
            if pull.pop(node := heappop(queue)[1], None) is not None:
                order.append(node)
                for other, weight in self._weights[node].items():
                    if other in pull:
                        pull[other] += weight
                        heappush(queue, (-pull[other], other))
        return order[-1], order[-2]

    def _merge(self, gone: int, kept: int) -> int:
        if len(self._members[gone]) > len(self._members[kept]):
            gone, kept = kept, gone
        self._members[kept] += self._members.pop(gone)
        for other, weight in self._weights.pop(gone).items():
            del self._weights[other][gone]
            if other != kept:
                self._weights[kept][other] = self._weights[other][kept] = self._weights[kept].get(other, 0) + weight
        return kept
