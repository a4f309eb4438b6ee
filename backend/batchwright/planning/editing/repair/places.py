"""The most promising places for one stay. These are estimates: only the timing graph says what is possible."""

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.planning.editing.repair.damage import shift_damage, vessel_damage
from batchwright.planning.editing.repair.records import Repair
from batchwright.timing.graph import Graph
from batchwright.timing.records import EVENT, FOREVER, LEAVE, NIS, NONE
from batchwright.timing.rules.calendars import first_fit
from batchwright.timing.rules.changeovers import gap_between
from batchwright.timing.rules.dates import lateness_cost
from batchwright.timing.rules.feeds import group_at


@inner
def _offer(repair: Repair, need: Records, estimate: float, before: int, in_place: int) -> None:
    """Put a place into its level's list, which is sorted, if there is room for one so dear."""
    if estimate >= need.allowance:
        return
    level = repair.levels[need.level]
    places = repair.places[need.level]
    estimates = repair.estimates[need.level]
    level.listed = min(level.listed + 1, need.width)
    at = level.listed - 1
    while at and estimates[at - 1] > estimate:
        places[at] = places[at - 1]
        estimates[at] = estimates[at - 1]
        at -= 1
    estimates[at] = estimate
    places[at].vessel = need.vessel
    places[at].time = need.time
    places[at].before = before
    places[at].in_place = in_place
    if level.listed == need.width:
        need.allowance = estimates[level.listed - 1]


@inlined
def _link_in_place(graph: Graph, stay: Records, before: int) -> int:
    """The link by which a unit's stay could keep the material of the one before it, or NONE."""
    step = graph.steps[stay.step]
    first_stay = graph.batches[stay.batch].first_stay
    for number in range(step.first_link, step.first_link if step.is_tank else step.last_link):
        link = graph.links[number]
        comes_first = not step.process or link.group == group_at(stay.feed_order, step.groups, 0)
        if first_stay + link.supplier == before and link.may_stay and comes_first:
            return number
    return NONE


@inner
def _consider(graph: Graph, repair: Repair, need: Records, before: int, after: int) -> float:
    """Offer the place between two stays. Return the damage to the stay itself, which grows away from its aim."""
    settings = repair.settings[0]
    products = graph.state[0].products
    stay = graph.stays[need.stay]
    step = graph.steps[stay.step]
    vessel = graph.vessels[need.vessel]
    link = NONE if before == NONE else _link_in_place(graph, stay, before)
    start = need.ready
    if before != NONE and link == NONE:
        previous = graph.stays[before]
        gap = gap_between(vessel, graph.changeovers, products, previous, stay)
        start = max(start, graph.nodes[previous.enter + LEAVE].time + gap)
    if vessel.calendar != NONE:
        start = first_fit(graph.calendars[vessel.calendar], graph.windows, start, need.length)
    if start > graph.nodes[stay.enter].limit:
        return float(FOREVER)
    shift = max(0, start - need.aim)
    push = 0
    if after != NONE:
        following = graph.stays[after]
        room = graph.nodes[following.enter].time - gap_between(vessel, graph.changeovers, products, stay, following)
        push = max(0, max(start + need.length, need.until) - room)
        shift = max(shift, need.aim - max(start, room - need.length))
    own = shift_damage(settings, shift) + vessel_damage(settings, repair.stays[need.stay], step, need.vessel)
    own += lateness_cost(graph.batches[stay.batch], start + step.rest, 0.0)
    if after == NONE or before == NONE or graph.stays[after].in_place != before:
        estimate = own + need.caution * shift_damage(settings, push)
        if link != NONE:
            _offer(repair, need, estimate, before, before)
        if link == NONE or graph.steps[graph.stays[before].step].storage != NIS:
            _offer(repair, need, estimate, before, NONE)
    return own


@inner
def _scan(graph: Graph, repair: Repair, need: Records) -> None:
    """Look along a vessel's sequence, both ways from the aim, for as long as a place can be cheap enough."""
    stays = graph.stays
    nodes = graph.nodes
    vessel = graph.vessels[need.vessel]
    if need.last:
        _consider(graph, repair, need, vessel.last, NONE)
        return
    middle = max(need.aim, need.ready)
    centre = vessel.finger if vessel.finger != NONE else vessel.first
    while centre != NONE and stays[centre].after != NONE and nodes[stays[centre].enter].time < middle:
        centre = stays[centre].after
    while centre != NONE and nodes[stays[centre].enter + LEAVE].time > middle:
        centre = stays[centre].before
    vessel.finger = centre
    before = centre
    after = vessel.first if centre == NONE else stays[centre].after
    looks = 1
    while _consider(graph, repair, need, before, after) < need.allowance and after != NONE:
        before = after
        after = stays[after].after
        looks += 1
    after = centre
    # The place ahead of a stay that ends just as this one is ready matters where stays have no length.
    while after != NONE and nodes[stays[after].enter + LEAVE].time >= need.ready:
        looks += 1
        if _consider(graph, repair, need, stays[after].before, after) >= need.allowance:
            break
        after = stays[after].before
    graph.state[0].work += 2 * looks


@inlined
def _unit_need(graph: Graph, repair: Repair, need: Records, lead: int) -> None:
    stay = graph.stays[need.stay]
    step = graph.steps[stay.step]
    first_stay = graph.batches[stay.batch].first_stay
    node = graph.nodes[stay.enter]
    need.ready = node.time
    need.aim = min(repair.events[stay.enter // EVENT].home + lead, node.limit)
    if node.time == node.limit:
        need.aim = node.time
    if lead > 0:
        need.ready = max(need.ready, need.aim)
    need.until = 0
    # With feed precedence, a task may start before its later suppliers have ended.
    for link in graph.links[step.first_link : step.first_link if step.process else step.last_link]:
        supplier = graph.stays[first_stay + link.supplier]
        made = graph.nodes[supplier.enter + graph.steps[supplier.step].process].time + supplier.length
        need.ready = max(need.ready, made)


@inlined
def _tank_need(graph: Graph, repair: Repair, need: Records, lead: int) -> bool:
    """False if the output stays in its unit for a taker there, and so needs no tank."""
    stay = graph.stays[need.stay]
    step = graph.steps[stay.step]
    first_stay = graph.batches[stay.batch].first_stay
    owner = graph.stays[first_stay + step.owner]
    made = graph.nodes[owner.enter + graph.steps[owner.step].process].time + owner.length
    need.ready = max(graph.nodes[stay.enter].time, made)
    need.aim = need.until = 0
    for link in graph.links[step.first_link : step.last_link]:
        taker = graph.stays[first_stay + link.taker]
        if taker.in_place == first_stay + step.owner:
            return False
        feed = taker.enter + link.feed
        wished = min(repair.events[feed // EVENT].home + lead, graph.nodes[feed].limit)
        need.aim = max(need.aim, graph.nodes[feed].time, wished)
        need.until = max(need.until, graph.nodes[feed].time + step.transfer)
    return True


@inner
def list_places(graph: Graph, repair: Repair, need: Records, lead: int) -> None:
    """Fill the level's list for its stay, whose batch's earlier stays are placed."""
    stay = graph.stays[need.stay]
    step = graph.steps[stay.step]
    home = repair.stays[need.stay]
    level = repair.levels[need.level]
    level.listed = level.tried = 0
    if step.is_tank:
        if not home.bound:
            need.vessel = NONE
            need.time = 0
            _offer(repair, need, vessel_damage(repair.settings[0], home, step, NONE), NONE, NONE)
        if not _tank_need(graph, repair, need, lead):
            return
    else:
        _unit_need(graph, repair, need, lead)
    for option in repair.options[step.first_option : step.last_option]:
        if option.vessel == home.vessel or not home.bound:
            need.vessel = option.vessel
            need.time = option.time
            need.length = step.transfer if step.is_tank else option.time
            _scan(graph, repair, need)
