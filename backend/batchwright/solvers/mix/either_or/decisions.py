"""The batches that could be made, and the decisions that can be taken about them."""

from itertools import accumulate, pairwise
from typing import NamedTuple

from batchwright.model.instance.mix import MixInstance
from batchwright.solvers.mix.rules import least_spacings

# The number of time 0, which is treated like a batch that starts then.
ORIGIN = 0


class AtLeast(NamedTuple):
    process: int
    batches: int


class AtMost(NamedTuple):
    process: int
    batches: int


class Before(NamedTuple):
    """Both are made, and the second starts at least `lag` after the first starts. The lag may be negative."""

    first: int
    second: int
    lag: int

    def negated(self) -> "Before":
        return Before(self.second, self.first, 1 - self.lag)


# Named tuples of equal fields compare equal, so decisions are told apart by their type and never by equality.
Decision = AtLeast | AtMost | Before
# Decisions that are taken together.
Alternative = tuple[Decision, ...]
# Every schedule agrees with at least one of these.
Choice = list[Alternative]


class Candidates:
    """Numbers the possible batches from 1. Those of a process are made in the order of their numbers."""

    def __init__(self, instance: MixInstance) -> None:
        self.instance = instance
        bounds = list(accumulate((activity.most for activity in instance.processes), initial=1))
        self.size = bounds[-1]
        # By process: the numbers of its batches.
        self.of = [range(first, last) for first, last in pairwise(bounds)]
        self.process = {batch: process for process, batches in enumerate(self.of) for batch in batches}
        self.least: dict[tuple[int, int], int] = {}
        for unit in range(len(instance.units)):
            self.least |= least_spacings(instance, unit)

    def count_with(self, batch: int) -> AtLeast:
        """The decision to make a batch."""
        process = self.process[batch]
        return AtLeast(process, batch - self.of[process].start + 1)

    def in_order(self, first: int, second: int) -> Before:
        """For two batches on one unit, neighbours or not."""
        return Before(first, second, self.least[self.process[first], self.process[second]])
