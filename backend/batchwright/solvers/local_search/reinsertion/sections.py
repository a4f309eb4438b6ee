"""Searching one stretch of a long schedule, so that a move costs the same however large the plant is."""

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.solvers.local_search.reinsertion.moves import anneal
from batchwright.solvers.local_search.reinsertion.records import EARLIER, LATER, Workspace
from batchwright.solvers.local_search.reinsertion.review import review
from batchwright.solvers.local_search.reinsertion.tuning import delay_costs
from batchwright.timing.graph import Graph
from batchwright.timing.records import EVENT, LONG_AGO, MIRROR, NONE
from batchwright.timing.retiming import set_order


def settle(graph: Graph, space: Workspace) -> bool:
    """Put all events in order of time, and review the graph."""
    edges = graph.nodes["edge"]
    used = EVENT * np.flatnonzero((edges[::EVENT] != NONE) | (edges[MIRROR::EVENT] != NONE))
    set_order(graph, used[np.argsort(graph.nodes["time"][used], kind="stable")])
    return review(graph, space)


def section_size(graph: Graph, space: Workspace) -> int:
    """Enough slots for most batches to lie within a section, however long they wait between their tasks."""
    slots = graph.nodes["slot"]
    extents = slots[graph.batches["finish"]] - slots[graph.batches["first_node"]]
    return int(max(2 * space.settings[0]["window"], 3 * extents.mean()))


def anneal_section(graph: Graph, space: Workspace, random: np.random.Generator, size: int, work: int) -> None:
    """Anneal the batches within `size` slots, and undo it all if the whole schedule does not bear out the estimate.

    Earlier events keep their heads, and later ones their tails. Those stand in for the rest of the plant exactly,
    unless a limit on waiting reaches across the border or downtime magnifies a delay.
    """
    state = graph.state[0]
    settings = space.settings[0]
    progress = space.progress[0]
    batches = graph.batches
    count = int(state["ordered"])
    # When rescheduling, the past needs no search. The ends get a share of the draws of their own.
    first = min(count - size, graph.nodes["slot"][batches["first_node"][batches["movable"]]].min(initial=count))
    low = int(np.clip(random.integers(first - size // 3, count - size + size // 3), 0, count - size))
    high = low + size
    order = graph.order[:count].copy()
    changing = [array.view(np.uint8) for array in _changing(graph)]
    saved = [array.copy() for array in changing]
    movable = batches["movable"].copy()
    cost = progress["cost"]
    usage = state["usage"]

    _open(graph, space, order, low, high)
    before = progress["energy"]
    anneal(graph, space, work)
    expected = max(0.0, progress["energy"] - before) + settings["temperature"] * random.exponential()

    graph.nodes["time"][order[high:]] = space.accepted_times[order[high:]]
    set_order(graph, np.concatenate((order[:low], graph.order[: state["ordered"]], order[high:])))
    batches["movable"] = movable
    space.finishing[:] = np.arange(len(batches))
    progress["finishing"] = len(batches)
    progress["in_section"] = False
    settings["outer_price"] = 0
    sound = review(graph, space)
    if not sound or progress["cost"] - cost + settings["usage_price"] * (state["usage"] - usage) > expected + 1e-3:
        for array, earlier in zip(changing, saved, strict=True):
            array[:] = earlier
        state["ordered"] = count
        state["usage"] = usage
        review(graph, space)


def _open(graph: Graph, space: Workspace, order: Records, low: int, high: int) -> None:
    settings = space.settings[0]
    batches = graph.batches
    slots = graph.nodes["slot"]
    margin = (high - low) // 12
    events = slots[::EVENT]
    earliest = np.minimum.reduceat(np.where(events == NONE, LATER, events), batches["first_node"] // EVENT)
    latest = np.maximum.reduceat(events, batches["first_node"] // EVENT)
    finish = slots[batches["finish"]]
    batches["movable"] &= (earliest >= low + margin * (low > 0)) & (latest < high - margin * (high < len(order)))
    finishing = np.flatnonzero((finish >= low) & (finish < high))
    space.finishing[: len(finishing)] = finishing
    space.progress["finishing"] = len(finishing)
    delay_cost = delay_costs(graph)[finish >= high].sum()
    slots[order[:low]] = slots[order[high:] + MIRROR] = EARLIER
    slots[order[high:]] = slots[order[:low] + MIRROR] = LATER
    # With no head of its own, a later event hears of every path that reaches it.
    graph.nodes["time"][order[high:]] = LONG_AGO
    set_order(graph, order[low:high])
    space.progress["in_section"] = True
    settings["least_outer_overshoot"] = 0
    settings["outer_price"] = settings["push_guidance"] + delay_cost
    review(graph, space)
    if delay_cost and graph.state[0]["outer_overshoot"] >= 0:
        # Late batches wait on this section, so time saved in it is a gain for all of them.
        settings["least_outer_overshoot"] = -10 * settings["typical_time"]


def _changing(graph: Graph) -> tuple[Records, ...]:
    return (
        graph.nodes,
        graph.arcs,
        graph.edges,
        graph.stays,
        graph.batches,
        graph.vessels,
        graph.campaign_sizes,
        graph.order,
    )
