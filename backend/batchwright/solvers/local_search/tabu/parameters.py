"""The parameters of tabu search."""

from dataclasses import dataclass

from batchwright.solvers.local_search.parameters import Parameters, Share


@dataclass(frozen=True)
class TabuParameters(Parameters):
    """The search goes in legs, each of which starts a few random moves away from a good schedule."""

    # Undoing a move is tabu for this many steps, and for one more with each batch a unit, up to so many more.
    least_tenure: int = 4
    most_added_tenure: int = 10
    # A leg ends after this many moves without a better makespan, and the next begins with up to this many at random.
    patience: int = 5000
    most_kicks: int = 20
    # The next leg starts from this one's best if that is within about this share of where it began.
    slack: Share = 0.003
    # The weight of another unit's price against a move's makespan.
    usage_weight: float = 1
    # The kernel runs for this much work at a time, and does about this much in a second.
    work_per_slice: int = 1_000_000
    work_per_second: float = 6e7
