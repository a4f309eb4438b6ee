"""The parameters of annealing the flow shops."""

from dataclasses import dataclass

from batchwright.solvers.local_search.parameters import Parameters, Share


@dataclass(frozen=True)
class HybridParameters(Parameters):
    """Temperatures and softness are shares of a typical processing time."""

    first_heat: float = 0.035
    last_heat: float = 0.004
    # The energy is a soft maximum of the stages' lengths, so that shortening any long one counts.
    first_softness: float = 0.5
    last_softness: float = 0.06
    # A stage's length is this share of its longest unit's, and the remainder of their mean.
    longest_share: Share = 0.3
    # The shares of moves that swap batches between the halves, and that stay within `near` positions.
    crossing_share: Share = 0.3
    near_share: Share = 0.3
    near: int = 5
    # The threads compare their orders so many times, and all go on from the best.
    meetings: int = 40
    # The operations that are dispatched between two looks at the clock, and about how many are in a second.
    work_per_slice: int = 500_000
    work_per_second: float = 5e7


@dataclass(frozen=True)
class LineParameters(Parameters):
    """Distances are in positions of the order."""

    # The temperature is the cost of delaying the rest of the order by this share of a typical processing time.
    first_heat: float = 0.05
    last_heat: float = 0.007
    # The weights of this many typical batches are added to that cost, for a line on which little is late.
    base_weights: float = 6
    # The share of moves that swap two batches. The others shift one.
    swap_share: Share = 0.5
    # A move is given up no sooner than this many batches after its last change, and only this share of the cost that
    # its lag foretells is believed.
    patience: int = 3
    trust: Share = 0.2
    meetings: int = 40
    # The operations that are timed between two looks at the clock, and about how many are in a second.
    work_per_slice: int = 1_000_000
    work_per_second: float = 3e8
