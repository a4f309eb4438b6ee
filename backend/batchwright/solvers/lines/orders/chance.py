"""Random numbers that follow from a seed alone."""

import numpy as np

from batchwright.compiled.kernels import Records, inner


@inner
def bits(marks: Records) -> int:
    """63 random bits, by Vigna's xorshift64*."""
    state = marks.chance
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    marks.chance = state
    return np.int64((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(1))  # type: ignore[return-value]


@inner
def below(marks: Records, count: int) -> int:
    return ((bits(marks) >> 32) * count) >> 31


@inner
def fraction(marks: Records) -> float:
    return bits(marks) / 2.0**63
