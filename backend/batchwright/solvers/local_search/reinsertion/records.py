"""What the search keeps beside the graph, as arrays of records."""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records

# The slots of nodes that lie before and after the section being searched.
EARLIER = -2
LATER = 2**31 - 1
CHOICES_PER_STAY = 32

# One way to place a stay: a `timing.records.PLACING` with a `bound` on its score, and the `key` by which it is tried.
# `above` and `below` are the ranks in the common order between which it leaves the batch.
CHOICE = record(ticks="time feed_order above below", reals="bound key", indices="vessel before in_place")
# What the stay being placed needs of a vessel: not before `ready`, `filling` more than its time, and at least `until`.
# `tail` is what the batch's earlier stays add to a path through its start. `width` places are tried around `pivot`.
# `score` is that of the placing so far.
NEED = record(ticks="ready filling until tail pivot width", reals="score")
# One level of the branch and bound, with what backtracking restores.
FRAME = record(ticks="overshoot outer_overshoot above below", reals="lateness", indices="count tried trail_size")
# By batch: whether the move has `taken` it, how it stood before, and the slot near which it goes back.
REMOVAL = record(ticks="earlier_rank", indices="anchor", flags="taken was_placed")

# What Python sets for the kernels. `parameters.py` explains the values.
SETTINGS = record(
    ticks="window most_taken first_width later_width tries dive least_outer_overshoot",
    reals=" ".join(
        (
            "goal temperature typical_time far_share blind_share spread noise most_usage_guidance",
            # The energy is the graph's lateness, plus its overshoots and its usage at these prices.
            "outer_price usage_price",
            # These only guide an insertion: further prices on the overshoot, and on pushing a batch that is on time.
            "overshoot_guidance push_guidance",
        )
    ),
    # Whether tails keep to deadlines.
    flags="guards_deadlines",
)
# How the batch being inserted is searched for.
INSERTION = record(
    # Which slots, around which time, and how many places a vessel for its first stay. Then the tries a stay: until
    # a way is found, in all, and under one choice for the first stay.
    ticks="first_slot last_slot pivot width patience budget dive",
    # No placing may cost more than the threshold. The others only guide.
    reals="threshold jitter usage_guidance",
)
PROGRESS = record(
    # `missing` batches have found no place, `taken` ones are out, and `finishing` ones finish in the open section.
    # `latest` is the last finish, and `overdue` counts the breached deadlines.
    ticks="seed moves uphill missing taken finishing top_rank latest overdue",
    reals="energy accepted_lateness cost best_cost",
    flags="in_section",
)


class Workspace(NamedTuple):
    """One thread's settings, scratch space and best schedule."""

    settings: Records
    insertion: Records
    progress: Records
    # These are the same for every thread.
    options: Records
    group_after: Records
    batch_of_event: Records
    # The branch and bound: CHOICES_PER_STAY for each frame, and the best way to place the batch.
    frames: Records
    need: Records
    choices: Records
    chosen: Records
    # The batches that finish in the open section.
    finishing: Records
    # The batches that are out; and by batch, stay and node, what they go back to if the move fails.
    taken: Records
    removals: Records
    earlier: Records
    accepted_times: Records
    loose: Records
    # By event, and by stay.
    best_times: Records
    best_vessels: Records
    best_lengths: Records
    best_ranks: Records
