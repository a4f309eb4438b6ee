"""The parameters of annealing a priority list."""

from dataclasses import dataclass

from batchwright.solvers.local_search.parameters import Parameters, Share


@dataclass(frozen=True)
class ListParameters(Parameters):
    """Distances are in positions of the list, and times in typical processing times."""

    # The temperature is the cost of delaying the rest of the list by this much, at first and at last.
    first_heat: float = 0.05
    last_heat: float = 0.006
    # That cost is this share of the one at the move's position, and the remainder that at the head of the list.
    # The weights of this many typical batches are added, for a plant in which little is late.
    local_heat_share: Share = 0.9
    base_weights: float = 5
    # The shares of moves that trade two batches' dates, and that change a route. The others change the order.
    trade_share: Share = 0.1
    route_share: Share = 0.15
    # Of those: the share that swaps batches, and the shares of swaps and of shifts that take a campaign along.
    swap_share: Share = 0.4
    group_swap_share: Share = 0.3
    group_share: Share = 0.3
    # The share of shifts that aim for another batch of the product.
    join_share: Share = 0.6
    # How far a batch usually moves, and how far in this share of the moves.
    near: int = 8
    far: int = 40
    far_share: Share = 0.25
    # The share of moves that choose routes afresh, and for up to how many batches after a changed one.
    reroute_share: Share = 0.8
    most_rerouted: int = 4
    # A fresh route weighs the time that it takes up on a unit by this much against its end, with this much noise.
    usage_weight: float = 1.0
    noise: float = 0.6
    # A move is given up no sooner than this many batches after its last change, and only this share of the cost that
    # its lag foretells is believed.
    patience: int = 10
    trust: Share = 0.25
    # The share of the makespan that is replaced by the mean time at which the units are free.
    smoothing: Share = 0.3
    # A thread works on at most this many batches at a time, and times at most this many beyond them.
    longest_section: int = 400
    look_ahead: int = 200
    # A list with fewer batches a thread than this is not cut into sections.
    shortest_section: int = 10
    # A section's changes are dropped if they cost the joined list this many temperatures more than was foreseen.
    surprise: float = 3
    # A breached deadline costs this many typical weights a tick at first, and this much more after each round.
    first_breach_price: float = 2
    breach_price_growth: float = 1.02
    # The work of a thread between two joins, and about how much of it is done in a second.
    work_per_round: int = 150_000
    work_per_second: float = 2e7
