"""The LP bound of Appendix C in Sanmartí and others (2002): tasks may be split among their units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

# How many times a task is made, and the time that it takes on each of its units.
Demand = tuple[int, Mapping[int, int]]


@dataclass(frozen=True)
class Balance:
    """The LP's least makespan, and its dual price of time on each unit. The prices add up to 1."""

    makespan: float
    prices: dict[int, float]


def balance_load(demands: Sequence[Demand], offsets: Mapping[int, int]) -> Balance | None:
    """Share the demands so that the largest of offset plus load is least. Return None if HiGHS cannot."""
    import highspy

    from batchwright.solvers.highs import new_highs

    row_of = {unit: row for row, unit in enumerate(offsets)}
    scale = max(count * time for count, times in demands for time in times.values())
    lp = new_highs()
    lower = np.array([-highspy.kHighsInf] * len(offsets) + [1.0] * len(demands))
    upper = np.array([-offset / scale for offset in offsets.values()] + [1.0] * len(demands))
    nothing = np.zeros(0, np.int32)
    lp.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))
    units = np.arange(len(offsets), dtype=np.int32)
    lp.addCol(1, -highspy.kHighsInf, highspy.kHighsInf, len(units), units, -np.ones(len(units)))
    shares = [
        (row_of[unit], len(offsets) + row, count * time / scale)
        for row, (count, times) in enumerate(demands)
        for unit, time in times.items()
    ]
    size = len(shares)
    rows = np.array([share[:2] for share in shares], np.int32).ravel()
    values = np.array([(share[2], 1.0) for share in shares]).ravel()
    starts = np.arange(0, 2 * size, 2, dtype=np.int32)
    lp.addCols(size, np.zeros(size), np.zeros(size), np.ones(size), 2 * size, starts, rows, values)
    lp.setOptionValue("time_limit", 0.25)
    lp.run()
    if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    duals = lp.getSolution().row_dual
    return Balance(lp.getObjectiveValue() * scale, {unit: abs(duals[row]) for unit, row in row_of.items()})
