"""A priority list with the checkpoints from which the builder resumes, as arrays of records."""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records

# By position: the batch's `finish`, what its lateness costs, and what a tick's delay from here on would cost.
OUTCOME = record(ticks="finish", reals="lateness delay_cost")
# What Python sets for the kernels. `parameters.py` explains the values.
SETTINGS = record(
    # Moves change the positions from `first` to before `last`, and are timed until before `horizon`.
    ticks="units now first last horizon near far patience most_rerouted",
    reals=" ".join(
        (
            "unit_share goal makespan_price breach_price typical_time heat base_delay_cost local_heat_share",
            "trust far_share reroute_share usage_weight noise smoothing",
            "trade_share route_share swap_share group_swap_share join_share group_share",
        )
    ),
)
# `energy` is the list's lateness and its priced makespan. `overdue` counts the breached deadlines.
PROGRESS = record(ticks="work moves overdue", reals="lateness energy best_cost")
# The move being tried changes the positions from `low` to before `high`.
MOVE = record(ticks="low high")


class PriorityList(NamedTuple):
    """One thread's list. The occupancy at a position is that before its batch."""

    settings: Records
    progress: Records
    move: Records
    batches: Records
    entries: Records
    outcomes: Records
    occupancies: Records
    # The same for the move being tried, and by position whether the move chooses that route afresh.
    trial_entries: Records
    trial_outcomes: Records
    trial_occupancies: Records
    rerouted: Records
    best_entries: Records
    # Scratch space, by stay.
    ends: Records
