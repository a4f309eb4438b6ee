"""Takes batches out of the graph, and puts each back where it does the least damage.

A batch goes in stay by stay, in a depth-first branch and bound. Its own events are timed as early as they can be, which
pushes the others least, and are then brought as near to their old times as pushes nobody further.
"""

import math

from batchwright.compiled.kernels import Records, inlined, inner, kernel
from batchwright.planning.editing.repair.damage import assess, pushed_since, shift_damage, vessel_damage
from batchwright.planning.editing.repair.places import list_places
from batchwright.planning.editing.repair.records import Repair
from batchwright.timing.graph import Graph, delist, enlist, makes_cross_transfer, unwire, wire
from batchwright.timing.paths import backtrack, propagate, wake
from batchwright.timing.records import END_OF_TIME, EVENT, FOREVER, LEAVE, MIRROR, NONE


@inner
def _spread(graph: Graph, ceiling: float) -> bool:
    state = graph.state[0]
    state.ceiling = ceiling
    state.overshoot = FOREVER
    return propagate(graph, 0, len(graph.order))


@inner
def _wake(graph: Graph, node: int) -> None:
    wake(graph.state[0], graph.nodes, graph.pending, graph.queue, node)


@inner
def _retime(graph: Graph, repair: Repair) -> bool:
    """Give every event its least time from its wish on."""
    state = graph.state[0]
    state.tracing = False
    state.trail_size = 0
    sound = True
    for index in range(0, len(graph.nodes), EVENT):
        node = graph.nodes[index]
        node.time = max(node.floor, repair.events[index // EVENT].wished)
        sound &= node.time <= node.limit
        wake(state, graph.nodes, graph.pending, graph.queue, index)
    sound &= _spread(graph, math.inf)
    state.tracing = True
    return sound


@inlined
def _take_out(graph: Graph, repair: Repair, batch: Records) -> None:
    unwire(graph, batch.first_stay)
    for index in range(batch.first_stay, batch.last_stay):
        delist(graph, index, repair.discarded[0])
    batch.placed = False
    for node in range(batch.first_node, batch.finish + EVENT, EVENT):
        repair.events[node // EVENT].wished = repair.events[node // EVENT].earliest
        # Its slot is at its old time, which says nothing of where it goes now.
        graph.nodes[node].slot = NONE


@inner
def _place(graph: Graph, index: int, placing: Records, ceiling: float) -> bool:
    """Put a stay in, and raise what follows from it. Even if that fails, the stay is in."""
    stay = graph.stays[index]
    placing.feed_order = stay.feed_order
    enlist(graph, index, placing)
    wire(graph, index)
    enter = graph.nodes[stay.enter]
    if stay.vessel != NONE:
        # A place can have a floor of its own.
        enter.time = max(enter.time, enter.floor)
        if stay.before != NONE:
            _wake(graph, graph.stays[stay.before].enter + LEAVE)
        _wake(graph, stay.enter + LEAVE)
    for number in range(stay.first_arc, graph.batches[stay.batch].next_arc):
        _wake(graph, graph.arcs[number].source)
    return _spread(graph, ceiling) and enter.time <= enter.limit


@inner
def _least_own_damage(graph: Graph, repair: Repair, batch: Records, placed: int) -> float:
    """Of a batch's first stays: none can start before its earliest time, or end after its successor needs the unit."""
    settings = repair.settings[0]
    damage = 0.0
    for index in range(batch.first_stay, batch.first_stay + placed):
        stay = graph.stays[index]
        step = graph.steps[stay.step]
        damage += vessel_damage(settings, repair.stays[index], step, stay.vessel)
        if not step.is_tank:
            home = repair.events[stay.enter // EVENT].home
            shift = max(0, graph.nodes[stay.enter].time - home)
            leave = graph.nodes[stay.enter + LEAVE]
            if leave.next != NONE and graph.stays[stay.after].batch != stay.batch:
                shift = max(shift, home - (graph.nodes[leave.next].time - leave.gap - stay.length))
            damage += shift_damage(settings, shift)
    return damage


@inner
def _draw_home(graph: Graph, repair: Repair, batch: Records, keep: bool) -> float:
    """The damage to a placed batch, once each event is as near its home as the other batches leave room for.

    The mirrors of all other events rest at a time that nothing raises. With `keep`, the times become wishes.
    """
    state = graph.state[0]
    nodes = graph.nodes
    settings = repair.settings[0]
    for node in range(batch.first_node, batch.finish + EVENT, EVENT):
        event = repair.events[node // EVENT]
        latest = min(nodes[node].limit, END_OF_TIME)
        if event.works:
            latest = min(latest, max(event.home, nodes[node].time))
        following = nodes[node].next
        if following != NONE and not batch.first_node <= following < batch.finish:
            latest = min(latest, nodes[following].time - nodes[node].gap)
        nodes[node + MIRROR].time = -latest
        if latest < END_OF_TIME:
            _wake(graph, node + MIRROR)
    state.tracing = False
    sound = _spread(graph, math.inf)
    state.tracing = True
    damage = 0.0 if sound else math.inf
    for index in range(batch.first_stay, batch.last_stay):
        stay = graph.stays[index]
        step = graph.steps[stay.step]
        damage += vessel_damage(settings, repair.stays[index], step, stay.vessel)
        if not step.is_tank:
            damage += shift_damage(settings, -nodes[stay.enter + MIRROR].time - repair.events[stay.enter // EVENT].home)
    for node in range(batch.first_node, batch.finish + EVENT, EVENT):
        event = repair.events[node // EVENT]
        if keep and event.works:
            event.wished = max(event.earliest, min(event.home, -nodes[node + MIRROR].time))
            nodes[node].time = max(nodes[node].time, event.wished)
            _wake(graph, node)
        nodes[node + MIRROR].time = END_OF_TIME
    return damage


@inner
def _enter_level(graph: Graph, repair: Repair, ruined: Records, depth: int, pushed: float, allowance: float) -> None:
    settings = repair.settings[0]
    level = repair.levels[depth]
    level.trail_size = graph.state[0].trail_size
    level.lateness = graph.state[0].lateness
    level.pushed = pushed
    need = repair.need[0]
    need.stay = graph.batches[ruined.batch].first_stay + depth
    need.level = depth
    need.width = settings.later_places if depth else settings.first_places
    need.allowance = allowance
    need.caution = ruined.caution
    list_places(graph, repair, need, ruined.lead)


@inner
def _withdraw(graph: Graph, repair: Repair, index: int, level: Records) -> None:
    backtrack(graph, level.trail_size)
    graph.state[0].lateness = level.lateness
    unwire(graph, index)
    delist(graph, index, repair.discarded[0])
    enter = graph.stays[index].enter
    graph.nodes[enter].time = repair.events[enter // EVENT].earliest


@inner
def _find_places(graph: Graph, repair: Repair, ruined: Records, bound: float) -> float:
    """The least damage that putting a batch back adds, with the places in `repair.best`; or the bound, if no less."""
    state = graph.state[0]
    batch = graph.batches[ruined.batch]
    size = batch.last_stay - batch.first_stay
    out_of_effort = state.work + repair.settings[0].insertion_effort
    state.lateness = 0.0
    state.trail_size = 0
    depth = 0
    _enter_level(graph, repair, ruined, 0, 0.0, bound)
    while depth >= 0:
        level = repair.levels[depth]
        index = batch.first_stay + depth
        if level.tried == level.listed or state.work > out_of_effort:
            depth -= 1
            if depth >= 0:
                _withdraw(graph, repair, index - 1, repair.levels[depth])
            continue
        repair.trying[depth] = repair.places[depth, level.tried]
        level.tried += 1
        state.work += 4 * size
        if _place(graph, index, repair.trying[depth], bound - level.pushed):
            pushed = level.pushed + pushed_since(graph, repair, batch, level.trail_size)
            least = pushed + state.lateness + _least_own_damage(graph, repair, batch, depth + 1)
            if least < bound and depth + 1 < size:
                depth += 1
                _enter_level(graph, repair, ruined, depth, pushed, bound - least)
                continue
            first_arc = graph.stays[batch.first_stay].first_arc
            if least < bound and not makes_cross_transfer(graph, first_arc, batch.next_arc):
                damage = pushed + state.lateness + _draw_home(graph, repair, batch, False)
                if damage < bound:
                    bound = damage
                    for each in range(size):
                        repair.best[each] = repair.trying[each]
        _withdraw(graph, repair, index, level)
    return bound


@kernel
def ruin(graph: Graph, repair: Repair, ruined: Records) -> float:
    """Take these batches out, and return the damage to the rest. It is infinite if they have no times."""
    for each in ruined:
        _take_out(graph, repair, graph.batches[each.batch])
    return assess(graph, repair) if _retime(graph, repair) else math.inf


@kernel
def recreate(graph: Graph, repair: Repair, ruined: Records, damage: float, bound: float) -> float:
    """Put the batches back in turn, into a graph with this damage, and return the whole damage.

    It is infinite if it cannot be kept under the bound. The graph is then of no use until it is restored.
    """
    for each in ruined:
        batch = graph.batches[each.batch]
        allowance = bound - damage
        # Behind all others there is mostly room, and that bounds the search nearer home.
        repair.need[0].last = True
        added = _find_places(graph, repair, each, allowance)
        repair.need[0].last = False
        added = _find_places(graph, repair, each, added)
        if added >= allowance:
            return math.inf
        damage += added
        for depth in range(batch.last_stay - batch.first_stay):
            _place(graph, batch.first_stay + depth, repair.best[depth], math.inf)
        _draw_home(graph, repair, batch, True)
        batch.placed = True
        graph.state[0].tracing = False
        sound = _spread(graph, math.inf)
        graph.state[0].tracing = True
        if not sound:
            return math.inf
    # A stay that comes between two others may shorten their changeover.
    return assess(graph, repair) if _retime(graph, repair) else math.inf
