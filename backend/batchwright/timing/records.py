"""A problem and its decisions as arrays of records, which is how kernels take them.

A *stay* is an operation's time in a unit, or its output's time in a tank. An *event* is a moment of a batch: entering
or leaving a vessel, a feed, the start of processing after feeds, or the batch's finish. Each event has two *nodes*:
the even one holds its earliest time, and the odd one after it is its mirror, which holds minus its latest time.
"""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records

NONE = -1
LONG_AGO = -(2**60)
FOREVER = 2**60
# No event may be later than this. One that finds its unit never open again is put off to FOREVER.
END_OF_TIME = FOREVER // 4

# Distances in nodes: to an event's mirror, to the next event, and from entering a vessel to leaving it and to a feed.
MIRROR = 1
EVENT = 2
LEAVE = EVENT
FIRST_FEED = 2 * EVENT

NIS, UIS, FIS = range(3)
# A stay's `past` is NONE until it has begun. It is superseded if its vessel has an opening, which comes after it.
BEGUN, SUPERSEDED = range(2)

# What all batches of a product share about one of their stays.
STEP = record(
    # `rest` is the least time from entering to the batch's finish, and `shortest` the least time of processing.
    # `emptying` is the part of the `transfer` that the supplier's unit has still to spend.
    ticks="transfer emptying charge max_wait rest shortest",
    # The least that its processing can cost, at the vessels' prices.
    reals="cheapest",
    # A tank's `owner` is the stay whose output it takes. `enter` counts nodes from the batch's first, and `process`
    # from `enter`. Options, links and feed groups are ranges in their own arrays.
    indices="storage owner enter process first_option last_option first_link last_link first_group groups",
    # A sink feeds nothing. A stay that `closes` may be the last of its batch to leave.
    flags="is_tank is_sink closes",
)
# A vessel that a step may use, with the time of processing there.
OPTION = record(ticks="time", indices="vessel")
# A flow of material. `supplier` and `taker` count stays from the batch's first, and `feed` nodes from the taker's
# entering. A unit's step lists the links into it, and a tank's step those out of its owner.
LINK = record(indices="supplier taker feed group", flags="continuous may_stay")
# A vessel's changeovers begin at `matrix`, or all take `changeover` if that is NONE. A tick of its time costs `price`.
# `first` and `last` are the ends of its sequence, and `finger` is the stay that a search last looked at.
# It opens at `emptied`, after `last_product` or NONE.
VESSEL = record(ticks="changeover matrix emptied", reals="price", indices="first last finger calendar last_product")
# The closed windows from `first`, which lies before all time, to `last`, after it. `finger` was last looked at.
CALENDAR = record(indices="first last finger")
WINDOW = record(ticks="start end")

# The decisions about one stay: its vessel or NONE, the stay `before` it there, and its `time` of processing.
# `in_place` is the supplier whose material it keeps, and `feed_order` the order of its feed groups.
PLACING = record(ticks="time feed_order", indices="vessel before in_place")
# A stay ends processing `length` after its `process` node. If rescheduling keeps it, it has a `kept_vessel`, and a
# `kept_rank` among all kept stays by vessel and time. It enters no sooner than `floor`, in any vessel.
STAY = record(
    ticks="time length feed_order floor",
    indices="step batch product enter vessel before after in_place first_arc kept_vessel kept_rank past",
)
# `finish` is a node. `rank` is the batch's place in the common order, where there is no overtaking.
# A batch has `started` if rescheduling keeps any of it, and is `movable` unless all of it has been released.
BATCH = record(
    ticks="release due deadline rank",
    reals="weight",
    indices="lot product recipe first_stay last_stay first_node finish next_arc",
    flags="placed movable started",
)
# The target comes at least `length` after the source, for a `reason`. If the arc `orders`, it has no length, and yet
# the source must happen first.
ARC = record(ticks="length", indices="source target reason", flags="orders")


class Routes(NamedTuple):
    """What the rules read and write: recipes as steps and links, the batches' stays, and each batch's stack of arcs."""

    steps: Records
    links: Records
    stays: Records
    arcs: Records
