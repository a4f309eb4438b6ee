"""Exact decimals. Every number is read as a whole count of millionths, and solvers work on whole ticks."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from math import gcd

MILLION = 1_000_000
TRILLION = MILLION**2


def millionths(number: float) -> int:
    if abs(number) < 1e8:
        return round(number * MILLION)
    # The float product would lose digits.
    return round(Decimal(repr(number)) * MILLION)


def trillionths(size: float) -> int:
    """A chosen size has twelve decimals, since hundreds of batches add up its rounding in one stock."""
    return round(Decimal(repr(size)).scaleb(12))


def from_millionths(count: int) -> float:
    return count / MILLION


def shown(number: float) -> str:
    """Write a number for people: thousands separated, no trailing zeros."""
    return f"{number:,.6f}".rstrip("0").rstrip(".")


@dataclass(frozen=True)
class Clock:
    """Converts between a document's numbers and ticks. One tick is `step` millionths."""

    step: int

    @classmethod
    def dividing(cls, counts: Iterable[int]) -> "Clock":
        """The coarsest clock on which each of these counts of millionths is a whole number of ticks."""
        return cls(gcd(*counts) or MILLION)

    def ticks(self, number: float) -> int:
        return millionths(number) // self.step

    def time(self, ticks: int) -> float:
        return from_millionths(int(ticks) * self.step)
