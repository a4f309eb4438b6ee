"""The graph that the search works on, as arrays of records. See docs/methods/local-search.md.

A *stay* is an operation's time in a unit, or its output's time in a tank. An *event* is a moment of a batch: entering
or leaving a vessel, a feed, the start of processing after feeds, or the batch's finish. Each event has two nodes. The
even one holds its earliest time (the head). The odd one lies in a mirror image of the graph, in which arcs and time
run backwards, and holds minus its latest time (the tail). So one routine propagates both, and head + tail says by how
much the longest path through the event overshoots the target.
"""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records

NONE = -1
NEVER = -(2**60)
FOREVER = 2**60
# The slots of nodes that lie outside the section being searched.
EARLIER, LATER = -2, 2**31 - 1
# From the node of entering a vessel to the node of leaving it.
LEAVE = 2
NIS, UIS, FIS = range(3)
# A feed order lists its groups in four bits each. A task with more groups takes them as they are listed.
ORDERED_GROUPS = 15
CHOICES_PER_STAY = 32


# `next` and `gap` are the arc to the vessel's next stay; `arc` heads the list of recipe arcs. `slot` is the node's
# place in `order`, or NONE while it is loose. `cause` and `hops` trace what raised it, to find cycles.
NODE = record(ticks="time floor limit gap", indices="next arc slot cause hops calendar finishes", flags="queued")
# Arc 2k + 1 mirrors arc 2k. One that `orders` has no length, yet its source must happen first.
ARC = record(ticks="length", indices="target next", flags="orders")
# What all batches of a product share about a stay. `process` and a link's `feed` count nodes from the stay's `enter`.
# `rest` is the least time from entering to the batch's finish. A tank's `owner` is the stay whose output it takes.
# `cheapest` is the least price of its processing, and a stay that `closes` may be the last to leave.
STEP = record(
    ticks="transfer charge max_wait rest shortest",
    reals="cheapest",
    indices="storage owner enter process first_option last_option first_link last_link first_group groups",
    flags="is_tank is_sink closes",
)
OPTION = record(ticks="time", indices="vessel")
# `supplier` and `taker` count stays from the batch's first.
LINK = record(indices="supplier taker feed group", flags="continuous may_stay")
# The stay ends processing `length` after its `process` node. `in_place` is the supplier whose material it keeps.
STAY = record(
    ticks="time length feed_order",
    indices="step batch product enter vessel before after in_place first_arc kept_vessel kept_rank",
)
# `rank` is the batch's place in the common order, when there is no overtaking.
BATCH = record(
    ticks="due deadline rank earlier_rank",
    reals="weight",
    indices="lot product first_stay last_stay first_node finish next_arc anchor",
    flags="placed was_placed movable started taken",
)
# `matrix` is where its changeovers begin in `changeovers`, or NONE if they all take `changeover`.
VESSEL = record(ticks="changeover matrix", reals="price", indices="first last finger calendar")
# Windows from `first`, which lies before all time, to `last`, which lies after it. `finger` was last looked at.
CALENDAR = record(indices="first last finger")
WINDOW = record(ticks="start end")
# One way to place a stay. `above` and `below` are the ranks between which it leaves the batch.
CHOICE = record(ticks="time feed_order above below", reals="bound key", indices="vessel before in_place")
# What the stay being placed needs of a vessel: not before `ready`, `fill` more than its time, and at least `until`.
# `tail` is what the batch's earlier stays add to a path through its start. `width` places are tried around `pivot`.
NEED = record(ticks="ready fill until tail pivot width", reals="guide")
FRAME = record(ticks="reach spill above below", reals="penalty", indices="count tried trail_size", flags="attached")
TRAIL = record(ticks="time", indices="node")
# A stay of the best schedule.
BEST_STAY = record(ticks="length", indices="vessel rank")
STATE = record(
    ticks=" ".join(
        (
            "products seed work stamp moves uphill missing top_rank finishing taken",
            # Propagation. `reach` is the most that a raised event overshoots the target, and `spill` one out of range.
            "ordered cursor waiting queue_end trail_size target reach spill least_spill latest overdue",
            # Insertion: which slots, and how many places a vessel for a batch's first and later stays. Then the tries
            # a stay: until a way is found, in all, and under one choice for the first stay.
            "first_slot last_slot pivot width later_width patience budget dive",
            "most_taken window first_width effort",
        )
    ),
    reals=" ".join(
        (
            # The energy is `penalty` (lateness) plus reach, spill and waste, each times its rate.
            "penalty waste reach_rate spill_rate waste_rate deadline_rate ceiling threshold",
            # What guides an insertion besides: more rates on reach and waste, noise, and the least weight of lateness.
            "tie_rate thrift jitter lightest",
            "energy accepted_penalty cost best_cost goal temperature",
            # Moves: the shares that go far or choose at random, and how far apart in a window the taken batches lie.
            "typical_time far_share wild_share spread most_thrift noise",
        )
    ),
    # `tracing`: changes go on the trail. `bordered`: a section is open. `guarded`: tails respect deadlines.
    flags="swaps single_campaigns no_overtaking tracing bordered guarded",
)


class Graph(NamedTuple):
    state: Records
    nodes: Records
    arcs: Records
    stays: Records
    batches: Records
    vessels: Records
    calendars: Records
    # Stays in each unit of each product, under single campaigns.
    campaign_sizes: Records
    # The same for every thread:
    steps: Records
    options: Records
    links: Records
    # By feed group: a bit for each group that must be in first.
    group_after: Records
    changeovers: Records
    windows: Records
    batch_of_event: Records
    # Nodes by time as last accepted: the even ones from the front, and their mirrors from the back.
    order: Records
    pending: Records
    queue: Records
    loose: Records
    seen: Records
    trail: Records
    frames: Records
    need: Records
    # CHOICES_PER_STAY for each frame; and the best way to place the batch.
    choices: Records
    chosen: Records
    # The batches that finish in the section being searched.
    finishing: Records
    # The batches that are out; and by stay and by node, what they go back to if the move fails.
    taken: Records
    earlier: Records
    discarded: Records
    accepted_times: Records
    best_times: Records
    best_stays: Records
