"""The linear program over pair counts, on some of the arcs. An arc is numbered `tail * size + head`."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from batchwright.model.instance import Ints
from batchwright.solvers.highs import new_highs
from batchwright.solvers.lines.pairs.graph import PairGraph

# For some arcs, the least and the most that their counts may be.
Limits = dict[int, tuple[float, float]]

_STATUS = highspy.HighsModelStatus
_ITERATIONS_AT_A_TIME = 500
_OPTIONS: dict[str, Any] = {
    "presolve": "off",
    "solver": "simplex",
    "simplex_dual_edge_weight_strategy": 1,
}


class Stopped(Exception):
    """The run is over."""


class Solution(NamedTuple):
    """The arcs in use, with their counts."""

    value: float
    arcs: Ints
    tails: Ints
    heads: Ints
    counts: np.ndarray


class PairProgram:
    """Rows: each node is left, and entered, as often as it is visited; and each cut's set is left at least once.

    Values are counted from `offset`, which takes the bulk of the cost in exact arithmetic.
    """

    def __init__(self, graph: PairGraph, over: Callable[[], bool]) -> None:
        self._over = over
        self._visits = graph.visits
        self._size = graph.size
        self._cost = graph.cost.copy()
        self.offset = graph.fixed
        self.arcs: Ints = np.zeros(0, np.int64)
        self._cuts = np.zeros((0, self._size), bool)
        self._limited: Ints = np.zeros(0, np.int32)
        self._highs: Any = new_highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        visits = np.tile(graph.visits, 2).astype(float)
        self._highs.addRows(len(visits), visits, visits, *_sparse(np.zeros((len(visits), 0), bool)))
        # A node that is visited once cannot follow itself.
        self._barred = np.flatnonzero(graph.visits == 1)

    def rebase(self, leaving: Ints, entering: Ints) -> None:
        """Move a price for leaving and for entering each node into the offset: every cycle pays these alike."""
        self._cost -= leaving[:, None] + entering
        prices = (leaving + entering).tolist()
        self.offset += sum(price * visits for price, visits in zip(prices, self._visits.tolist(), strict=True))
        columns = np.arange(len(self.arcs), dtype=np.int32)
        self._highs.changeColsCost(len(columns), columns, self._cost.flat[self.arcs].astype(float))

    def node_prices(self) -> tuple[Ints, Ints]:
        duals = np.rint(self._highs.getSolution().row_dual).astype(np.int64)
        return duals[: self._size], duals[self._size : 2 * self._size]

    def reduced_costs(self) -> np.ndarray:
        """Of every arc, by tail and head, at the last solution."""
        size = self._size
        reduced = self._cost.astype(float)
        if len(self.arcs):
            duals = np.array(self._highs.getSolution().row_dual)
            reduced -= duals[:size, None] + duals[size : 2 * size]
            binding = np.flatnonzero(duals[2 * size :])
            inside = self._cuts[binding].astype(float)
            reduced -= (inside.T * duals[2 * size + binding]) @ (1 - inside)
        reduced[self._barred, self._barred] = np.inf
        return reduced

    def add_arcs(self, arcs: Ints) -> None:
        arcs = np.setdiff1d(arcs, np.append(self.arcs, self._barred * (self._size + 1)))
        tails, heads = np.divmod(arcs, self._size)
        crossing, cuts = np.nonzero((self._cuts[:, tails] & ~self._cuts[:, heads]).T)
        columns = np.concatenate([np.arange(len(arcs)), np.arange(len(arcs)), crossing])
        rows = np.concatenate([tails, self._size + heads, 2 * self._size + cuts])
        order = np.argsort(columns, kind="stable")
        costs = self._cost.flat[arcs].astype(float)
        none = np.zeros(len(arcs))
        self._highs.addCols(len(arcs), costs, none, none + np.inf, *_packed(len(arcs), columns[order], rows[order]))
        self.arcs = np.append(self.arcs, arcs)

    def drop_arcs(self, unwanted: np.ndarray) -> None:
        """Drop those of the marked columns that the last solution can spare without losing its basis."""
        columns = np.flatnonzero(unwanted & (np.array(self._highs.getSolution().col_dual) > 1e-6))
        self.limit({})
        self._highs.deleteCols(len(columns), columns.astype(np.int32))
        self.arcs = np.delete(self.arcs, columns)

    def add_cuts(self, sets: list[list[int]]) -> None:
        inside = np.zeros((len(sets), self._size), bool)
        for row, nodes in zip(inside, sets, strict=True):
            row[nodes] = True
        # A set and the rest give the same cut.
        inside = np.unique(inside ^ inside[:, :1], axis=0)
        tails, heads = np.divmod(self.arcs, self._size)
        once = np.ones(len(inside))
        self._highs.addRows(len(inside), once, once * np.inf, *_sparse(inside[:, tails] & ~inside[:, heads]))
        self._cuts = np.vstack([self._cuts, inside])

    def drop_slack_cuts(self) -> None:
        slack = np.flatnonzero(np.array(self._highs.getSolution().row_value[2 * self._size :]) > 1.1)
        self._highs.deleteRows(len(slack), (2 * self._size + slack).astype(np.int32))
        self._cuts = np.delete(self._cuts, slack, axis=0)

    def limit(self, limits: Limits) -> None:
        """Replace the earlier limits. One on an arc that was dropped is left out, which only relaxes the program."""
        limited = np.flatnonzero(np.isin(self.arcs, list(limits), kind="table")) if limits else self._limited[:0]
        columns = np.union1d(self._limited, limited).astype(np.int32)
        bounds = np.array([limits.get(arc, (0, np.inf)) for arc in self.arcs[columns].tolist()]).reshape(-1, 2)
        self._highs.changeColsBounds(len(columns), columns, bounds[:, 0].copy(), bounds[:, 1].copy())
        self._limited = limited

    def solve(self) -> Solution | None:
        """None if the limits cannot be met. Raises `Stopped` when the run is over."""
        while (status := self._iterate(_ITERATIONS_AT_A_TIME)) == _STATUS.kIterationLimit:
            pass
        if status == _STATUS.kInfeasible:
            return None
        if status != _STATUS.kOptimal:
            # Numerical trouble proves nothing, so the search ends with what it has.
            raise Stopped
        counts = np.array(self._highs.getSolution().col_value)
        used = np.flatnonzero(counts > 1e-7)
        tails, heads = np.divmod(self.arcs[used], self._size)
        return Solution(self._highs.getObjectiveValue(), self.arcs[used], tails, heads, counts[used])

    def estimate(self, limits: Limits, iterations: int) -> float:
        """Roughly the value under other limits: a guide, and no proof."""
        self.limit(limits)
        return np.inf if self._iterate(iterations) == _STATUS.kInfeasible else float(self._highs.getObjectiveValue())

    def _iterate(self, iterations: int) -> Any:
        if self._over():
            raise Stopped
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        self._highs.run()
        return self._highs.getModelStatus()


def _sparse(ones: np.ndarray) -> tuple[Any, ...]:
    return _packed(len(ones), *np.nonzero(ones))


def _packed(count: int, owners: Ints, indices: Ints) -> tuple[Any, ...]:
    """Rows or columns of ones as HiGHS takes them, from entries sorted by the one that owns them."""
    starts = np.searchsorted(owners, np.arange(count))
    return len(indices), starts.astype(np.int32), indices.astype(np.int32), np.ones(len(indices))
