"""Changeover rules worked out into a matrix for each vessel."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from batchwright.model.recipes import Changeover
from batchwright.model.ticks import Clock

_CELLS_BUILT_UNASKED = 16_000_000


class Changeovers:
    """Vessels are numbered units first, then tanks. Matrices are built on demand and shared where rules agree."""

    def __init__(
        self, rules: Sequence[Changeover], units: Sequence[str], tanks: Sequence[str], made: Sequence[str], clock: Clock
    ) -> None:
        vessels = {name: index for index, name in enumerate([*units, *tanks])}
        position: dict[str | None, int | None] = {name: index for index, name in enumerate(made)}
        position[None] = None
        self._size = len(made)
        self._rules = [(position[rule.before], position[rule.after], clock.ticks(rule.time)) for rule in rules]
        # Of rules that match the same, only the last counts. Each could cost a whole matrix.
        last = {(rule.before, rule.after, rule.units is None, *(rule.units or ())): at for at, rule in enumerate(rules)}
        counting = sorted(last.values())
        self._everywhere = [index for index in counting if rules[index].units is None]
        self._unit_count = len(units)
        self._named: list[list[int]] = [[] for _ in vessels]
        for index in counting:
            for name in rules[index].units or ():
                self._named[vessels[name]].append(index)
        self._shared: dict[tuple[bool, tuple[int, ...]], NDArray[np.int64]] = {}
        self._matrices: dict[int, NDArray[np.int64]] = {}
        self.longest = max((time for _, _, time in self._rules), default=0)

    def __getitem__(self, vessel: int) -> NDArray[np.int64]:
        """The read-only matrix of ticks, indexed [product before, product after]."""
        if vessel not in self._matrices:
            key = self._key(vessel)
            if key not in self._shared:
                self._shared[key] = self._matrix(vessel)
            self._matrices[vessel] = self._shared[key]
        return self._matrices[vessel]

    def among(self, vessel: int, products: Sequence[int]) -> NDArray[np.int64]:
        """The part of the vessel's matrix for these different products, in their order."""
        if self._affords_matrix(vessel):
            return self[vessel][np.ix_(products, products)]
        place: dict[int | None, int | slice] = {product: at for at, product in enumerate(products)}
        place[None] = slice(None)
        part = np.zeros((len(products), len(products)), np.int64)
        for before, after, time in self._applying(vessel):
            if before in place and after in place:
                part[place[before], place[after]] = time
        return part

    def constant(self, vessel: int) -> int | None:
        """The vessel's one changeover time, or None if it depends on the products."""
        if not self._size:
            return 0
        if self._affords_matrix(vessel):
            matrix = self[vessel]
            return int(matrix[0, 0]) if matrix.strides == (0, 0) else None
        named = {product for rule in self._applying(vessel) for product in rule[:2] if product is not None}
        # One product stands for all that no rule names.
        others = islice((product for product in range(self._size) if product not in named), 1)
        part = self.among(vessel, [*named, *others])
        return int(part[0, 0]) if part.min() == part.max() else None

    def _affords_matrix(self, vessel: int) -> bool:
        """Asking which methods fit must not build a matrix for each of thousands of vessels."""
        if vessel in self._matrices or (len(self._shared) + 1) * self._size**2 <= _CELLS_BUILT_UNASKED:
            return True
        return self._key(vessel) in self._shared

    def _key(self, vessel: int) -> tuple[bool, tuple[int, ...]]:
        return vessel < self._unit_count, tuple(self._named[vessel])

    def _applying(self, vessel: int) -> list[tuple[int | None, int | None, int]]:
        named = self._named[vessel]
        indices = sorted(named + self._everywhere) if vessel < self._unit_count else named
        return [self._rules[index] for index in indices]

    def _matrix(self, vessel: int) -> NDArray[np.int64]:
        shape = (self._size, self._size)
        applying = self._applying(vessel)
        if not applying or not self._size:
            return np.broadcast_to(np.int64(0), shape)
        matrix = np.zeros(shape, np.int64)
        everything = slice(None)
        for before, after, time in applying:
            matrix[everything if before is None else before, everything if after is None else after] = time
        if matrix.min() == matrix.max():
            return np.broadcast_to(matrix[0, 0], shape)
        matrix.flags.writeable = False
        return matrix
