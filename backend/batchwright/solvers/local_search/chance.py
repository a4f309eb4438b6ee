"""Random numbers for kernels: each search has its own stream, in its state."""

from batchwright.solvers.kernels import Records, inner


@inner
def uniform(state: Records) -> float:
    """From 0 up to 1, by the 48-bit linear congruence of POSIX's drand48."""
    state.random = (int(state.random) * 0x5DEECE66D + 11) & (2**48 - 1)
    return float(state.random / 2**48)


@inner
def below(state: Records, count: int) -> int:
    return int(uniform(state) * count)
