"""The exact cost of the whole graph, and what follows when a change is accepted."""

import math

from batchwright.solvers.kernels import Records, inlined, inner, kernel
from batchwright.solvers.local_search.insertion import makes_cross_transfer
from batchwright.solvers.local_search.propagation import lateness_cost, refresh
from batchwright.solvers.local_search.records import NONE, Graph
from batchwright.solvers.local_search.wiring import enlist, wire


@inner
def _sort_in(nodes: Records, order: Records, first: int, size: int, index: int) -> None:
    """Among equal times, a node comes after the one that raised it."""
    time, hops = nodes[index].time, nodes[index].hops
    while size > first:
        other = nodes[order[size - 1]]
        if other.time < time or (other.time == time and other.hops <= hops):
            break
        order[size] = order[size - 1]
        size -= 1
    order[size] = index


@inner
def reorder(graph: Graph, low: int, high: int) -> None:
    """Sort the order by time from `low` on, with the loose events, which belong near `high`."""
    state, nodes, order, sorted_nodes, size = graph.state[0], graph.nodes, graph.order, graph.queue, low
    for slot in range(low, state.ordered + 1):
        for position in range(state.taken if slot == high else 0):
            batch = graph.batches[graph.taken[position]]
            for index in range(batch.first_node, batch.finish + 2 if batch.placed else 0, 2):
                # The events of a tank that is not used have no arcs.
                if nodes[index].arc != NONE or nodes[index + 1].arc != NONE:
                    _sort_in(nodes, sorted_nodes, low, size, index)
                    size += 1
        if slot < state.ordered and nodes[order[slot]].slot == slot:
            _sort_in(nodes, sorted_nodes, low, size, int(order[slot]))
            size += 1
    for slot in range(low, size):
        index, mirror_slot = sorted_nodes[slot], len(order) - 1 - slot
        order[slot], order[mirror_slot] = index, index + 1
        nodes[index].slot, nodes[index + 1].slot = slot, mirror_slot
    state.ordered, state.taken = size, 0
    state.work += size - low


@inlined
def exact_cost(graph: Graph) -> float:
    """Work out all heads, and set the state's `penalty`, `overdue` and `latest`. Infinite if no timing exists."""
    state = graph.state[0]
    if not refresh(graph, state.forwards, state.ordered - state.ordered, state.ordered):
        return math.inf
    state.penalty, state.overdue, state.latest = 0.0, 0, 0
    for index in range(len(graph.batches)):
        batch = graph.batches[index]
        if batch.placed:
            finish = graph.nodes[batch.finish].time
            state.penalty += lateness_cost(state, batch, finish)
            state.overdue += finish > batch.deadline
            state.latest = max(state.latest, finish)
    return float(state.penalty + state.reach_rate * state.latest)


@inner
def accept(graph: Graph, cost: float) -> None:
    """Make the graph, just costed, the one to come back to; and keep it if it is the best valid one yet."""
    state, nodes = graph.state[0], graph.nodes
    state.cost, state.accepted_penalty, state.target = cost, state.penalty, state.latest
    state.accepted_overdue = state.overdue
    zero = state.ordered - state.ordered
    reorder(graph, zero, min(state.high, state.ordered))
    refresh(graph, state.backwards, zero, state.ordered)
    for index in range(len(nodes)):
        graph.accepted_times[index] = nodes[index].time
    if cost < state.best_cost and not state.missing and not state.overdue:
        state.best_cost = cost
        for event in range(len(graph.best_times)):
            graph.best_times[event] = nodes[2 * event].time
        for index in range(len(graph.stays)):
            graph.best_stays[index].vessel = graph.stays[index].vessel
            graph.best_stays[index].length = graph.stays[index].length
        for vessel in range(len(graph.vessels)):
            stay, rank = graph.vessels[vessel].first, 0
            while stay != NONE:
                graph.best_stays[stay].rank = rank
                stay, rank = graph.stays[stay].after, rank + 1


@kernel
def review(graph: Graph) -> bool:
    """Cost the graph as it stands, and accept it if it has a timing."""
    cost = exact_cost(graph)
    if cost < math.inf:
        accept(graph, cost)
    return cost < math.inf


@kernel
def install(graph: Graph, sequence: Records) -> bool:
    """Wire the batches marked `placed`, whose stays come in this sequence. False if they make a cross transfer."""
    for index in sequence:
        enlist(graph, index, graph.vessels[graph.stays[index].vessel].last)
    for number in range(len(graph.batches)):
        batch = graph.batches[number]
        first_arc = batch.next_arc
        for index in range(batch.first_stay, batch.last_stay if batch.placed else 0):
            wire(graph, index)
        if makes_cross_transfer(graph, first_arc, batch.next_arc):
            return False
    return True
