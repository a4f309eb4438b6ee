"""Choosing the count to make whole."""

from math import floor, inf

import numpy as np

from batchwright.solvers.lines.pairs.program import Limits, PairProgram, Solution

_TRIALS = 6
_TRIAL_ITERATIONS = 40


class Brancher:
    """Tries both sides of a few arcs, and remembers what each raised the value by for each unit that it moved."""

    def __init__(self, program: PairProgram) -> None:
        self._program = program
        self._rates: dict[int, tuple[float, float]] = {}

    def split(self, solution: Solution, limits: Limits, room: float, careful: bool) -> tuple[Limits, Limits] | None:
        """The limits for the lower side and the upper, or None if all counts are whole. No rise counts above `room`."""
        fractional = np.abs(solution.counts - np.rint(solution.counts)) > 1e-5
        # Whether a pair is used at all decides more than how often it is.
        if (rare := fractional & (solution.counts < 1)).any():
            fractional = rare
        counts = dict(zip(solution.arcs[fractional].tolist(), solution.counts[fractional].tolist(), strict=True))
        if not counts:
            return None
        if not careful:
            arc = max(counts, key=lambda arc: counts[arc] % 1)
            return _sides(limits, arc, counts[arc])
        known = sorted((arc for arc in counts if arc in self._rates), key=lambda arc: -self._score(arc, counts[arc]))
        unknown = sorted(counts.keys() - known, key=lambda arc: abs(counts[arc] % 1 - 0.5))
        tried = (known[: max(_TRIALS // 2, _TRIALS - len(unknown))] + unknown)[:_TRIALS]
        for arc in tried:
            down, up = (
                min(room, self._program.estimate(side, _TRIAL_ITERATIONS) - solution.value)
                for side in _sides(limits, arc, counts[arc])
            )
            self._rates[arc] = down / (counts[arc] % 1), up / (1 - counts[arc] % 1)
            if min(down, up) >= room:
                return _sides(limits, arc, counts[arc])
        arc = max(tried, key=lambda arc: self._score(arc, counts[arc]))
        return _sides(limits, arc, counts[arc])

    def _score(self, arc: int, count: float) -> float:
        down, up = self._rates[arc]
        return max(down * (count % 1), 1e-3) * max(up * (1 - count % 1), 1e-3)


def _sides(limits: Limits, arc: int, count: float) -> tuple[Limits, Limits]:
    least, most = limits.get(arc, (0, inf))
    return limits | {arc: (least, floor(count))}, limits | {arc: (floor(count) + 1, most)}
