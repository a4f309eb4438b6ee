"""The material balance of one state, as rows of a linear program."""

from collections import defaultdict
from math import inf

from batchwright.solvers.mix.program import Program

# Amounts that are already settled may be out by their rounding.
_ROUNDING = 1e-6


class Balance:
    """Collects what moves a stock at each time, and then keeps the stock within limits."""

    def __init__(self) -> None:
        self._terms: dict[int, list[tuple[int, float]]] = defaultdict(list)
        self._given: dict[int, float] = defaultdict(float)

    def add(self, time: int, column: int | None, amount: float) -> None:
        """The stock rises by `amount` times the column, or just by `amount` if there is no column."""
        if column is None:
            self._given[time] += amount
        else:
            self._terms[time].append((column, amount))

    def limit(self, program: Program, lower: float, upper: float, final: tuple[float, float] = (-inf, inf)) -> None:
        """There is a column for the stock at each time at which another column moves it."""
        level = program.column(0, 0)
        # What has been given since the time of that column.
        offset = 0.0
        for time in sorted({0, *self._terms, *self._given}):
            offset += self._given.get(time, 0)
            if terms := self._terms.get(time):
                following = program.column(lower, upper)
                program.row([(level, 1), (following, -1), *terms], -offset, -offset)
                level = following
                offset = 0.0
            else:
                _narrow(program, level, lower - offset, upper - offset)
        _narrow(program, level, final[0] - offset, final[1] - offset)


def _narrow(program: Program, column: int, lower: float, upper: float) -> None:
    if lower > program.upper[column] + _ROUNDING or upper < program.lower[column] - _ROUNDING or lower > upper:
        program.contradict()
        return
    program.lower[column] = min(max(program.lower[column], lower), program.upper[column])
    program.upper[column] = max(min(program.upper[column], upper), program.lower[column])
