"""The linear program of start times.

Each possible batch has a start and a share that is made. One that is not made starts at the horizon, where it adds no
holding cost. A partial solution only changes bounds and adds rows, so the dual simplex goes on from its last basis.
"""

from math import ceil, inf
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus

from batchwright.model.instance.mix import Stock
from batchwright.solvers.mix.either_or.decisions import Candidates
from batchwright.solvers.mix.either_or.partial import Partial, balances
from batchwright.solvers.mix.program import Program
from batchwright.solvers.mix.sizes import dearest_batch, largest_batch

_LARGEST_COST = 10**6


class Relaxed(NamedTuple):
    """`made` and `starts` are by batch. No completion of the partial solution costs less than `bound`."""

    bound: int
    made: list[float]
    starts: list[float]


class StartTimes:
    """Column `b` is the time from batch b's start to the horizon, and column `size + b` its share."""

    def __init__(self, candidates: Candidates) -> None:
        self._candidates, self._size = candidates, candidates.size
        instance = candidates.instance
        self._horizon, self._scale = instance.horizon, max(1, dearest_batch(instance) / _LARGEST_COST)
        self._program = program = Program()
        activities = [instance.processes[process] for process in candidates.process.values()]
        program.column(self._horizon, self._horizon)
        for activity in activities:
            program.column(0, self._horizon, -activity.slope / self._scale)
        program.column(1, 1)
        for activity in activities:
            program.column(0, 1, (activity.fixed + activity.slope * self._horizon) / self._scale)
        for process in range(len(instance.processes)):
            self._add_batches(process)
        for weights, limit in balances(candidates):
            size = max([1, *map(abs, weights.values())])
            terms = ((self._size + b, weight / size) for p, weight in weights.items() for b in candidates.of[p])
            program.row(terms, upper=limit / size)
        for stock in instance.stocks:
            self._add_mean_level(stock)
        self._highs = program.loaded()
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("solver", "simplex")
        self._shares = np.arange(self._size + 1, 2 * self._size, dtype=np.int32)
        self._counts = np.array([candidates.count_with(batch) for batch in candidates.process], int).reshape(-1, 2)
        # By pair of batches: its row, and the lag that the row now demands.
        self._rows: dict[tuple[int, int], int] = {}
        self._lags: dict[tuple[int, int], int] = {}

    def solve(self, partial: Partial) -> Relaxed | None:
        """None if it is infeasible."""
        highs, (processes, counts) = self._highs, self._counts.T
        lower, upper = ((np.array(limit, int)[processes] >= counts) * 1.0 for limit in (partial.fewest, partial.most))
        highs.changeColsBounds(len(self._shares), self._shares, lower, upper)
        self._demand(partial.lags)
        highs.run()
        if highs.getModelStatus() not in (HighsModelStatus.kOptimal, HighsModelStatus.kInfeasible):
            highs.clearSolver()
            highs.run()
        if (status := highs.getModelStatus()) == HighsModelStatus.kInfeasible:
            return None
        if status != HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS could not solve the program of start times: {highs.modelStatusToString(status)}")
        cost, values = highs.getObjectiveValue(), highs.getSolution().col_value
        bound = ceil((cost - 1e-7 - 1e-13 * abs(cost)) * self._scale - 0.01)
        return Relaxed(bound, values[self._size :], [self._horizon - left for left in values[: self._size]])

    def _demand(self, lags: dict[tuple[int, int], int]) -> None:
        highs = self._highs
        if len(self._rows) > len(lags) + 2 * self._size:
            # Idle rows slow every pivot.
            rows = np.array(list(self._rows.values()), np.int32)
            highs.deleteRows(len(rows), rows)
            self._rows, self._lags = {}, {}
        for pair in self._lags.keys() - lags.keys():
            highs.changeRowBounds(self._rows[pair], -inf, inf)
        for pair, lag in lags.items() - self._lags.items():
            if pair in self._rows:
                highs.changeRowBounds(self._rows[pair], lag, inf)
            else:
                self._rows[pair] = highs.getNumRow()
                highs.addRow(lag, inf, 2, np.array(pair, np.int32), np.array([1.0, -1.0]))
        self._lags = lags

    def _add_batches(self, process: int) -> None:
        program, size, batches = self._program, self._size, self._candidates.of[process]
        duration, spacing = (
            self._candidates.instance.processes[process].duration,
            self._candidates.least[process, process],
        )
        for rank, batch in enumerate(batches):
            program.row([(batch, 1), (size + batch, rank * spacing - self._horizon)], upper=0)
            if batch + 1 in batches:
                program.row([(size + batch, 1), (size + batch + 1, -1)], 0)
                program.row(
                    [(batch, 1), (batch + 1, -1), (size + batch, -duration), (size + batch + 1, duration - spacing)], 0
                )
            else:
                program.row([(batch, 1), (size + batch, -duration)], 0)

    def _add_mean_level(self, stock: Stock) -> None:
        """Until feeds are decided a stock may dip below 0, but its mean over the horizon may not."""
        candidates, size = self._candidates, largest_batch(stock)
        terms = [(batch, amount / size) for p, amount in stock.net.items() for batch in candidates.of[p]]
        for process, amount in stock.yields.items():
            duration = candidates.instance.processes[process].duration
            terms += [(self._size + batch, -duration * amount / size) for batch in candidates.of[process]]
        self._program.row(terms, -sum(amount * (self._horizon - time) for time, amount in stock.given.items()) / size)
