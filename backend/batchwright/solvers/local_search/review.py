"""The exact cost of the whole graph, and what follows when a change is accepted."""

import math

from batchwright.compiled.kernels import Records, inlined, inner, kernel
from batchwright.solvers.local_search.insertion import makes_cross_transfer
from batchwright.solvers.local_search.propagation import lateness_cost, refresh, side_costs
from batchwright.solvers.local_search.records import NONE, Graph
from batchwright.solvers.local_search.wiring import enlist, wire


@inner
def _later(node: Records, other: Records) -> bool:
    """Among equal times, a node comes after the one that raised it."""
    return bool(node.time > other.time or (node.time == other.time and node.hops > other.hops))


@inner
def _sort_in(nodes: Records, order: Records, first: int, size: int, index: int) -> None:
    while size > first and _later(nodes[order[size - 1]], nodes[index]):
        order[size] = order[size - 1]
        size -= 1
    order[size] = index


@inner
def reorder(graph: Graph, low: int) -> None:
    """Sort the order by time from this slot on, with the loose events."""
    state, nodes, order, sorted_nodes, size = graph.state[0], graph.nodes, graph.order, graph.queue, low
    for slot in range(low, state.ordered):
        if nodes[order[slot]].slot == slot:
            _sort_in(nodes, sorted_nodes, low, size, order[slot])
            size += 1
    loose, count = graph.loose, 0
    for position in range(state.taken):
        batch = graph.batches[graph.taken[position]]
        for index in range(batch.first_node, batch.finish + 2 if batch.placed else 0, 2):
            # The events of a tank that is not used have no arcs.
            if nodes[index].arc != NONE or nodes[index + 1].arc != NONE:
                _sort_in(nodes, loose, 0, count, index)
                count += 1
    state.ordered, state.taken = size + count, 0
    for slot in range(size + count - 1, low - 1, -1):
        if count and (size == low or not _later(nodes[sorted_nodes[size - 1]], nodes[loose[count - 1]])):
            count -= 1
            index = loose[count]
        else:
            size -= 1
            index = sorted_nodes[size]
        mirror_slot = len(order) - 1 - slot
        order[slot], order[mirror_slot] = index, index + 1
        nodes[index].slot, nodes[index + 1].slot = slot, mirror_slot
    state.work += state.ordered - low


@inlined
def exact_energy(graph: Graph) -> float:
    """Work out all heads, and set the state's `penalty`, `overdue` and `latest`. Infinite if no timing exists."""
    state = graph.state[0]
    if not refresh(graph, 0, 0):
        return math.inf
    penalty, state.overdue, state.latest = 0.0, 0, max(0, state.target + state.spill)
    for number in graph.finishing[: state.finishing]:
        batch = graph.batches[number]
        if batch.placed:
            finish = graph.nodes[batch.finish].time
            penalty += lateness_cost(state, batch, finish)
            state.overdue += finish > batch.deadline
            state.latest = max(state.latest, finish)
    state.penalty = penalty
    return float(penalty + state.reach_rate * state.latest + side_costs(state))


@inner
def accept(graph: Graph, energy: float) -> None:
    """Make the graph, just costed, the one to come back to; and keep it if it is the best valid one yet."""
    state, nodes = graph.state[0], graph.nodes
    state.energy, state.accepted_penalty = energy, state.penalty
    if not state.bordered:
        state.target, state.cost = state.latest, state.penalty + state.reach_rate * state.latest
    reorder(graph, 0)
    refresh(graph, 1, 0)
    for index in graph.order[: state.ordered]:
        graph.accepted_times[index], graph.accepted_times[index + 1] = nodes[index].time, nodes[index + 1].time
    if state.cost < state.best_cost and not (state.bordered or state.missing or state.overdue):
        state.best_cost = state.cost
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
    energy = exact_energy(graph)
    if energy < math.inf:
        accept(graph, energy)
    return energy < math.inf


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
