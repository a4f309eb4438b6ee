"""A task that follows its own feed on one unit: the material stays where it is, or else is seen to leave."""

from batchwright.compiled.kernels import Records, inlined
from batchwright.timing.records import LEAVE
from batchwright.timing.rules.arcs import require, tie
from batchwright.timing.rules.reasons import Precedence


@inlined
def keep_in_place(arcs: Records, batch: Records, supplier: Records, feed: int) -> None:
    """The supplier has the unit until the taker starts."""
    tie(arcs, batch, feed, supplier.enter + LEAVE, Precedence.IN_PLACE.value)


@inlined
def require_absence(
    arcs: Records, batch: Records, link: Records, supplier: Records, taker: Records, transfer: int
) -> None:
    """Material that came back at the instant it left would count as having stayed in place, so it is away a tick.

    That matters only where staying would shorten the taker's filling. With feeds, processing may begin at any time.
    """
    if supplier.vessel == taker.vessel and transfer and not link.feed:
        require(arcs, batch, supplier.enter + LEAVE, taker.enter, 1, Precedence.RETURN.value)
