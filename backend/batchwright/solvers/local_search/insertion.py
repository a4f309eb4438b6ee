"""Inserting a batch: a depth-first branch and bound over the places of its stays, pushing others as it must."""

import math
import random

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.local_search.choices import copy_choice, list_choices
from batchwright.solvers.local_search.propagation import (
    crosses,
    lateness_cost,
    own_finish,
    propagate,
    pulled,
    side_costs,
    wake,
)
from batchwright.solvers.local_search.records import CHOICES_PER_STAY, FOREVER, LEAVE, NEVER, NONE, Graph
from batchwright.solvers.local_search.wiring import attach, detach

# Rounding must not make an equal placing look better.
_NO_BETTER = 1e-4
# Keeps a batch of hundreds of tasks from holding up the request to stop.
_MOST_WORK = 1_000_000


@inlined
def _start_stay(graph: Graph, stay: Records) -> None:
    """Give a stay that was just attached its first heads and tails, and wake whatever its arcs will raise."""
    state, nodes, arcs = graph.state[0], graph.nodes, graph.arcs
    batch, step, enter = graph.batches[stay.batch], graph.steps[stay.step], int(stay.enter)
    if stay.vessel != NONE:
        for node in range(enter, enter + max(LEAVE, step.process) + 2, 2):
            nodes[node].time, nodes[node + 1].time = nodes[node].floor, NEVER
        nodes[enter].time = pulled(nodes, arcs, enter, FOREVER)
        nodes[enter + LEAVE + 1].time = pulled(nodes, arcs, enter + LEAVE + 1, FOREVER)
        tail = pulled(nodes, arcs, enter + 1, FOREVER)
        if not step.is_tank:
            tail = max(tail, stay.length + step.rest - step.shortest - own_finish(state, batch))
        nodes[enter + 1].time = tail
        state.reach = max(state.reach, nodes[enter].time + tail)
        wake(state, nodes, graph.pending, graph.queue, enter)
        wake(state, nodes, graph.pending, graph.queue, enter + LEAVE)
    for arc in range(stay.first_arc, batch.next_arc, 2):
        source = int(arcs[arc + 1].target ^ 1)
        if nodes[source].time + arcs[arc].length > nodes[arcs[arc].target].time:
            wake(state, nodes, graph.pending, graph.queue, source)


@inlined
def _foresee_finish(graph: Graph, batch: Records, stay: Records) -> None:
    """Count the lateness that the rest of the recipe already makes certain."""
    state, step, finish = graph.state[0], graph.steps[stay.step], graph.nodes[batch.finish]
    soonest = graph.nodes[stay.enter].time + stay.length + step.rest - step.shortest
    if not step.is_tank and soonest > finish.time and state.trail_size < len(graph.trail):
        graph.trail[state.trail_size].node, graph.trail[state.trail_size].time = batch.finish, finish.time
        state.trail_size += 1
        state.penalty += lateness_cost(state, batch, soonest) - lateness_cost(state, batch, finish.time)
        finish.time = soonest


@inlined
def makes_cross_transfer(graph: Graph, first_arc: int, last_arc: int) -> bool:
    state, arcs = graph.state[0], graph.arcs
    for arc in range(first_arc, first_arc if state.swaps else last_arc, 2):
        if arcs[arc].orders and crosses(state, graph.nodes, arcs, graph.queue, graph.seen, arcs[arc + 1].target ^ 1):
            return True
    return False


@inner
def _ceiling(state: Records, best: float) -> float:
    """The most that penalty and reach may come to, if the placing is to be acceptable and the best yet."""
    guidance = state.thrift * state.waste + state.tie_rate * state.reach
    return float(min(state.threshold, best - guidance) - side_costs(state))


@inner
def search(graph: Graph, batch: Records, low: int, high: int, best: float) -> float:
    """Look among the slots `low` to `high` for a way to place the batch that scores under `best`, and return its score.

    The way is left in `chosen`, and the graph as it was. Nothing above the state's threshold is taken.
    """
    state, nodes, frames = graph.state[0], graph.nodes, graph.frames
    for node in range(batch.first_node, batch.finish + 2, 2):
        nodes[node].time, nodes[node + 1].time = nodes[node].floor, NEVER
    nodes[batch.finish + 1].time = -own_finish(state, batch)
    last, tries, state.reach = batch.last_stay - batch.first_stay - 1, 0, NEVER
    depth, entering, budget, dive_end = 0, True, state.patience * (last + 1), 0
    frames[0].above, frames[0].below = -1, FOREVER
    state.trail_size, state.tracing, weary = 0, True, state.work + _MOST_WORK
    while depth >= 0:
        frame, index = frames[depth], batch.first_stay + depth
        stay = graph.stays[index]
        if entering:
            frame.penalty, frame.reach, frame.spill = state.penalty, state.reach, state.spill
            frame.trail_size, entering = state.trail_size, False
            state.ceiling = _ceiling(state, best)
            list_choices(graph, depth, stay)
            state.work += 5
        else:
            while state.trail_size > frame.trail_size:
                state.trail_size -= 1
                nodes[graph.trail[state.trail_size].node].time = graph.trail[state.trail_size].time
            detach(graph, index)
            state.penalty, state.reach, state.spill = frame.penalty, frame.reach, frame.spill
        while frame.tried < frame.count and graph.choices[depth * CHOICES_PER_STAY + frame.tried].bound >= best:
            frame.tried += 1
        if not depth:
            dive_end = tries + state.dive * (last + 1)
        tired = state.work > weary and min(best, state.threshold) < math.inf
        if frame.tried == frame.count or tries >= min(budget, dive_end) or tired:
            depth -= 1
            continue
        choice = graph.choices[depth * CHOICES_PER_STAY + frame.tried]
        frame.tried, tries = frame.tried + 1, tries + 1
        attach(graph, index, choice)
        if makes_cross_transfer(graph, stay.first_arc, batch.next_arc):
            continue
        state.ceiling = _ceiling(state, best)
        _start_stay(graph, stay)
        _foresee_finish(graph, batch, stay)
        if not propagate(graph, low, high):
            continue
        cost = state.penalty + state.reach_rate * state.reach + side_costs(state)
        guide = cost + state.tie_rate * state.reach + state.thrift * state.waste
        if cost > state.threshold or guide > best:
            continue
        if depth < last:
            depth, entering = depth + 1, True
            frames[depth].above, frames[depth].below = choice.above, choice.below
            continue
        best, budget = guide - _NO_BETTER, state.budget * (last + 1)
        for level in range(last + 1):
            copy_choice(graph.choices[level * CHOICES_PER_STAY + frames[level].tried - 1], graph.chosen[level])
    return best


@inlined
def _take_rank(graph: Graph, batch: Records, choice: Records) -> None:
    state = graph.state[0]
    state.top_rank += 1
    rank = choice.above + 1 if state.pivot < FOREVER and random.random() < 0.5 else min(choice.below, state.top_rank)
    if rank < state.top_rank:
        for index in range(len(graph.batches)):
            other = graph.batches[index]
            other.rank += other.rank >= rank
            other.earlier_rank += other.earlier_rank >= rank
    batch.rank = rank


@inner
def commit(graph: Graph, batch: Records) -> bool:
    """Place the batch as chosen, and update all heads. False on a fault that lay beyond the slots searched."""
    state, nodes = graph.state[0], graph.nodes
    state.ceiling, state.tracing, state.trail_size = math.inf, False, 0
    for index in range(batch.first_stay, batch.last_stay):
        attach(graph, index, graph.chosen[index - batch.first_stay])
        _start_stay(graph, graph.stays[index])
    if state.no_overtaking:
        _take_rank(graph, batch, graph.chosen[batch.last_stay - batch.first_stay - 1])
    batch.placed = True
    state.penalty += lateness_cost(state, batch, nodes[batch.finish].time)
    return propagate(graph, 0, state.ordered)


@inner
def take_out(graph: Graph, batch: Records, earlier: Records) -> None:
    """Remove a batch, noting in `earlier` how each stay goes back if they are attached again in turn."""
    state = graph.state[0]
    state.penalty -= lateness_cost(state, batch, graph.nodes[batch.finish].time)
    for index in range(batch.last_stay - 1, batch.first_stay - 1, -1):
        stay, choice = graph.stays[index], earlier[index]
        choice.vessel, choice.before, choice.in_place = stay.vessel, stay.before, stay.in_place
        choice.time, choice.feed_order = stay.time, stay.feed_order
        detach(graph, index)
    for node in range(batch.first_node, batch.finish + 2):
        graph.nodes[node].slot = NONE
    batch.placed = False
