"""A batch's way through the plant, with the arcs that the rules give it, laid out for the builder.

A *route* is a whole number with a field of bits for each step: which of its units it takes, or whether its output may
use a tank. Laying one out costs more than timing it, so the layouts are kept in a cache.
"""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.timing.records import EVENT, LEAVE, NONE, Routes
from batchwright.timing.rules.arcs import require
from batchwright.timing.rules.changeovers import gap_between
from batchwright.timing.rules.cross_transfers import cross_within
from batchwright.timing.rules.feeds import GROUP_BITS, ORDERED_GROUPS
from batchwright.timing.rules.reasons import Precedence
from batchwright.timing.rules.statement import state_rules

# By step: where its bits lie in a route.
FIELD = record(ticks="shift mask")
# A route is `possible` unless the batch makes a cross transfer with itself. `finish` is a node.
LAYOUT = record(ticks="route", indices="product legs arcs finish", flags="possible")
# A stay of a layout, whose arcs end at `last_arc`. A unit's leg lasts at least `length`, and `revisits` if the batch
# has been in that unit before. A tank's leg that `may_store` gets its tank as it is timed: for an output that leaves
# at `owner_leave`, and is taken at `feed`. It `looks_back` if earlier arcs depend on that leaving.
LEG = record(
    ticks="time length feed_order",
    indices="vessel in_place calendar step",
    offsets="enter last_arc owner_leave feed",
    flags="revisits may_store looks_back",
)
# An arc `looks_back` if its target is the source of an earlier one, which must then be gone through again.
LEG_ARC = record(ticks="length", offsets="source target", flags="looks_back")


class Routing(NamedTuple):
    """One thread's cache of layouts, and what it takes to fill it."""

    # By product, and by step.
    sizes: Records
    fields: Records
    steps: Records
    links: Records
    options: Records
    vessels: Records
    changeovers: Records
    # The slots by their hashes, how many are filled, and by slot what they hold.
    table: Records
    filled: Records
    layouts: Records
    legs: Records
    leg_arcs: Records
    # Scratch space for one batch.
    batch: Records
    stays: Records
    arcs: Records
    marks: Records
    swaps: bool


@inner
def _feeding_first(first: int, groups: int) -> int:
    """The feed order that begins with this group, and then takes the others as they are listed."""
    order = first
    turn = 1
    for group in range(min(groups, ORDERED_GROUPS)):
        if group != first:
            order |= group << GROUP_BITS * turn
            turn += 1
    return order


@inlined
def _enter_unit(routing: Routing, index: int, leg: Records) -> None:
    """A task that follows its own feed in a unit keeps the material in place, wherever it may."""
    stay = routing.stays[index]
    step = routing.steps[stay.step]
    previous = index - 1
    while previous >= 0 and routing.stays[previous].vessel != stay.vessel:
        previous -= 1
    first_group = 0
    for link in routing.links[step.first_link : step.last_link]:
        if link.supplier == previous and link.may_stay and (step.groups <= ORDERED_GROUPS or not link.group):
            stay.in_place = previous
            first_group = link.group
    stay.feed_order = _feeding_first(first_group, step.groups)
    leg.revisits = previous >= 0
    leg.calendar = routing.vessels[stay.vessel].calendar
    if leg.revisits:
        before = routing.stays[previous]
        gap = gap_between(routing.vessels[stay.vessel], routing.changeovers, len(routing.sizes), before, stay)
        gap *= stay.in_place == NONE
        require(routing.arcs, routing.batch[0], before.enter + LEAVE, stay.enter, gap, Precedence.SEQUENCE.value)


@inlined
def _enter_tank(routing: Routing, stay: Records, leg: Records) -> None:
    step = routing.steps[stay.step]
    for link in routing.links[step.first_link : step.last_link]:
        leg.may_store = leg.may_store and routing.stays[link.taker].in_place != step.owner
    link = routing.links[step.first_link]
    leg.feed = routing.stays[link.taker].enter + link.feed
    leg.owner_leave = routing.stays[step.owner].enter + LEAVE
    if not leg.may_store:
        stay.vessel = NONE


@inner
def lay_out(routing: Routing, slot: int, product: int, route: int) -> None:
    """Have the rules state their arcs for one batch on this route, and keep them in a slot."""
    size = routing.sizes[product]
    batch = routing.batch[0]
    batch.next_arc = 0
    batch.finish = size.nodes - EVENT
    routes = Routes(routing.steps, routing.links, routing.stays, routing.arcs)
    revisits = False
    for index in range(size.stays):
        stay = routing.stays[index]
        leg = routing.legs[slot, index]
        stay.step = leg.step = size.first_step + index
        step = routing.steps[stay.step]
        choice = route >> routing.fields[stay.step].shift & routing.fields[stay.step].mask
        option = routing.options[step.first_option + (0 if step.is_tank else choice)]
        stay.product = product
        stay.enter = leg.enter = step.enter
        stay.vessel = option.vessel
        stay.time = leg.time = option.time
        stay.in_place = leg.calendar = NONE
        leg.may_store = step.is_tank and choice > 0
        leg.revisits = False
        if step.is_tank:
            _enter_tank(routing, stay, leg)
        else:
            _enter_unit(routing, index, leg)
        state_rules(routes, batch, stay)
        leg.vessel = NONE if step.is_tank else stay.vessel
        leg.length = stay.length + step.is_sink * step.transfer
        leg.in_place = stay.in_place
        leg.feed_order = stay.feed_order
        leg.last_arc = batch.next_arc
        revisits = revisits or leg.revisits
    is_source = routing.marks[: size.nodes]
    is_source[:] = 0
    for number in range(batch.next_arc):
        arc = routing.arcs[number]
        kept = routing.leg_arcs[slot, number]
        kept.source = arc.source
        kept.target = arc.target
        kept.length = arc.length
        kept.looks_back = is_source[arc.target] > 0
        is_source[arc.source] = 1
    layout = routing.layouts[slot]
    layout.product = product
    layout.route = route
    layout.legs = size.stays
    layout.arcs = batch.next_arc
    layout.finish = batch.finish
    for leg in routing.legs[slot, : size.stays]:
        if leg.may_store:
            leg.looks_back = is_source[leg.owner_leave] > 0
            # The route must be free of cross transfers even if no tank turns out to be free.
            require(routing.arcs, batch, leg.enter + LEAVE, leg.owner_leave, 0, Precedence.HOLDING.value)
    layout.possible = routing.swaps or not revisits or not cross_within(routing.arcs[: batch.next_arc], is_source)


@inlined
def slot_of(routing: Routing, product: int, route: int) -> int:
    """The slot that holds this layout, until the cache is next full.

    Slots are handed out in turn and found through a hash table, so that those in use lie close together in memory.
    """
    table = routing.table
    home = (route * 0x2545F4914F6CDD1D + product * 0x1E3779B97F4A7C15) >> 40 & (len(table) - 1)
    at = home
    while table[at] != NONE:
        layout = routing.layouts[table[at]]
        if layout.route == route and layout.product == product:
            return int(table[at])
        at = (at + 1) & (len(table) - 1)
    if routing.filled[0] == len(routing.layouts):
        table[:] = NONE
        routing.filled[0] = 0
        at = home
    slot = int(routing.filled[0])
    routing.filled[0] += 1
    table[at] = slot
    lay_out(routing, slot, product, route)
    return slot
