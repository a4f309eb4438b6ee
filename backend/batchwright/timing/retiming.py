"""The kernels by which Python works on a whole graph."""

import math

import numpy as np

from batchwright.compiled.kernels import Records, inner, kernel
from batchwright.timing.graph import Graph, delist, enlist, join, makes_cross_transfer, unwire, wire
from batchwright.timing.paths import backtrack, propagate, wake
from batchwright.timing.records import EVENT, FOREVER, LEAVE, MIRROR, NONE
from batchwright.timing.rules.cross_transfers import crossing_from


def set_order(graph: Graph, nodes: Records) -> None:
    """Give these even nodes the first slots, and their mirrors the last."""
    slots = np.arange(len(nodes))
    mirror_slots = len(graph.order) - 1 - slots
    graph.order[slots] = nodes
    graph.order[mirror_slots] = nodes + MIRROR
    graph.nodes["slot"][nodes] = slots
    graph.nodes["slot"][nodes + MIRROR] = mirror_slots
    graph.state["ordered"] = len(nodes)


@kernel
def install(graph: Graph, placings: Records, sequence: Records) -> bool:
    """Fill an empty graph with the batches marked `placed`. False if they make a cross transfer."""
    for index in sequence:
        placings[index].before = graph.vessels[placings[index].vessel].last
        enlist(graph, index, placings[index])
    sound = True
    for batch in graph.batches:
        first_arc = batch.next_arc
        for index in range(batch.first_stay, batch.last_stay if batch.placed else 0):
            wire(graph, index)
        sound = sound and not makes_cross_transfer(graph, first_arc, batch.next_arc)
    return sound


@inner
def _spread(graph: Graph) -> bool:
    state = graph.state[0]
    state.ceiling = math.inf
    state.overshoot = FOREVER
    state.tracing = True
    state.trail_size = 0
    return propagate(graph, 0, len(graph.order))


@kernel
def sweep(graph: Graph, roots: Records) -> bool:
    """Raise times from these nodes on, keeping a trail."""
    for root in roots:
        wake(graph.state[0], graph.nodes, graph.pending, graph.queue, root)
    return _spread(graph)


@kernel
def resequence(graph: Graph, number: int, sequence: Records) -> None:
    """Let a vessel's stays follow in this order. Those left out stay in the vessel, but wait for nothing there."""
    vessel = graph.vessels[number]
    while vessel.first != NONE:
        following = graph.stays[vessel.first].after
        left_out = graph.stays[vessel.first]
        graph.nodes[left_out.enter].floor = left_out.floor
        join(graph, vessel, vessel.first, NONE)
        join(graph, vessel, NONE, following)
    before = NONE
    for index in sequence:
        join(graph, vessel, before, index)
        before = index
    join(graph, vessel, before, NONE)


@kernel
def find_crossing(graph: Graph, suspects: Records) -> bool:
    """Whether one of these nodes lies on a cross transfer, which then runs from `failed_target` to `failed_source`."""
    state = graph.state[0]
    for origin in suspects:
        state.failed_target = origin
        state.failed_source = crossing_from(state, graph.nodes, graph.edges, graph.queue, graph.visits, origin)
        if state.failed_source != NONE:
            return True
    return False


@inner
def _replace(graph: Graph, batch: Records, indices: Records, placings: Records, earlier: Records) -> None:
    """The stays come out in one order and go back in the other, so that each `before` finds its stay."""
    unwire(graph, batch.first_stay)
    for at in range(len(indices)):
        delist(graph, indices[at], earlier[at])
    for at in range(len(indices) - 1, -1, -1):
        enlist(graph, indices[at], placings[at])
    for index in range(batch.first_stay, batch.last_stay):
        wire(graph, index)


@inner
def _keeps_openings(graph: Graph, placings: Records) -> bool:
    """Whether the stays that now come at these places are no earlier than their floors."""
    for placing in placings:
        if placing.vessel != NONE:
            before = placing.before
            index = graph.vessels[placing.vessel].first if before == NONE else graph.stays[before].after
            if index != NONE:
                node = graph.nodes[graph.stays[index].enter]
                if node.time < node.floor:
                    return False
    return True


@kernel
def amend(graph: Graph, indices: Records, placings: Records, earlier: Records) -> bool:
    """Give some stays of one batch other placings, and raise times to suit; or fail, and change nothing.

    The stays go in from last to first. `earlier` is scratch space.
    """
    state = graph.state[0]
    nodes = graph.nodes
    batch = graph.batches[graph.stays[indices[0]].batch]
    _replace(graph, batch, indices, placings, earlier)
    crosses = makes_cross_transfer(graph, graph.stays[batch.first_stay].first_arc, batch.next_arc)
    if not crosses and _keeps_openings(graph, placings) and _keeps_openings(graph, earlier):
        for at in range(2 * len(indices)):
            before = (placings if at & 1 else earlier)[at >> 1].before
            if before != NONE:
                wake(state, nodes, graph.pending, graph.queue, graph.stays[before].enter + LEAVE)
        for node in range(batch.first_node, batch.finish, EVENT):
            wake(state, nodes, graph.pending, graph.queue, node)
        if _spread(graph):
            return True
        backtrack(graph, 0)
    _replace(graph, batch, indices, earlier, placings)
    return False
