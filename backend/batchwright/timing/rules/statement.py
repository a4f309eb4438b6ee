"""All arcs within a batch. The graph and the builder both take them from here."""

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.timing.records import FIS, LEAVE, NONE, Routes
from batchwright.timing.rules.arcs import require, tie
from batchwright.timing.rules.feeds import chain_feeds
from batchwright.timing.rules.in_place import keep_in_place
from batchwright.timing.rules.reasons import Precedence
from batchwright.timing.rules.storage import move_directly, store
from batchwright.timing.rules.waiting import take_in_time


@inlined
def _operate(routes: Routes, batch: Records, stay: Records) -> None:
    """An operation fills, for its charge or the longest transfer into it, and then processes."""
    arcs = routes.arcs
    step = routes.steps[stay.step]
    filling = step.charge
    stay.length = stay.time
    for link in routes.links[step.first_link : step.last_link]:
        supplier = routes.stays[batch.first_stay + link.supplier]
        made = routes.steps[supplier.step]
        feed = stay.enter + link.feed
        take_in_time(arcs, batch, supplier, made, feed)
        if stay.in_place == batch.first_stay + link.supplier:
            keep_in_place(arcs, batch, supplier, feed)
        else:
            filling = max(filling, made.transfer)
            if made.storage != FIS:
                move_directly(routes, batch, link)
    if step.process:
        chain_feeds(routes, batch, stay)
    else:
        stay.length += filling
    leave = stay.enter + LEAVE
    emptying = step.transfer if step.is_sink else 0
    require(arcs, batch, stay.enter + step.process, leave, stay.length + emptying, Precedence.PROCESSING.value)
    if step.closes or stay.kept_vessel != NONE:
        tie(arcs, batch, leave, batch.finish, Precedence.FINISH.value)


@inner
def state_rules(routes: Routes, batch: Records, stay: Records) -> None:
    """Add the arcs between a placed stay and the earlier stays of its batch, and set its length."""
    stay.first_arc = batch.next_arc
    if routes.steps[stay.step].is_tank:
        store(routes, batch, stay)
    else:
        _operate(routes, batch, stay)
