"""The exact cost of the whole graph, and what follows when a change is accepted."""

import math

from batchwright.compiled.kernels import Records, inlined, inner, kernel
from batchwright.solvers.local_search.reinsertion.heads import HEADS, TAILS, refresh, side_costs
from batchwright.solvers.local_search.reinsertion.records import Workspace
from batchwright.timing.graph import Graph, rank_stays
from batchwright.timing.records import EVENT, MIRROR, NONE
from batchwright.timing.rules.dates import lateness_cost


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
def reorder(graph: Graph, space: Workspace, low: int) -> None:
    """Sort the order by time from this slot on, and merge the loose events into it."""
    state = graph.state[0]
    nodes = graph.nodes
    order = graph.order
    ordered = graph.queue
    size = low
    for slot in range(low, state.ordered):
        if nodes[order[slot]].slot == slot:
            _sort_in(nodes, ordered, low, size, order[slot])
            size += 1
    loose = space.loose
    count = 0
    for number in space.taken[: space.progress[0].taken]:
        batch = graph.batches[number]
        for index in range(batch.first_node, batch.finish + EVENT if batch.placed else 0, EVENT):
            # The events of a tank that is not used have no arcs.
            if nodes[index].edge != NONE or nodes[index + MIRROR].edge != NONE:
                _sort_in(nodes, loose, 0, count, index)
                count += 1
    state.ordered = size + count
    space.progress[0].taken = 0
    for slot in range(size + count - 1, low - 1, -1):
        if count and (size == low or not _later(nodes[ordered[size - 1]], nodes[loose[count - 1]])):
            count -= 1
            index = loose[count]
        else:
            size -= 1
            index = ordered[size]
        mirror_slot = len(order) - 1 - slot
        order[slot] = index
        order[mirror_slot] = index + MIRROR
        nodes[index].slot = slot
        nodes[index + MIRROR].slot = mirror_slot
    state.work += state.ordered - low


@inlined
def exact_energy(graph: Graph, space: Workspace) -> float:
    """Work out all heads, and with them the lateness, `overdue` and `latest`. Infinite if no timing exists."""
    state = graph.state[0]
    progress = space.progress[0]
    if not refresh(graph, space, HEADS, 0):
        return math.inf
    state.lateness = 0.0
    progress.overdue = 0
    progress.latest = max(0, state.target + state.outer_overshoot)
    for number in space.finishing[: progress.finishing]:
        batch = graph.batches[number]
        if batch.placed:
            finish = graph.nodes[batch.finish].time
            state.lateness += lateness_cost(batch, finish, state.breach_price)
            progress.overdue += finish > batch.deadline
            progress.latest = max(progress.latest, finish)
    return float(state.lateness + state.makespan_price * progress.latest + side_costs(state, space.settings[0]))


@inner
def accept(graph: Graph, space: Workspace, energy: float) -> None:
    """Make the graph, just costed, the one to come back to; and keep it if it is the best valid one yet."""
    state = graph.state[0]
    progress = space.progress[0]
    progress.energy = energy
    progress.accepted_lateness = state.lateness
    if not progress.in_section:
        state.target = progress.latest
        progress.cost = state.lateness + state.makespan_price * progress.latest
    reorder(graph, space, 0)
    refresh(graph, space, TAILS, 0)
    for index in graph.order[: state.ordered]:
        space.accepted_times[index] = graph.nodes[index].time
        space.accepted_times[index + MIRROR] = graph.nodes[index + MIRROR].time
    if progress.cost < progress.best_cost and not (progress.in_section or progress.missing or progress.overdue):
        progress.best_cost = progress.cost
        for event in range(len(space.best_times)):
            space.best_times[event] = graph.nodes[EVENT * event].time
        for index in range(len(graph.stays)):
            space.best_vessels[index] = graph.stays[index].vessel
            space.best_lengths[index] = graph.stays[index].length
        rank_stays(graph.vessels, graph.stays, space.best_ranks)


@kernel
def review(graph: Graph, space: Workspace) -> bool:
    """Cost the graph as it stands, and accept it if it has a timing."""
    energy = exact_energy(graph, space)
    if energy < math.inf:
        accept(graph, space, energy)
    return energy < math.inf
