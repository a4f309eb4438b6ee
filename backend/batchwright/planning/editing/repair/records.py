"""What a repair keeps beside the timing graph."""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records

# `duration` is an operation's mean length, and the others are those of `RepairParameters`.
SETTINGS = record(ticks="insertion_effort first_places later_places", reals="duration other_unit other_tank")
# By event. `home` is its time before the move, and `earliest` the floor that the rules give it. An event that `works`
# keeps to its home if it can; any other empties a vessel, and happens as soon as it can. As things stand, it comes no
# sooner than `wished`.
EVENT_HOME = record(ticks="home earliest wished stamp", flags="works starts_operation")
# By stay: its vessel before the move, or NONE. One that is `bound` may have no other.
STAY_HOME = record(indices="vessel", flags="bound")
# One level of the search for a batch's places: how things stood on entering it, and its places listed and tried.
LEVEL = record(ticks="trail_size listed tried", reals="lateness pushed")
# What a stay asks of a vessel: to come from `ready` on, best at `aim`, for `length`, and to stay at least `until`.
# At `level`, there is room for `width` places whose estimates are under the `allowance`.
# With `last`, only the place behind all other stays is looked at.
NEED = record(
    ticks="ready aim length until time level width", reals="allowance caution", indices="stay vessel", flags="last"
)
# A batch to put back. Its places are first looked for `lead` after its home, and in estimating them, a push to
# the next stay counts `caution` times, for all that it pushes in turn.
RUINED = record(ticks="batch lead", reals="caution")


class Repair(NamedTuple):
    """The schedule before the move, and scratch space."""

    settings: Records
    events: Records
    stays: Records
    options: Records
    # By batch, as last assessed.
    damage: Records
    # By level: the places to try, cheapest first, with their estimates; those being tried; and the best so far.
    levels: Records
    places: Records
    estimates: Records
    trying: Records
    best: Records
    # One need, and one placing that nobody reads.
    need: Records
    discarded: Records
