"""Feed precedence: a unit takes one group of feeds at a time, and processes once all are in."""

from batchwright.compiled.kernels import Records, inner
from batchwright.timing.records import EVENT, FIRST_FEED, Routes
from batchwright.timing.rules.arcs import require, tie
from batchwright.timing.rules.reasons import Precedence

# A feed order lists its groups in so many bits each. A task with more groups than fit takes them as they are listed.
GROUP_BITS = 4
ORDERED_GROUPS = 15


@inner
def group_at(feed_order: int, groups: int, turn: int) -> int:
    """The group that goes in at this turn. The turn after the last stands for the processing."""
    if turn < groups <= ORDERED_GROUPS:
        return (feed_order >> GROUP_BITS * turn) & ORDERED_GROUPS
    return turn


@inner
def chain_feeds(routes: Routes, batch: Records, stay: Records) -> None:
    """The groups come in one after another, the first as the stay begins. Each lasts for its longest transfer."""
    step = routes.steps[stay.step]
    previous = stay.enter
    lasts = 0
    for turn in range(step.groups + 1):
        group = group_at(stay.feed_order, step.groups, turn)
        event = stay.enter + FIRST_FEED + EVENT * group
        reason = Precedence.FEED_ORDER.value if turn else Precedence.FIRST_FEED.value
        require(routes.arcs, batch, previous, event, lasts, reason)
        if not turn:
            tie(routes.arcs, batch, event, previous, reason)
        previous = event
        lasts = 0
        for link in routes.links[step.first_link : step.last_link]:
            supplier = batch.first_stay + link.supplier
            if link.group == group and supplier != stay.in_place:
                lasts = max(lasts, routes.steps[routes.stays[supplier].step].transfer)
