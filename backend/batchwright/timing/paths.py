"""Longest paths: raising times until every arc and calendar holds."""

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.timing.graph import Graph
from batchwright.timing.records import FOREVER, LEAVE, MIRROR, NONE
from batchwright.timing.rules.calendars import reopening
from batchwright.timing.rules.dates import lateness_cost

# Why a propagation fails: a cycle that gains time, a passed limit, too many raises or jumps, or too high a cost.
SOUND, CYCLE, LIMIT, ENDLESS, TOO_COSTLY = range(5)
# Brent's rule for finding cycles starts at a chain of this many arcs.
_LONG_CHAIN = 32


@inner
def pulled(nodes: Records, edges: Records, node: int, last_slot: int) -> int:
    """The time that a node's floor and its predecessors up to this slot ask of it."""
    mirror = nodes[node ^ MIRROR]
    time = nodes[node].floor
    source = mirror.next
    length = mirror.gap
    edge = mirror.edge
    while True:
        if source != NONE and nodes[source ^ MIRROR].slot <= last_slot:
            time = max(time, nodes[source ^ MIRROR].time + length)
        if edge == NONE:
            return int(time)
        source = edges[edge].target
        length = edges[edge].length
        edge = edges[edge].next


@inner
def wake(state: Records, nodes: Records, pending: Records, queue: Records, index: int) -> None:
    """Have the next propagation start from this node too."""
    node = nodes[index]
    node.cause = index
    node.hops = 0
    node.raised = NONE
    if node.slot == NONE:
        if not node.queued:
            node.queued = True
            queue[state.queue_end] = index
            state.queue_end += 1
    elif not pending[node.slot]:
        pending[node.slot] = True
        state.waiting += 1
        state.cursor = min(state.cursor, node.slot)


@inlined
def finish_at(state: Records, batch: Records, before: int, after: int) -> None:
    """Count the change in lateness as a batch's finish moves."""
    state.lateness += lateness_cost(batch, after, state.breach_price) - lateness_cost(batch, before, state.breach_price)


@inlined
def backtrack(graph: Graph, trail_size: int) -> None:
    """Undo the raises since the trail had this size."""
    state = graph.state[0]
    while state.trail_size > trail_size:
        state.trail_size -= 1
        entry = graph.trail[state.trail_size]
        graph.nodes[entry.node].time = entry.time


@inner
def propagate(graph: Graph, low: int, high: int) -> bool:
    """Raise times from the woken nodes on. If that fails, the state says why.

    Loose nodes go first, and the others in slot order, which is nearly topological, so most are taken once. Those
    outside the slots `low` to `high` are left as they are: their tails tell what raising them would do.
    The loop is written out in one piece, with its counters in locals, because all searches spend their time here.
    """
    state = graph.state[0]
    nodes = graph.nodes
    pending = graph.pending
    queue = graph.queue
    cursor = state.cursor
    waiting = state.waiting
    queue_start = 0
    queue_end = state.queue_end
    overshoot = state.overshoot
    trail_size = state.trail_size
    tracing = int(state.tracing)
    jumps_left = state.most_jumps
    failure = SOUND
    work = 0
    while queue_start != queue_end or waiting:
        if queue_start != queue_end:
            index = queue[queue_start]
            queue_start = queue_start + 1 if queue_start + 1 < len(queue) else 0
            nodes[index].queued = False
        else:
            while not pending[cursor]:
                cursor += 1
            pending[cursor] = False
            waiting -= 1
            index = graph.order[cursor]
        work += 1
        source = nodes[index]
        now = source.time
        hops = source.hops + 1
        # Moving the mark at each power of two catches a cycle that the first cause is not on.
        cause = index if hops >= _LONG_CHAIN and not hops & (hops - 1) else source.cause
        calendar = source.calendar
        edge = source.edge
        target = source.next
        time = now + source.gap
        while failure == SOUND:
            if target != NONE and time > nodes[target].time:
                node = nodes[target]
                slot = node.slot
                through = time + nodes[target ^ MIRROR].time
                if through > overshoot:
                    overshoot = through
                    if state.lateness + state.makespan_price * overshoot > state.ceiling:
                        failure = TOO_COSTLY
                if target == cause or time > node.limit or trail_size == len(graph.trail) or jumps_left < 0:
                    failure = CYCLE if target == cause else LIMIT if time > node.limit else ENDLESS
                    state.failed_source = index
                    state.failed_target = target
                    state.failed_time = time
                elif slot != NONE and not low <= slot < high:
                    state.outer_overshoot = max(state.outer_overshoot, through)
                else:
                    if node.finishes != NONE:
                        finish_at(state, graph.batches[node.finishes], node.time, time)
                        if state.lateness + state.makespan_price * overshoot > state.ceiling:
                            failure = TOO_COSTLY
                    if tracing:
                        entry = graph.trail[trail_size]
                        entry.node = target
                        entry.time = node.time
                        entry.source = index
                        entry.parent = source.raised
                        node.raised = trail_size
                        trail_size += 1
                    node.time = time
                    node.cause = target if cause == NONE else cause
                    node.hops = hops
                    if slot != NONE:
                        waiting += 1 - pending[slot]
                        pending[slot] = True
                        cursor = min(cursor, slot)
                    elif not node.queued:
                        node.queued = True
                        queue[queue_end] = target
                        queue_end = queue_end + 1 if queue_end + 1 < len(queue) else 0
            if edge != NONE:
                target = graph.edges[edge].target
                time = now + graph.edges[edge].length
                edge = graph.edges[edge].next
            elif calendar != NONE:
                # The stay's other end jumps over any downtime. A jump is no arc, so a new chain begins with it.
                target = index + LEAVE if index & MIRROR else index - LEAVE
                time = reopening(graph.calendars[calendar], graph.windows, now)
                jumps_left -= time > nodes[target].time
                calendar = NONE
                cause = NONE
                hops = 0
            else:
                break
    state.cursor = FOREVER
    state.waiting = 0
    state.queue_end = 0
    state.overshoot = overshoot
    state.trail_size = trail_size
    state.failure = failure
    state.work += work
    return failure == SOUND
