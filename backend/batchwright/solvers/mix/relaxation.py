"""What the program of periods proves and suggests."""

from math import ceil, inf, isfinite
from typing import Any

import numpy as np
from highspy import Highs, HighsModelStatus, HighsSolution

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.mix.periods import Periods, even_breaks
from batchwright.solvers.mix.program import run_highs
from batchwright.solvers.run import Run

# Building and factoring a larger program would hold up a request to stop.
_MOST_ENTRIES = 150_000
_BREACH_PRICE = 1e8


def affordable_periods(instance: MixInstance, wanted: int) -> int:
    flows = sum(len(stock.draws) + len(stock.yields) for stock in instance.stocks)
    entries = 8 * (flows + 2 * len(instance.processes)) + 3 * len(instance.stocks) + 1
    return max(1, min(wanted, instance.horizon, _MOST_ENTRIES // entries))


def even_periods(instance: MixInstance, wanted: int) -> Periods:
    return Periods(instance, even_breaks(instance, affordable_periods(instance, wanted)))


def solved(periods: Periods, run: Run[Any]) -> HighsSolution | None:
    """None if there seems to be no solution, or no time to find one."""
    highs = periods.loaded()
    status = _interior_point(highs, run)
    if status in (HighsModelStatus.kSolveError, HighsModelStatus.kUnknown):
        # A long chain of balances can make the basis singular. A costly way around each row gives it other columns.
        _allow_breaches(highs, _BREACH_PRICE)
        status = _interior_point(highs, run)
    solution = highs.getSolution()
    breached = sum(solution.col_value[len(periods.costs) :]) > 1e-3
    return solution if status == HighsModelStatus.kOptimal and not breached else None


def prove_relaxed_bound(instance: MixInstance, count: int, run: Run[MixSchedule]) -> bool:
    """Bound the cost with about this many periods. Returns False if that proves that there is no schedule."""
    if _too_little_time(instance):
        return False
    periods = even_periods(instance, count)
    solution = solved(periods, run)
    if solution is None:
        return run.over or not _contradictory(periods, run)
    if isfinite(bound := periods.proved_bound(solution.row_dual) * periods.scale):
        run.prove_bound(ceil(bound))
    return True


def contradictory(instance: MixInstance, count: int, run: Run[Any]) -> bool:
    """Whether the relaxation with about this many periods proves that there is no schedule."""
    return _too_little_time(instance) or _contradictory(even_periods(instance, count), run)


def _too_little_time(instance: MixInstance) -> bool:
    return any(activity.fewest > activity.most for activity in instance.processes)


def _contradictory(periods: Periods, run: Run[Any]) -> bool:
    """Finds the least that the rows must be broken by, and checks the prices that show it to be above 0."""
    highs, columns = periods.loaded(), np.arange(len(periods.costs), dtype=np.int32)
    highs.changeColsCost(len(columns), columns, np.zeros(len(columns)))
    _allow_breaches(highs, 1)
    if _interior_point(highs, run) != HighsModelStatus.kOptimal:
        return False
    return periods.proved_bound(highs.getSolution().row_dual, costless=True) > 0


def _allow_breaches(highs: Highs, price: float) -> None:
    rows = np.arange(highs.getNumRow(), dtype=np.int32)
    ones = np.ones(len(rows))
    for sign in (1, -1):
        highs.addCols(len(rows), price * ones, 0 * ones, inf * ones, len(rows), rows, rows, sign * ones)


def _interior_point(highs: Highs, run: Run[Any]) -> HighsModelStatus:
    # The simplex method stalls on long chains of balances, and nothing here needs a vertex.
    highs.setOptionValue("solver", "ipx")
    highs.setOptionValue("run_crossover", "off")
    return run_highs(highs, run)
