"""Waiting: an output is taken no sooner than it is made, and no later than its `max_wait` allows."""

from batchwright.compiled.kernels import Records, inlined
from batchwright.timing.records import NONE
from batchwright.timing.rules.arcs import require
from batchwright.timing.rules.reasons import Precedence


@inlined
def take_in_time(arcs: Records, batch: Records, supplier: Records, made: Records, feed: int) -> None:
    """`made` is the supplier's step."""
    processing = supplier.enter + made.process
    require(arcs, batch, processing, feed, supplier.length, Precedence.FEED.value)
    if made.max_wait != NONE:
        require(arcs, batch, feed, processing, -supplier.length - made.max_wait, Precedence.WAITING_LIMIT.value)
