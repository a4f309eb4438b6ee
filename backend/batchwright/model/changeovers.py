"""Changeover rules worked out into a matrix for each vessel."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from batchwright.model.recipes import Changeover
from batchwright.model.ticks import Clock


class Changeovers:
    """Vessels are numbered units first, then tanks. Matrices are built on demand and shared where rules agree."""

    def __init__(
        self, rules: Sequence[Changeover], units: Sequence[str], tanks: Sequence[str], made: Sequence[str], clock: Clock
    ) -> None:
        vessels = {name: index for index, name in enumerate([*units, *tanks])}
        position: dict[str | None, int | slice] = {name: index for index, name in enumerate(made)}
        position[None] = slice(None)
        self._size = len(made)
        self._rules = [(position[rule.before], position[rule.after], clock.ticks(rule.time)) for rule in rules]
        self._everywhere = [index for index, rule in enumerate(rules) if rule.units is None]
        self._unit_count = len(units)
        self._named: list[list[int]] = [[] for _ in vessels]
        for index, rule in enumerate(rules):
            for name in rule.units or ():
                self._named[vessels[name]].append(index)
        self._shared: dict[tuple[bool, tuple[int, ...]], NDArray[np.int64]] = {}
        self._matrices: dict[int, NDArray[np.int64]] = {}
        self.longest = max((time for _, _, time in self._rules), default=0)

    def __getitem__(self, vessel: int) -> NDArray[np.int64]:
        """The read-only matrix of ticks, indexed [product before, product after]."""
        if vessel not in self._matrices:
            is_unit, named = vessel < self._unit_count, self._named[vessel]
            key = (is_unit, tuple(named))
            if key not in self._shared:
                self._shared[key] = self._matrix(sorted(named + self._everywhere) if is_unit else named)
            self._matrices[vessel] = self._shared[key]
        return self._matrices[vessel]

    def constant(self, vessel: int) -> int | None:
        """The vessel's one changeover time, or None if it depends on the products."""
        matrix = self[vessel]
        if not matrix.size:
            return 0
        return int(matrix[0, 0]) if matrix.strides == (0, 0) else None

    def _matrix(self, applying: list[int]) -> NDArray[np.int64]:
        shape = (self._size, self._size)
        if not applying or not self._size:
            return np.broadcast_to(np.int64(0), shape)
        matrix = np.zeros(shape, np.int64)
        for index in applying:
            before, after, time = self._rules[index]
            matrix[before, after] = time
        if matrix.min() == matrix.max():
            return np.broadcast_to(matrix[0, 0], shape)
        matrix.flags.writeable = False
        return matrix
