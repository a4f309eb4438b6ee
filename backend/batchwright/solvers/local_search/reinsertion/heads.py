"""Working out heads and tails afresh, and what they are measured against."""

import math

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.local_search.reinsertion.records import EARLIER, Workspace
from batchwright.timing.graph import Graph
from batchwright.timing.paths import finish_at, propagate, pulled, wake
from batchwright.timing.records import EVENT, FOREVER, LONG_AGO, MIRROR, NONE

HEADS = 0
TAILS = MIRROR


@inner
def allowed_finish(state: Records, settings: Records, batch: Records, finish: int) -> int:
    """The latest finish that costs no more than the present one."""
    if not state.makespan_price:
        return int(max(finish, min(batch.due, batch.deadline)))
    if settings.guards_deadlines:
        return int(min(state.target, max(finish, batch.deadline)))
    return int(state.target)


@inner
def own_finish(state: Records, settings: Records, batch: Records) -> int:
    """The same for the batch being inserted. Its own tardiness is counted as it goes, and needs no tail."""
    return allowed_finish(state, settings, batch, LONG_AGO) if state.makespan_price else FOREVER // 2


@inner
def side_costs(state: Records, settings: Records) -> float:
    """The part of the energy that propagation does not watch."""
    outer_overshoot = max(state.outer_overshoot, settings.least_outer_overshoot)
    return float(settings.outer_price * outer_overshoot + settings.usage_price * state.usage)


@inlined
def _reset(graph: Graph, space: Workspace, index: int) -> bool:
    """False if an opening keeps the event from its fixed time."""
    state = graph.state[0]
    node = graph.nodes[index]
    head = graph.nodes[index & ~MIRROR]
    time = pulled(graph.nodes, graph.edges, index, EARLIER) if space.progress[0].in_section else node.floor
    if head.finishes != NONE:
        batch = graph.batches[head.finishes]
        if index & MIRROR:
            time = -allowed_finish(state, space.settings[0], batch, head.time)
        else:
            finish_at(state, batch, node.time, time)
    node.time = time
    wake(state, graph.nodes, graph.pending, graph.queue, index)
    return bool(node.floor <= node.limit)


@inlined
def stop_tracing(state: Records) -> None:
    """Have propagation go on to the end, whatever that costs."""
    state.ceiling = math.inf
    state.most_jumps = FOREVER
    state.tracing = False
    state.trail_size = 0


@inner
def refresh(graph: Graph, space: Workspace, side: int, first: int) -> bool:
    """Work out the HEADS or TAILS of the loose events, and of those from this slot on."""
    state = graph.state[0]
    low = len(graph.order) - state.ordered if side == TAILS else first
    high = len(graph.order) - first if side == TAILS else state.ordered
    in_time = True
    for slot in range(low, high):
        if graph.nodes[graph.order[slot]].slot == slot:
            in_time &= _reset(graph, space, graph.order[slot])
    for number in space.taken[: space.progress[0].taken]:
        batch = graph.batches[number]
        for index in range(batch.first_node + side, batch.finish + EVENT if batch.placed else 0, EVENT):
            in_time &= _reset(graph, space, index)
    outer_overshoot = state.outer_overshoot
    stop_tracing(state)
    state.overshoot = FOREVER
    state.outer_overshoot = LONG_AGO
    sound = propagate(graph, low, high)
    if side == TAILS:
        state.outer_overshoot = outer_overshoot
    state.overshoot = LONG_AGO
    return sound and in_time
