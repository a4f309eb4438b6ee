"""A linear program under construction, and its way into HiGHS."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any

import highspy
import numpy as np

from batchwright.solvers.highs import new_highs
from batchwright.solvers.run import Run

Terms = Iterable[tuple[int, float]]
# Far above the relative error of these sums in double precision.
_ROUNDING = 1e-13


class Program:
    """Minimises. Columns and rows are known by the numbers that adding them returns."""

    def __init__(self) -> None:
        # Added to the cost of every solution.
        self.offset = 0.0
        self.costs: list[float] = []
        # The columns that must be whole numbers.
        self.whole: list[int] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.starts = [0]
        self.columns: list[int] = []
        self.values: list[float] = []

    def column(self, lower: float, upper: float, cost: float = 0, *, whole: bool = False) -> int:
        if whole:
            self.whole.append(len(self.costs))
        self.costs.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.costs) - 1

    def row(self, terms: Terms, lower: float = -inf, upper: float = inf) -> int:
        merged: dict[int, float] = {}
        for column, value in terms:
            merged[column] = merged.get(column, 0) + value
        for column, value in merged.items():
            if value:
                self.columns.append(column)
                self.values.append(value)
        self.starts.append(len(self.columns))
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_lower) - 1

    def cost_of(self, values: Sequence[float]) -> float:
        """The cost of a solution."""
        return self.offset + float(np.dot(self.costs, values))

    def contradict(self) -> None:
        """Leave the program with no solution."""
        self.row([(self.column(0, 0), 1)], lower=1)

    def loaded(self, highs: highspy.Highs | None = None) -> highspy.Highs:
        """A silent solver on one thread that holds this program: a new one, unless one is given to use again."""
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(self.costs), len(self.row_lower)
        lp.col_cost_ = np.array(self.costs, float)
        lp.col_lower_, lp.col_upper_ = self.lower, self.upper
        lp.row_lower_, lp.row_upper_ = self.row_lower, self.row_upper
        lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = self.starts, self.columns, self.values
        lp.offset_ = self.offset
        highs = highs or new_highs()
        highs.passModel(lp)
        if self.whole:
            kinds = np.full(len(self.whole), highspy.HighsVarType.kInteger.value, np.uint8)
            highs.changeColsIntegrality(len(kinds), np.array(self.whole, np.int32), kinds)
        return highs

    def proved_bound(self, prices: Sequence[float], *, costless: bool = False) -> float:
        """A bound on the cost from any prices of the rows, however rough: weak duality, less the rounding error.

        With `costless`, the costs count as 0, so that a bound above 0 shows the rows to be contradictory.
        """
        row_lower, row_upper, dual = np.array(self.row_lower), np.array(self.row_upper), np.array(prices)
        sides = np.where(dual > 0, row_lower, row_upper)
        dual, sides = (np.where(np.isfinite(sides), each, 0) for each in (dual, sides))
        costs = np.array(self.costs) * (not costless)
        charges = np.repeat(dual, np.diff(self.starts)) * self.values
        reduced = costs - np.bincount(self.columns, charges, len(costs))
        at_best = np.where(reduced > 0, self.lower, self.upper)
        size = (abs(costs) + np.bincount(self.columns, abs(charges), len(costs))) @ np.maximum(
            np.abs(self.lower), np.abs(self.upper)
        )
        return float(dual @ sides + reduced @ at_best - _ROUNDING * (size + abs(dual) @ abs(sides)))


def run_highs(highs: highspy.Highs, run: Run[Any]) -> highspy.HighsModelStatus:
    """Solve until the run is over."""

    def look(event: Any) -> None:
        event.interrupt(run.over)

    hooks = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt)
    for hook in hooks:
        hook.subscribe(look)
    highs.setOptionValue("time_limit", highs.getRunTime() + run.seconds_left)
    highs.run()
    for hook in hooks:
        hook.unsubscribe(look)
    return highs.getModelStatus()
