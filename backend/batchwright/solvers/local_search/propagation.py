"""Longest paths: raising times until every arc and calendar holds."""

import math

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.local_search.records import EARLIER, FOREVER, LEAVE, NEVER, NONE, Graph


@inner
def lateness_cost(state: Records, batch: Records, finish: int) -> float:
    return float(batch.weight * max(0, finish - batch.due) + state.deadline_rate * max(0, finish - batch.deadline))


@inner
def allowed_finish(state: Records, batch: Records, finish: int) -> int:
    """The latest finish that costs no more than the present one."""
    if not state.reach_rate:
        return int(max(finish, min(batch.due, batch.deadline)))
    return int(min(state.target, max(finish, batch.deadline)) if state.guarded else state.target)


@inner
def own_finish(state: Records, batch: Records) -> int:
    """The same for the batch being inserted. Its own tardiness is counted as it goes, and needs no tail."""
    return allowed_finish(state, batch, NEVER) if state.reach_rate else FOREVER // 2


@inner
def side_costs(state: Records) -> float:
    """The part of the energy that propagation does not watch."""
    return float(state.spill_rate * max(state.spill, state.least_spill) + state.waste_rate * state.waste)


@inner
def reopening(calendar: Records, windows: Records, until: int) -> int:
    """The end of the last downtime that begins before `until`: a stay that lasts until then cannot start sooner."""
    if not windows[calendar.finger].start < until <= windows[calendar.finger + 1].start:
        at, beyond = calendar.first, calendar.last
        while at + 1 < beyond:
            middle = (at + beyond) >> 1
            at, beyond = (middle, beyond) if windows[middle].start < until else (at, middle)
        calendar.finger = at
    return int(windows[calendar.finger].end)


@inner
def pulled(nodes: Records, arcs: Records, node: int, last_slot: int) -> int:
    """The time that a node's floor and its predecessors up to this slot ask of it."""
    mirror = nodes[node ^ 1]
    time, source, length, arc = nodes[node].floor, mirror.next, mirror.gap, mirror.arc
    while True:
        if source != NONE and nodes[source ^ 1].slot <= last_slot:
            time = max(time, nodes[source ^ 1].time + length)
        if arc == NONE:
            return int(time)
        source, length, arc = arcs[arc].target, arcs[arc].length, arcs[arc].next


@inner
def wake(state: Records, nodes: Records, pending: Records, queue: Records, index: int) -> None:
    """Have the next propagation start from this node too."""
    node = nodes[index]
    node.cause, node.hops = index, 0
    if node.slot == NONE:
        if not node.queued:
            node.queued = True
            queue[state.queue_end] = index
            state.queue_end += 1
    elif not pending[node.slot]:
        pending[node.slot] = True
        state.waiting += 1
        state.cursor = min(state.cursor, node.slot)


@inner
def propagate(graph: Graph, low: int, high: int) -> bool:
    """Raise times from the woken nodes on. False on a cycle, a broken limit, or a cost above the ceiling.

    Nodes are taken in slot order, which is nearly topological, so most are taken once. Those outside the slots `low`
    to `high` are left as they are: their tails tell what raising them would do.
    """
    state, nodes, arcs, order = graph.state[0], graph.nodes, graph.arcs, graph.order
    pending, queue, trail = graph.pending, graph.queue, graph.trail
    cursor, waiting, start, end = state.cursor, state.waiting, 0, state.queue_end
    reach, trail_size, tracing, work, sound = state.reach, state.trail_size, int(state.tracing), 0, True
    # A cycle that jumps on every round is found only at the calendar's end, so a trial gives up long before.
    jumps, most_jumps = 0, 10 * state.patience if tracing else FOREVER
    while start != end or waiting:
        if start != end:
            index = queue[start]
            start = start + 1 if start + 1 < len(queue) else 0
            nodes[index].queued = False
        else:
            while not pending[cursor]:
                cursor += 1
            pending[cursor] = False
            waiting -= 1
            index = order[cursor]
        source = nodes[index]
        now, cause, hops, calendar = source.time, source.cause, source.hops + 1, source.calendar
        if hops >= 32 and not hops & (hops - 1):
            # Brent's rule: moving the mark at each power of two catches a cycle that the first cause is not on.
            cause = index
        target, time, arc = source.next, now + source.gap, source.arc
        work += 1
        while sound:
            if target != NONE and time > nodes[target].time:
                node = nodes[target]
                slot, overshoot = node.slot, time + nodes[target ^ 1].time
                if overshoot > reach:
                    reach = overshoot
                    sound = state.penalty + state.reach_rate * reach <= state.ceiling
                if target == cause or time > node.limit or trail_size == len(trail):
                    sound = False
                elif slot != NONE and not low <= slot < high:
                    state.spill = max(state.spill, overshoot)
                else:
                    if node.finishes != NONE:
                        batch = graph.batches[node.finishes]
                        state.penalty += lateness_cost(state, batch, time) - lateness_cost(state, batch, node.time)
                        sound = state.penalty + state.reach_rate * reach <= state.ceiling
                    trail[trail_size].node, trail[trail_size].time = target, node.time
                    trail_size += tracing
                    node.time, node.cause, node.hops = time, target if cause == NONE else cause, hops
                    if slot != NONE:
                        waiting += 1 - pending[slot]
                        pending[slot] = True
                        cursor = min(cursor, slot)
                    elif not node.queued:
                        node.queued = True
                        queue[end] = target
                        end = end + 1 if end + 1 < len(queue) else 0
            if arc != NONE:
                target, time, arc = arcs[arc].target, now + arcs[arc].length, arcs[arc].next
            elif calendar != NONE:
                # The stay's other end jumps over any downtime. A jump is no arc, so a new trace begins with it.
                target = index + LEAVE if index & 1 else index - LEAVE
                time = reopening(graph.calendars[calendar], graph.windows, now)
                calendar, cause, hops = NONE, NONE, 0
                jumps += time > nodes[target].time
                sound = sound and jumps <= most_jumps
            else:
                break
    state.cursor, state.waiting, state.queue_end = FOREVER, 0, 0
    state.reach, state.trail_size = reach, trail_size
    state.work += work
    return sound


@inlined
def _reset(graph: Graph, index: int) -> None:
    state, nodes = graph.state[0], graph.nodes
    node, head = nodes[index], nodes[index & ~1]
    time = pulled(nodes, graph.arcs, index, EARLIER) if state.bordered else node.floor
    if head.finishes != NONE:
        batch = graph.batches[head.finishes]
        if index & 1:
            time = -allowed_finish(state, batch, head.time)
        else:
            state.penalty += lateness_cost(state, batch, time) - lateness_cost(state, batch, node.time)
    node.time = time
    wake(state, nodes, graph.pending, graph.queue, index)


@inner
def refresh(graph: Graph, side: int, first: int) -> bool:
    """Work out afresh the heads (side 0) or tails (side 1) of the loose events and of those from this slot on."""
    state, size = graph.state[0], len(graph.order)
    low, high = (size - state.ordered, size - first) if side else (first, state.ordered)
    for slot in range(low, high):
        if graph.nodes[graph.order[slot]].slot == slot:
            _reset(graph, graph.order[slot])
    for position in range(state.taken):
        batch = graph.batches[graph.taken[position]]
        for index in range(batch.first_node + side, batch.finish + 2 if batch.placed else 0, 2):
            _reset(graph, index)
    spill = state.spill
    state.ceiling, state.reach, state.spill, state.tracing, state.trail_size = math.inf, FOREVER, NEVER, False, 0
    sound = propagate(graph, low, high)
    state.spill, state.reach = spill if side else state.spill, NEVER
    return sound


@inner
def crosses(state: Records, nodes: Records, arcs: Records, stack: Records, seen: Records, origin: int) -> bool:
    """Whether the node lies on a cycle of moves that each wait for the one before: a cross transfer."""
    state.stamp += 1
    stack[0], size = origin, 1
    while size:
        size -= 1
        node = nodes[stack[size]]
        target, orders, arc = node.next, node.gap == 0, node.arc
        while True:
            if orders and target != NONE and seen[target] != state.stamp:
                if target == origin:
                    return True
                seen[target], stack[size] = state.stamp, target
                size += 1
            if arc == NONE:
                break
            target, orders, arc = arcs[arc].target, arcs[arc].orders, arcs[arc].next
    return False
