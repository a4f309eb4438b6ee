"""The order of the stays in a vessel, with changeovers.

Every vessel has a no-overlap constraint. A pair of stays gets a variable for its order only where a changeover, a
cross transfer or the common order depends on it. Where only direct neighbours can tell, the vessel gets a circuit.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise, product

import numpy as np

from batchwright.model.instance import Ints
from batchwright.solvers.cp_sat.draft import Draft, Literal
from batchwright.solvers.cp_sat.orders import Orders
from batchwright.solvers.cp_sat.ranks import Ranks
from batchwright.solvers.cp_sat.scope import Queue
from batchwright.solvers.cp_sat.stays import Stay


class Sequence:
    def __init__(self, draft: Draft, vessel: int, stays: list[Stay], orders: Orders, ranks: Ranks) -> None:
        self._draft = draft
        self._stays = stays
        self._orders = orders
        self._ranks = ranks
        queue = self._queue = draft.scope.queues.get(vessel, Queue())
        by_operation = {stay.op.index: stay for stay in stays}
        self._held = [by_operation.pop(operation) for operation in queue.held]
        self._free = list(by_operation.values())
        products = sorted({stay.op.task.product for stay in stays})
        self._row = {stay: products.index(stay.op.task.product) for stay in stays}
        matrix = draft.instance.changeovers[vessel][np.ix_(products, products)]
        self._gaps = matrix.tolist()
        self._least = matrix.min(axis=1).tolist()
        # By stay that may be the first to follow the vessel's opening, the time at which the vessel is ready for it.
        waiting = [stay for stay in stays if vessel in draft.instance.openings and not stay.has_begun]
        self._ready = {stay: draft.instance.ready_for(vessel, stay.op.task.product) for stay in waiting}
        self._crossed = vessel in draft.crossings.vessels
        # With a circuit: the literal that one operation (or None, at the ends) directly follows another.
        self.arcs: dict[tuple[int | None, int | None], Literal] = {}

        draft.model.add_no_overlap([stay.interval(draft, self._least_gap(stay)) for stay in draft.each(stays)])
        varied = bool(np.ptp(matrix, axis=1).any())
        # Only a circuit says in which order stays of no length happen.
        instant = bool(np.ptp(matrix)) and not all(stay.shortest for stay in stays)
        self._circuit = instant or (varied and self._has_shortcut(matrix)) or self._has_shortcut_from_opening()
        if self._circuit:
            self._add_circuit()
        for stay, ready in self._ready.items():
            draft.require(stay.start >= (min(self._ready.values()) if self._circuit else ready), stay.present)
        for first, second in draft.each(self._settled_pairs()):
            self._follow(first, second, first.present, second.present)
            orders.impose(first, second)
        # The interval of a stay that has begun has no changeover, and no queue holds one in a tank.
        unspaced = bool(matrix.any()) and any(stay.has_begun for stay in self._free)
        if orders.is_common(stays[0]) or (not self._circuit and (varied or self._crossed or unspaced)):
            for first, second in draft.each(self._open_pairs()):
                self._add_pair(first, second)

    def _gap(self, first: Stay, second: Stay) -> int:
        """No changeover can forbid the past, and an opening takes the place of the stays before it."""
        if second.has_begun or (first.has_begun and self._ready):
            return 0
        return int(self._gaps[self._row[first]][self._row[second]])

    def _least_gap(self, first: Stay) -> int:
        return 0 if first.has_begun else int(self._least[self._row[first]])

    def _has_shortcut_from_opening(self) -> bool:
        """Whether another stay can make the vessel ready for a product sooner than its own first changeover."""
        quickest = {self._row[stay]: stay for stay in sorted(self._ready, key=lambda stay: -stay.shortest)}.values()
        pairs = product(quickest, quickest)
        return any(self._ready[one] + one.shortest + self._gap(one, other) < self._ready[other] for one, other in pairs)

    def _has_shortcut(self, matrix: Ints) -> bool:
        """Whether a stay in between can bring two others closer than their own changeover."""
        shortest: dict[int, int] = {}
        for stay, row in self._row.items():
            shortest[row] = min(stay.shortest, shortest.get(row, stay.shortest))
        return any(
            (matrix[:, row, None] + length + matrix[row] < matrix).any()
            for row, length in self._draft.each(shortest.items())
        )

    def _settled_pairs(self) -> Iterator[tuple[Stay, Stay]]:
        held = self._held
        queue = self._queue
        yield from pairwise(held)
        yield from product(held[: queue.first][-1:], self._free)
        yield from product(self._free, held[queue.last :][:1])

    def _open_pairs(self) -> Iterator[tuple[Stay, Stay]]:
        yield from combinations(self._free, 2)
        yield from product(self._held[self._queue.first : self._queue.last], self._free)

    def _matters(self, first: Stay, second: Stay) -> bool:
        """Whether this order asks for more than the no-overlap constraint and the circuit do."""
        gap = self._gap(first, second)
        crossing = self._crossed and self._ranks.bind(first, second, gap)
        return not self._circuit and (gap > self._least_gap(first) or crossing)

    def _add_pair(self, one: Stay, other: Stay) -> None:
        both = one.present, other.present
        for first, second in ((one, other), (other, one)):
            if self._orders.is_known(first, second):
                self._orders.impose(first, second)
                if self._matters(first, second):
                    self._follow(first, second, *both)
                return
        if self._orders.is_common(one) or self._matters(one, other) or self._matters(other, one):
            ahead = self._orders.ahead(one, other)
            self._follow(one, other, ahead, *both)
            self._follow(other, one, ~ahead, *both)

    def _follow(self, first: Stay, second: Stay, *conditions: Literal, directly: bool = False) -> None:
        exact = directly or not self._circuit
        gap = self._gap(first, second) if exact else self._least_gap(first)
        if gap and first.waived is not None:
            self._draft.require(first.release <= second.start, *conditions)
            self._draft.require(first.release + gap <= second.start, ~first.waived, *conditions)
        else:
            self._draft.require(first.release + gap <= second.start, *conditions)
        if exact and self._crossed and self._ranks.bind(first, second, gap):
            self._ranks.hand_over(first, second, *conditions)

    def _add_circuit(self) -> None:
        draft = self._draft
        held = self._held
        node = {stay: number for number, stay in enumerate(self._stays, 1)}
        circuit = [(node[stay], node[stay], ~stay.present) for stay in self._free]
        if not held:
            circuit.append((0, 0, draft.flag()))
        for first, second in draft.each(self._neighbours()):
            arc = self.arcs[first.op.index if first else None, second.op.index if second else None] = draft.flag()
            circuit.append((node[first] if first else 0, node[second] if second else 0, arc))
            if first and second:
                self._follow(first, second, arc, directly=True)
            if second in self._ready and (first.has_begun if first else not self._queue.first):
                assert second
                draft.require(second.start >= self._ready[second], arc)
        draft.model.add_circuit(circuit)

    def _neighbours(self) -> Iterator[tuple[Stay | None, Stay | None]]:
        """The stays that may directly follow each other. None stands for both ends of the sequence."""
        chain, queue = [None, *self._held, None], self._queue
        yield from pairwise(chain) if self._held else ()
        yield from product(chain[queue.first : queue.last + 1], self._free)
        yield from product(self._free, chain[queue.first + 1 : queue.last + 2])
        for one, other in combinations(self._free, 2):
            yield from (pair for pair in ((one, other), (other, one)) if not self._orders.is_known(pair[1], pair[0]))
