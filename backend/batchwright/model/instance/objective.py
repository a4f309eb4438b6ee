"""An objective as whole numbers: weighted terms, in levels of priority."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from batchwright.model.terms import Term
from batchwright.model.ticks import MILLION


@dataclass(frozen=True)
class Level:
    """A weighted sum of terms. It never exceeds `most`, and 1 of it is worth `worth` millionths of millionths."""

    weights: Mapping[Term, int]
    most: int
    worth: int


@dataclass(frozen=True)
class Objective:
    """A cost packs the levels into one number, the first level highest, so that costs compare level by level."""

    levels: tuple[Level, ...]

    def cost(self, measure: Callable[[Term], int]) -> int:
        """The cost of a schedule whose terms measure this much."""
        cost = 0
        for level in self.levels:
            cost *= level.most + 1
            cost += sum(weight * measure(term) for term, weight in level.weights.items())
        return cost

    def values(self, cost: int) -> list[float]:
        """Each level of a cost, in the document's units."""
        values = []
        for level in reversed(self.levels[1:]):
            cost, part = divmod(cost, level.most + 1)
            values.append(part * level.worth / MILLION**2)
        values.append(cost * self.levels[0].worth / MILLION**2)
        return values[::-1]
