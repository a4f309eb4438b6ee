"""Storage: where an output waits, and when its vessel is free again."""

from batchwright.compiled.kernels import Records, inner
from batchwright.timing.records import LEAVE, NONE, UIS, Routes
from batchwright.timing.rules.arcs import require
from batchwright.timing.rules.in_place import require_absence
from batchwright.timing.rules.reasons import Precedence


@inner
def move_directly(routes: Routes, batch: Records, link: Records) -> None:
    """An output that goes through no tank. Its unit holds it until it is taken, unless storage is unlimited."""
    supplier = routes.stays[batch.first_stay + link.supplier]
    taker = routes.stays[batch.first_stay + link.taker]
    made = routes.steps[supplier.step]
    leave = supplier.enter + LEAVE
    if made.storage != UIS:
        drawing = taker.length if link.continuous else made.transfer
        require(routes.arcs, batch, taker.enter + link.feed, leave, drawing, Precedence.HOLDING.value)
    elif made.emptying:
        emptied = supplier.length + made.emptying
        require(routes.arcs, batch, supplier.enter + made.process, leave, emptied, Precedence.EMPTYING.value)
    require_absence(routes.arcs, batch, link, supplier, taker, made.transfer)


@inner
def store(routes: Routes, batch: Records, stay: Records) -> None:
    """An output under finite storage, once its takers are placed. It goes through the stay's tank, if that has one."""
    arcs = routes.arcs
    step = routes.steps[stay.step]
    owner = routes.stays[batch.first_stay + step.owner]
    if stay.vessel != NONE:
        processing = owner.enter + routes.steps[owner.step].process
        require(arcs, batch, processing, stay.enter, owner.length, Precedence.INTO_TANK.value)
        require(arcs, batch, stay.enter, owner.enter + LEAVE, step.emptying, Precedence.TANK_FILLING.value)
    for link in routes.links[step.first_link : step.last_link]:
        taker = routes.stays[batch.first_stay + link.taker]
        feed = taker.enter + link.feed
        if stay.vessel != NONE:
            drawing = taker.length if link.continuous else step.transfer
            require(arcs, batch, stay.enter, feed, 0, Precedence.FROM_TANK.value)
            require(arcs, batch, feed, stay.enter + LEAVE, drawing, Precedence.HOLDING.value)
        elif taker.in_place != batch.first_stay + step.owner:
            move_directly(routes, batch, link)
