"""A serial schedule generation scheme: each batch of a priority list goes behind all earlier ones, as soon as it can.

All that a batch needs to know of the earlier ones is the plant's *occupancy*: a row of numbers that says when each
vessel is free, what each held last, and the latest finish. So a list can be resumed from any position.
"""

from typing import NamedTuple

from batchwright.compiled.kernels import Records, inlined
from batchwright.timing.records import END_OF_TIME, FOREVER, LEAVE, NONE
from batchwright.timing.routing import Routing, slot_of
from batchwright.timing.rules.calendars import first_fit, reopening
from batchwright.timing.rules.changeovers import changeover_time

# A batch whose times have not settled after this many passes, and one more for each stay, is taken to have none.
_MOST_PASSES = 20


class Builder(NamedTuple):
    """One thread's arrays. After `append`, `times` are the batch's by node, and `vessels` its vessels by stay."""

    routing: Routing
    calendars: Records
    windows: Records
    times: Records
    vessels: Records


@inlined
def ready_at(routing: Routing, occupancy: Records, vessel: int, product: int) -> int:
    """When a vessel is free and clean for this product."""
    last = occupancy[len(routing.vessels) + vessel]
    if last == NONE:
        return int(occupancy[vessel])
    changeover = changeover_time(routing.vessels[vessel], routing.changeovers, len(routing.sizes), last, product)
    return int(occupancy[vessel] + changeover)


@inlined
def _relax(arcs: Records, times: Records) -> bool:
    """Make these arcs hold, in order. Return whether that has upset an earlier one."""
    upset = False
    for number in range(len(arcs)):
        arc = arcs[number]
        time = times[arc.source] + arc.length
        upset |= arc.looks_back & (time > times[arc.target])
        times[arc.target] = max(time, times[arc.target])
    return upset


@inlined
def _choose_tank(builder: Builder, occupancy: Records, index: int, leg: Records, product: int) -> int:
    """The tank that takes the output soonest, and of those the one that is ready last. NONE if none is of use."""
    routing = builder.routing
    step = routing.steps[leg.step]
    made = builder.times[leg.enter]
    soonest = builder.times[leg.feed]
    chosen = NONE
    chosen_ready = FOREVER
    for option in routing.options[step.first_option : step.last_option if made < soonest else 0]:
        ready = ready_at(routing, occupancy, option.vessel, product)
        entry = max(made, ready)
        if entry < soonest or (entry == soonest and ready > chosen_ready):
            unused = True
            for earlier in range(index):
                unused &= builder.vessels[earlier] != option.vessel
            if unused:
                chosen = option.vessel
                chosen_ready = ready
                soonest = entry
    if chosen != NONE:
        builder.times[leg.enter] = soonest
    return chosen


@inlined
def append(builder: Builder, occupancy: Records, product: int, route: int, release: int) -> int:
    """Time one more batch, update the occupancy, and return the batch's finish; or FOREVER, if it has no times."""
    routing = builder.routing
    slot = slot_of(routing, product, route)
    layout = routing.layouts[slot]
    if not layout.possible:
        return FOREVER
    legs = routing.legs[slot]
    arcs = routing.leg_arcs[slot]
    times = builder.times
    for node in range(layout.finish + 1):
        times[node] = release
    for index in range(layout.legs):
        leg = legs[index]
        builder.vessels[index] = leg.vessel
        if leg.vessel != NONE and not leg.revisits:
            times[leg.enter] = max(release, ready_at(routing, occupancy, leg.vessel, product))
    for _ in range(_MOST_PASSES + layout.legs):
        upset = False
        first_arc = 0
        for index in range(layout.legs):
            leg = legs[index]
            own = arcs[first_arc : leg.last_arc]
            upset |= _relax(own, times)
            if leg.calendar != NONE:
                # Most jumps follow from the operation's own length, and taking them here saves a pass.
                start = first_fit(builder.calendars[leg.calendar], builder.windows, times[leg.enter], leg.length)
                if start > times[leg.enter]:
                    times[leg.enter] = start
                    upset |= _relax(own, times)
            elif leg.may_store:
                builder.vessels[index] = _choose_tank(builder, occupancy, index, leg, product)
                if builder.vessels[index] != NONE:
                    upset |= _relax(own, times)
                elif times[leg.enter + LEAVE] > times[leg.owner_leave]:
                    times[leg.owner_leave] = times[leg.enter + LEAVE]
                    upset |= leg.looks_back
            first_arc = leg.last_arc
        if times[layout.finish] >= END_OF_TIME:
            break
        for leg in legs[: layout.legs]:
            if leg.calendar != NONE:
                opens = reopening(builder.calendars[leg.calendar], builder.windows, times[leg.enter + LEAVE])
                upset |= opens > times[leg.enter]
                times[leg.enter] = max(opens, times[leg.enter])
        if not upset:
            for index in range(layout.legs):
                if builder.vessels[index] != NONE:
                    occupancy[builder.vessels[index]] = times[legs[index].enter + LEAVE]
                    occupancy[len(routing.vessels) + builder.vessels[index]] = product
            occupancy[len(occupancy) - 1] = max(occupancy[len(occupancy) - 1], times[layout.finish])
            return int(times[layout.finish])
        # Limits on waiting pull earlier tasks after later ones, which going backwards settles in one pass.
        for number in range(layout.arcs - 1, -1, -1):
            _relax(arcs[number : number + 1], times)
    return FOREVER
