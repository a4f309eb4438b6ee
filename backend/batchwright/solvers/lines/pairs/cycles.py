"""The cheapest cycle through a graph of pairs, exactly: assignment, pricing, patching, cuts, and then branching."""

from collections.abc import Callable
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from math import ceil

import numpy as np

from batchwright.model.instance import Ints
from batchwright.solvers.lines.pairs.branching import Brancher
from batchwright.solvers.lines.pairs.graph import Links, PairGraph
from batchwright.solvers.lines.pairs.program import Limits, PairProgram, Solution, Stopped
from batchwright.solvers.lines.pairs.subcycles import weak_sets

_ARCS_PER_NODE = 10
_NODES_PER_DIVE = 25


class CycleSearch:
    """Tells of each better cycle and each better bound, until they meet or `over` holds."""

    def __init__(
        self,
        graph: PairGraph,
        over: Callable[[], bool],
        on_cycle: Callable[[Links], object],
        on_bound: Callable[[int], object],
    ) -> None:
        self._graph = graph
        self._on_cycle = on_cycle
        self._on_bound = on_bound
        self._program = PairProgram(graph, over)
        self._brancher = Brancher(self._program)
        self._cost = graph.cost_of(graph.in_listed_order())
        self._bound = -1
        # Breaks ties, so that products which are alike do not all ask for the same arcs.
        self._jitter = np.random.default_rng(0).random(graph.cost.shape, np.float32) * 1e-7

    def run(self) -> None:
        self._on_cycle(self._graph.in_listed_order())
        if self._graph.size == 1:
            self._on_bound(self._cost)
            return
        with suppress(Stopped):
            self._assign()
            value, reduced = self._cut_and_price()
            # Any cycle through an arc costs at least this much.
            through = (value + reduced).ravel()
            size = _ARCS_PER_NODE * self._graph.size
            while self._bound < self._cost:
                self._branch(through, size)
                size *= 3

    def _assign(self) -> None:
        """Solve the relaxation that allows subcycles, and count all costs from its prices."""
        graph = self._graph
        program = self._program
        leaving = graph.cost.min(axis=1)
        program.rebase(leaving, (graph.cost - leaving[:, None]).min(axis=0))
        self._prove(0)
        first = self._cheapest(program.reduced_costs(), 5)
        program.add_arcs(np.append(first, [tail * graph.size + head for tail, head in graph.in_listed_order()]))
        self._priced()
        program.rebase(*program.node_prices())

    def _priced(self) -> tuple[Solution, np.ndarray]:
        """Solve over all arcs, by taking in those whose reduced cost is negative."""
        program = self._program
        while True:
            solution = program.solve()
            assert solution is not None, "the arcs hold a cycle"
            reduced = program.reduced_costs()
            outside = reduced.copy()
            outside.flat[program.arcs] = np.inf
            # The most that a visit to each node could save by leaving it along an arc that is not yet taken in.
            saving = np.maximum(0, -outside.min(axis=1))
            self._prove(solution.value - saving @ self._graph.visits)
            self._round(solution)
            if saving.max() < 1e-7 or self._bound >= self._cost:
                return solution, reduced
            cheapest = self._cheapest(outside, 3)
            program.add_arcs(cheapest[outside.flat[cheapest] < 0])

    def _cheapest(self, reduced: np.ndarray, each: int) -> Ints:
        """The cheapest few arcs out of each node, and into it."""
        size = self._graph.size
        shaken = reduced + self._jitter
        each = min(each, size)
        nodes = np.arange(size)[:, None]
        heads, tails = (np.argpartition(side, each - 1, axis=1)[:, :each] for side in (shaken, shaken.T.copy()))
        return np.append(nodes * size + heads, tails * size + nodes)

    def _cut_and_price(self) -> tuple[float, np.ndarray]:
        while True:
            solution, reduced = self._priced()
            if self._bound >= self._cost or not self._cut(solution):
                return solution.value, reduced
            self._tightened()

    def _cut(self, solution: Solution) -> bool:
        if sets := weak_sets(self._graph.size, solution.tails, solution.heads, solution.counts):
            self._program.add_cuts(sets)
        return bool(sets)

    def _tightened(self) -> Solution | None:
        """Solve and cut until no cut is broken; or None, once it is clear that no better cycle is here."""
        while (solution := self._program.solve()) and self._whole(solution.value) < self._cost:
            if not self._cut(solution):
                return solution
        return None

    def _branch(self, through: np.ndarray, size: int) -> None:
        """Search the `size` most promising arcs, best bound first, for as long as that can raise the overall bound."""
        program = self._program
        ranked = np.argpartition(through + self._jitter.ravel(), min(size, len(through) - 1))
        program.limit({})
        program.add_arcs(ranked[:size][self._useful(through[ranked[:size]])])
        elsewhere = float(through[ranked[size:]].min(initial=np.inf))
        turns = count()
        nodes: list[tuple[float, int, Limits]] = [(float(through.min()), 0, {})]
        while nodes and self._whole(nodes[0][0]) < self._cost and nodes[0][0] <= elsewhere + 1:
            value, _, limits = heappop(nodes)
            self._prove(min(value, elsewhere))
            program.limit(limits)
            if not (solution := self._tightened()):
                continue
            if (turn := next(turns)) % _NODES_PER_DIVE == 0:
                program.drop_slack_cuts()
                self._dive(limits)
                program.limit({})
                program.solve()
                program.drop_arcs(~self._useful(through[program.arcs]))
                program.limit(limits)
                if not (solution := self._tightened()):
                    continue
            sides = self._brancher.split(solution, limits, self._cost - program.offset - solution.value, careful=True)
            if sides is None:
                self._round(solution)
            for side, narrowed in enumerate(sides or ()):
                heappush(nodes, (solution.value, -2 * turn - side - 1, narrowed))
        self._prove(min(nodes[0][0] if nodes else np.inf, elsewhere))

    def _dive(self, limits: Limits) -> None:
        """Look for a better cycle, by rounding up one count after another."""
        while solution := self._tightened():
            self._round(solution)
            if not (sides := self._brancher.split(solution, limits, 0, careful=False)):
                return
            self._program.limit(limits := sides[1])

    def _useful(self, values: np.ndarray) -> np.ndarray:
        """Which of these lower bounds leave room for a better cycle."""
        return np.asarray(values * (1 - 1e-9) <= self._cost - self._program.offset - 1 + 1e-3)

    def _round(self, solution: Solution) -> None:
        links = self._graph.rounded(solution.tails, solution.heads, solution.counts)
        if (cost := self._graph.cost_of(links)) < self._cost:
            self._cost = cost
            self._on_cycle(links)

    def _whole(self, value: float) -> int:
        """The least cost that a value of the program allows, with a margin for its rounding errors."""
        return self._program.offset + ceil(value - 1e-3 - 1e-9 * abs(value)) if value < np.inf else self._cost

    def _prove(self, value: float) -> None:
        if (bound := min(self._whole(value), self._cost)) > self._bound:
            self._bound = bound
            self._on_bound(bound)
