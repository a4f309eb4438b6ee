"""The parameters of ruin and recreate."""

from dataclasses import dataclass

from batchwright.solvers.local_search.parameters import Parameters, Share


@dataclass(frozen=True)
class ReinsertionParameters(Parameters):
    """Temperatures and noise are shares of a typical processing time. A width counts places in a vessel's sequence."""

    # A move takes out up to this many batches, which lie within this share of a window of each other.
    most_taken: int = 4
    spread: Share = 0.3
    # The share of moves that carry batches across the schedule, within a section or a small plant and otherwise.
    far_share: Share = 0.1
    whole_plant_far_share: Share = 0.8
    # The places tried on each side for a batch's first stay, and for its later ones.
    first_width: int = 10
    later_width: int = 4
    # The tries for each stay of a batch: in all, and under one choice for its first stay.
    tries: int = 12
    dive: int = 3
    # The same for the first schedule, and how many places deep it goes into each sequence.
    building_tries: int = 20
    building_dive: int = 4
    building_depth: int = 7
    # The noise on the order in which choices are tried, and the share of moves that choose blindly.
    noise: float = 0.2
    blind_share: Share = 0.02
    # Up to this many operations the search aims at the very optimum, and more of its moves are blind.
    tiny_operations: int = 30
    tiny_blind_share: Share = 0.3
    # The first round has this many moves a batch, and each later one this many times those of the last.
    first_round_moves: int = 30
    round_growth: float = 1.5
    # A round of `ample_moves` a batch starts this hot, a shorter one cooler, and each cools by this factor.
    ample_moves: int = 1500
    heat: float = 0.4
    cooling: Share = 0.2
    # The share of moves that should go uphill as a round starts, and its fall. Below that, the heat is boosted.
    uphill_share: Share = 0.035
    uphill_fall: Share = 0.15
    most_boost: float = 10
    # While there is no valid schedule, the heat is this many times what breaching a deadline for a typical time costs,
    # and rounds stay within this many moves a batch.
    breach_heat: float = 1.0
    breach_round_moves: int = 60
    # In a large plant, the share of slices that work on all of it and not on a section.
    whole_plant_share: Share = 0.1
    # How often a round starts from the incumbent. A small plant gains more from looking elsewhere.
    return_share: Share = 0.25
    large_return_share: Share = 0.8
    # The kernels run for this much work at a time, and do about this much in a second.
    work_per_slice: int = 500_000
    work_per_second: float = 3e7
