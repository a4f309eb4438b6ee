"""Searching one stretch of a long schedule, so that a move costs the same however large the plant is."""

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.solvers.local_search.moves import anneal
from batchwright.solvers.local_search.records import EARLIER, LATER, NEVER, NONE, Graph
from batchwright.solvers.local_search.review import review
from batchwright.solvers.local_search.tuning import delay_costs


def settle(graph: Graph) -> bool:
    """Put all events in order of time, and review the graph."""
    nodes = graph.nodes
    used = 2 * np.flatnonzero((nodes["arc"][::2] != NONE) | (nodes["arc"][1::2] != NONE))
    _set_order(graph, used[np.argsort(nodes["time"][used], kind="stable")])
    return review(graph)


def section_size(graph: Graph) -> int:
    """Enough slots for most batches to lie within a section, however long they wait between their tasks."""
    slots = graph.nodes["slot"]
    extents = slots[graph.batches["finish"]] - slots[graph.batches["first_node"]]
    return int(max(2 * graph.state[0]["window"], 3 * extents.mean()))


def anneal_section(graph: Graph, random: np.random.Generator, size: int, work: int) -> None:
    """Anneal the batches within `size` slots, and undo it all if the whole schedule does not bear out the estimate.

    Earlier events keep their heads, and later ones their tails. Those stand in for the rest of the plant exactly,
    unless a limit on waiting reaches across the border or downtime magnifies a delay.
    """
    state, batches = graph.state[0], graph.batches
    count = int(state["ordered"])
    # When rescheduling, the past needs no search. The ends get a share of the draws of their own.
    first = min(count - size, graph.nodes["slot"][batches["first_node"][batches["movable"]]].min(initial=count))
    low = int(np.clip(random.integers(first - size // 3, count - size + size // 3), 0, count - size))
    high, order = low + size, graph.order[:count].copy()
    changing = [_bytes(array) for array in _changing(graph)]
    saved, movable = [array.copy() for array in changing], batches["movable"].copy()
    cost, waste = state["cost"], state["waste"]
    _open(graph, order, low, high)
    before = state["energy"]
    anneal(graph, work)
    expected = max(0.0, state["energy"] - before) + state["temperature"] * random.exponential()
    graph.nodes["time"][order[high:]] = graph.accepted_times[order[high:]]
    _set_order(graph, np.concatenate((order[:low], graph.order[: state["ordered"]], order[high:])))
    batches["movable"], graph.finishing[:], state["finishing"] = movable, np.arange(len(batches)), len(batches)
    state["bordered"], state["spill_rate"] = False, 0
    if not review(graph) or state["cost"] - cost + state["waste_rate"] * (state["waste"] - waste) > expected + 1e-3:
        for array, earlier in zip(changing, saved, strict=True):
            array[:] = earlier
        state["ordered"], state["waste"] = count, waste
        review(graph)


def _open(graph: Graph, order: Records, low: int, high: int) -> None:
    state, nodes, batches = graph.state[0], graph.nodes, graph.batches
    slots, margin = nodes["slot"], (high - low) // 12
    events = slots[::2]
    earliest = np.minimum.reduceat(np.where(events == NONE, LATER, events), batches["first_node"] // 2)
    finish = slots[batches["finish"]]
    latest = np.maximum.reduceat(events, batches["first_node"] // 2)
    batches["movable"] &= (earliest >= low + margin * (low > 0)) & (latest < high - margin * (high < len(order)))
    finishing = np.flatnonzero((finish >= low) & (finish < high))
    graph.finishing[: len(finishing)], state["finishing"] = finishing, len(finishing)
    delay_cost = delay_costs(graph)[finish >= high].sum()
    slots[order[:low]], slots[order[:low] + 1] = EARLIER, LATER
    slots[order[high:]], slots[order[high:] + 1] = LATER, EARLIER
    # With no head of its own, a later event hears of every path that reaches it.
    nodes["time"][order[high:]] = NEVER
    _set_order(graph, order[low:high])
    state["bordered"], state["least_spill"] = True, 0
    state["spill_rate"] = state["lightest"] + delay_cost
    review(graph)
    if delay_cost and state["spill"] >= 0:
        # Late batches wait on this section, so time saved in it is a gain for all of them.
        state["least_spill"] = -10 * state["typical_time"]


def _set_order(graph: Graph, events: Records) -> None:
    slots = np.arange(len(events))
    graph.order[slots], graph.order[-1 - slots] = events, events + 1
    graph.nodes["slot"][events], graph.nodes["slot"][events + 1] = slots, len(graph.order) - 1 - slots
    graph.state["ordered"] = len(events)


def _changing(graph: Graph) -> tuple[Records, ...]:
    return graph.nodes, graph.arcs, graph.stays, graph.batches, graph.vessels, graph.campaign_sizes, graph.order


def _bytes(array: Records) -> Records:
    """NumPy copies records field by field, and bytes at once."""
    return array.view(np.uint8)
