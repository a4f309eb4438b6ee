"""A schedule as a precedence graph: putting stays into their vessels' sequences, and taking them out.

Every arc is there twice: between two events' even nodes, and backwards between their mirrors. So one routine works
out both heads and tails, and head + tail says by how much the longest path through an event overshoots the target.
"""

from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records, inner, kernel
from batchwright.timing.records import LEAVE, MIRROR, NONE, Routes
from batchwright.timing.rules.changeovers import gap_between
from batchwright.timing.rules.cross_transfers import crossing_from
from batchwright.timing.rules.openings import entry_floor
from batchwright.timing.rules.statement import state_rules

NODE = record(
    # The time lies from `floor` to `limit`. `gap` is the length of the arc to `next`.
    ticks="time floor limit gap",
    # `next` is the node of the vessel's next stay, and `edge` heads the list of arcs within the batch. `slot` is the
    # node's place in the order, or NONE while it is loose. `cause` and `hops` follow what raised it, to find cycles,
    # and `raised` is where the trail has that. `finishes` is the batch whose finish this is.
    indices="next edge slot cause hops raised calendar finishes",
    flags="queued",
)
# Arc k is edge 2k in its source's list, and its mirror is edge 2k + 1.
EDGE = record(ticks="length", indices="target next", flags="orders")
# An entry of the trail: a node's `time` before a `source` raised it, and the entry that had raised the source.
RAISE = record(ticks="time", indices="node source parent")
VISIT = record(ticks="stamp", indices="parent")
STATE = record(
    ticks=" ".join(
        (
            "products work stamp",
            # The order has `ordered` slots. `waiting` of them, from `cursor` on, and the queue await propagation.
            "ordered cursor waiting queue_end trail_size most_jumps",
            # The most by which a raised event overshoots the `target`, within the slots being timed and beyond them.
            "target overshoot outer_overshoot",
            # Why the last propagation failed, and the raise that it could not make.
            "failure failed_source failed_target failed_time",
        )
    ),
    # `lateness` is the cost of the batches' finishes, and `usage` that of the vessels' time beyond the least.
    # Propagation gives up once lateness plus the overshoot at `makespan_price` passes the `ceiling`.
    reals="lateness usage makespan_price breach_price ceiling",
    # While `tracing`, raises go on the trail.
    flags="swaps single_campaigns no_overtaking tracing",
)


class Graph(NamedTuple):
    """One thread's schedule. See `ProblemData.empty_graph`."""

    state: Records
    nodes: Records
    arcs: Records
    edges: Records
    stays: Records
    batches: Records
    vessels: Records
    calendars: Records
    # Under single campaigns, the stays of each product in each vessel.
    campaign_sizes: Records
    # These are the same for every graph of a problem.
    steps: Records
    links: Records
    changeovers: Records
    windows: Records
    # Nodes roughly by time: the even ones from the front, and their mirrors from the back.
    order: Records
    # Scratch space.
    pending: Records
    queue: Records
    visits: Records
    trail: Records


@inner
def join(graph: Graph, vessel: Records, first: int, second: int) -> None:
    """Make two stays neighbours in a vessel. NONE stands for an end of its sequence."""
    state = graph.state[0]
    stays = graph.stays
    leave = NONE if first == NONE else stays[first].enter + LEAVE
    enter = NONE if second == NONE else stays[second].enter
    gap = 0
    if first != NONE and second != NONE and stays[second].in_place != first:
        gap = gap_between(vessel, graph.changeovers, state.products, stays[first], stays[second])
    if first == NONE:
        vessel.first = second
    else:
        node = graph.nodes[leave]
        state.usage += vessel.price * (gap - node.gap)
        stays[first].after = second
        node.next = enter
        node.gap = gap
    if second == NONE:
        vessel.last = first
    else:
        mirror = graph.nodes[enter + MIRROR]
        stays[second].before = first
        mirror.next = NONE if first == NONE else leave + MIRROR
        mirror.gap = gap
        graph.nodes[enter].floor = entry_floor(vessel, graph.changeovers, state.products, stays, first, stays[second])


@inner
def enlist(graph: Graph, index: int, placing: Records) -> None:
    """Give a stay these decisions, and put it into its vessel's sequence if it has a vessel."""
    state = graph.state[0]
    stay = graph.stays[index]
    stay.vessel = placing.vessel
    stay.time = placing.time
    stay.in_place = placing.in_place
    stay.feed_order = placing.feed_order
    if stay.vessel == NONE:
        return
    vessel = graph.vessels[stay.vessel]
    after = vessel.first if placing.before == NONE else graph.stays[placing.before].after
    join(graph, vessel, placing.before, index)
    join(graph, vessel, index, after)
    graph.nodes[stay.enter + LEAVE].calendar = vessel.calendar
    graph.nodes[stay.enter + MIRROR].calendar = NONE if vessel.calendar == NONE else vessel.calendar + MIRROR
    state.usage += vessel.price * stay.time - graph.steps[stay.step].cheapest
    if state.single_campaigns:
        graph.campaign_sizes[stay.vessel * state.products + stay.product] += 1


@inner
def delist(graph: Graph, index: int, placing: Records) -> None:
    """Take a stay out of its vessel's sequence, and note in `placing` how it goes back."""
    state = graph.state[0]
    stay = graph.stays[index]
    placing.vessel = stay.vessel
    placing.before = stay.before
    placing.time = stay.time
    placing.in_place = stay.in_place
    placing.feed_order = stay.feed_order
    if stay.vessel == NONE:
        return
    vessel = graph.vessels[stay.vessel]
    leave = graph.nodes[stay.enter + LEAVE]
    mirror = graph.nodes[stay.enter + MIRROR]
    join(graph, vessel, stay.before, stay.after)
    state.usage -= vessel.price * (stay.time + leave.gap) - graph.steps[stay.step].cheapest
    if vessel.finger == index:
        vessel.finger = stay.before
    if state.single_campaigns:
        graph.campaign_sizes[stay.vessel * state.products + stay.product] -= 1
    stay.vessel = NONE
    graph.nodes[stay.enter].floor = stay.floor
    leave.gap = 0
    leave.next = mirror.next = NONE
    leave.calendar = mirror.calendar = NONE


@inner
def wire(graph: Graph, index: int) -> None:
    """Add the arcs between an enlisted stay and the earlier stays of its batch."""
    stay = graph.stays[index]
    batch = graph.batches[stay.batch]
    state_rules(Routes(graph.steps, graph.links, graph.stays, graph.arcs), batch, stay)
    for number in range(stay.first_arc, batch.next_arc):
        arc = graph.arcs[number]
        forward = graph.edges[2 * number]
        forward.target = arc.target
        forward.length = arc.length
        forward.orders = arc.orders
        forward.next = graph.nodes[arc.source].edge
        graph.nodes[arc.source].edge = 2 * number
        backward = graph.edges[2 * number + MIRROR]
        backward.target = arc.source + MIRROR
        backward.length = arc.length
        backward.next = graph.nodes[arc.target + MIRROR].edge
        graph.nodes[arc.target + MIRROR].edge = 2 * number + MIRROR


@inner
def unwire(graph: Graph, index: int) -> None:
    """Drop the arcs of this stay and of all later ones of its batch."""
    stay = graph.stays[index]
    batch = graph.batches[stay.batch]
    while batch.next_arc > stay.first_arc:
        batch.next_arc -= 1
        arc = graph.arcs[batch.next_arc]
        arc.reason = NONE
        graph.nodes[arc.source].edge = graph.edges[2 * batch.next_arc].next
        graph.nodes[arc.target + MIRROR].edge = graph.edges[2 * batch.next_arc + MIRROR].next


@inner
def makes_cross_transfer(graph: Graph, first_arc: int, last_arc: int) -> bool:
    """Whether one of these arcs lies on a forbidden cycle, which then runs from `failed_target` to `failed_source`."""
    state = graph.state[0]
    if state.swaps:
        return False
    for arc in graph.arcs[first_arc:last_arc]:
        if arc.orders:
            last = crossing_from(state, graph.nodes, graph.edges, graph.queue, graph.visits, arc.source)
            if last != NONE:
                state.failed_source = last
                state.failed_target = arc.source
                return True
    return False


@kernel
def rank_stays(vessels: Records, stays: Records, ranks: Records) -> None:
    """Note each stay's position in its vessel."""
    for vessel in vessels:
        index = vessel.first
        rank = 0
        while index != NONE:
            ranks[index] = rank
            index = stays[index].after
            rank += 1
