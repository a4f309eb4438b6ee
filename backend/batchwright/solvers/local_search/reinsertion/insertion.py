"""Inserting a batch: a depth-first branch and bound over the places of its stays, pushing others as it must."""

import math
import random

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.local_search.reinsertion.choices import list_choices
from batchwright.solvers.local_search.reinsertion.heads import own_finish, side_costs, stop_tracing
from batchwright.solvers.local_search.reinsertion.records import CHOICES_PER_STAY, Workspace
from batchwright.timing.graph import Graph, delist, enlist, makes_cross_transfer, unwire, wire
from batchwright.timing.paths import backtrack, finish_at, propagate, pulled, wake
from batchwright.timing.records import EVENT, FOREVER, LEAVE, LONG_AGO, MIRROR, NONE
from batchwright.timing.rules.dates import lateness_cost

# Rounding must not make an equal placing look better.
_NO_BETTER = 1e-4
# Keeps a batch of hundreds of tasks from holding up the request to stop.
_MOST_WORK = 1_000_000
# A cycle that jumps over downtime on every round is found only at the calendar's end, so a trial gives up long before.
_JUMPS_PER_TRY = 10


@inlined
def _start_stay(graph: Graph, settings: Records, stay: Records) -> None:
    """Give a stay that was just wired its first heads and tails, and wake whatever its arcs will raise."""
    state = graph.state[0]
    nodes = graph.nodes
    batch = graph.batches[stay.batch]
    step = graph.steps[stay.step]
    enter = int(stay.enter)
    if stay.vessel != NONE:
        for node in range(enter, enter + max(LEAVE, step.process) + EVENT, EVENT):
            nodes[node].time = nodes[node].floor
            nodes[node + MIRROR].time = LONG_AGO
        nodes[enter].time = pulled(nodes, graph.edges, enter, FOREVER)
        nodes[enter + LEAVE + MIRROR].time = pulled(nodes, graph.edges, enter + LEAVE + MIRROR, FOREVER)
        tail = pulled(nodes, graph.edges, enter + MIRROR, FOREVER)
        if not step.is_tank:
            tail = max(tail, stay.length + step.rest - step.shortest - own_finish(state, settings, batch))
        nodes[enter + MIRROR].time = tail
        state.overshoot = max(state.overshoot, nodes[enter].time + tail)
        wake(state, nodes, graph.pending, graph.queue, enter)
        wake(state, nodes, graph.pending, graph.queue, enter + LEAVE)
    for arc in graph.arcs[stay.first_arc : batch.next_arc]:
        if nodes[arc.source].time + arc.length > nodes[arc.target].time:
            wake(state, nodes, graph.pending, graph.queue, arc.source)


@inlined
def _foresee_finish(graph: Graph, batch: Records, stay: Records) -> None:
    """Count the lateness that the rest of the recipe already makes certain."""
    state = graph.state[0]
    step = graph.steps[stay.step]
    finish = graph.nodes[batch.finish]
    soonest = graph.nodes[stay.enter].time + stay.length + step.rest - step.shortest
    if not step.is_tank and soonest > finish.time and state.trail_size < len(graph.trail):
        graph.trail[state.trail_size].node = batch.finish
        graph.trail[state.trail_size].time = finish.time
        state.trail_size += 1
        finish_at(state, batch, finish.time, soonest)
        finish.time = soonest


@inner
def _guidance(state: Records, settings: Records, insertion: Records) -> float:
    """What a placing scores beyond its cost."""
    return float(insertion.usage_guidance * state.usage + settings.overshoot_guidance * state.overshoot)


@inner
def _ceiling(state: Records, settings: Records, insertion: Records, best: float) -> float:
    """The most that lateness and overshoot may come to, if the placing is to be acceptable and the best yet."""
    return float(min(insertion.threshold, best - _guidance(state, settings, insertion)) - side_costs(state, settings))


@inner
def search(graph: Graph, space: Workspace, batch: Records, low: int, high: int, best: float) -> float:
    """Look among the slots `low` to `high` for a way to place the batch that scores under `best`, and return its score.

    The way is left in `chosen`, and the graph as it was. Nothing above the insertion's threshold is taken.
    """
    state = graph.state[0]
    settings = space.settings[0]
    insertion = space.insertion[0]
    frames = space.frames
    choices = space.choices
    for node in range(batch.first_node, batch.finish + EVENT, EVENT):
        graph.nodes[node].time = graph.nodes[node].floor
        graph.nodes[node + MIRROR].time = LONG_AGO
    graph.nodes[batch.finish + MIRROR].time = -own_finish(state, settings, batch)
    state.overshoot = LONG_AGO
    state.trail_size = 0
    state.tracing = True
    state.most_jumps = _JUMPS_PER_TRY * insertion.patience
    frames[0].above = -1
    frames[0].below = FOREVER
    stays = batch.last_stay - batch.first_stay
    work_limit = state.work + _MOST_WORK
    budget = insertion.patience * stays
    tries = dive_end = depth = 0
    entering = True
    while depth >= 0:
        frame = frames[depth]
        first_choice = depth * CHOICES_PER_STAY
        index = batch.first_stay + depth
        stay = graph.stays[index]
        if entering:
            entering = False
            frame.lateness = state.lateness
            frame.overshoot = state.overshoot
            frame.outer_overshoot = state.outer_overshoot
            frame.trail_size = state.trail_size
            state.ceiling = _ceiling(state, settings, insertion, best)
            list_choices(graph, space, depth, stay)
            state.work += 5
        else:
            backtrack(graph, frame.trail_size)
            unwire(graph, index)
            delist(graph, index, choices[len(choices) - 1])
            state.lateness = frame.lateness
            state.overshoot = frame.overshoot
            state.outer_overshoot = frame.outer_overshoot
        while frame.tried < frame.count and choices[first_choice + frame.tried].bound >= best:
            frame.tried += 1
        if not depth:
            dive_end = tries + insertion.dive * stays
        out_of_work = state.work > work_limit and min(best, insertion.threshold) < math.inf
        if frame.tried == frame.count or tries >= min(budget, dive_end) or out_of_work:
            depth -= 1
            continue
        choice = choices[first_choice + frame.tried]
        frame.tried += 1
        tries += 1
        enlist(graph, index, choice)
        wire(graph, index)
        if makes_cross_transfer(graph, stay.first_arc, batch.next_arc):
            continue
        state.ceiling = _ceiling(state, settings, insertion, best)
        _start_stay(graph, settings, stay)
        _foresee_finish(graph, batch, stay)
        if not propagate(graph, low, high):
            continue
        cost = state.lateness + state.makespan_price * state.overshoot + side_costs(state, settings)
        score = cost + _guidance(state, settings, insertion)
        if cost > insertion.threshold or score > best:
            continue
        if depth < stays - 1:
            depth += 1
            entering = True
            frames[depth].above = choice.above
            frames[depth].below = choice.below
            continue
        best = score - _NO_BETTER
        budget = insertion.budget * stays
        for level in range(stays):
            space.chosen[level] = choices[level * CHOICES_PER_STAY + frames[level].tried - 1]
    return best


@inlined
def _take_rank(graph: Graph, space: Workspace, batch: Records, choice: Records) -> None:
    progress = space.progress[0]
    progress.top_rank += 1
    soonest = space.insertion[0].pivot < FOREVER and random.random() < 0.5
    rank = choice.above + 1 if soonest else min(choice.below, progress.top_rank)
    for number in range(len(graph.batches) if rank < progress.top_rank else 0):
        graph.batches[number].rank += graph.batches[number].rank >= rank
        space.removals[number].earlier_rank += space.removals[number].earlier_rank >= rank
    batch.rank = rank


@inner
def commit(graph: Graph, space: Workspace, batch: Records) -> bool:
    """Place the batch as chosen, and update all heads. False on a fault that lay beyond the slots searched."""
    state = graph.state[0]
    stop_tracing(state)
    for index in range(batch.first_stay, batch.last_stay):
        enlist(graph, index, space.chosen[index - batch.first_stay])
        wire(graph, index)
        _start_stay(graph, space.settings[0], graph.stays[index])
    if state.no_overtaking:
        _take_rank(graph, space, batch, space.chosen[batch.last_stay - batch.first_stay - 1])
    batch.placed = True
    state.lateness += lateness_cost(batch, graph.nodes[batch.finish].time, state.breach_price)
    return propagate(graph, 0, state.ordered)


@inner
def take_out(graph: Graph, batch: Records, earlier: Records) -> None:
    """Remove a batch, noting in `earlier` how each of its stays goes back if they are enlisted again in turn."""
    state = graph.state[0]
    state.lateness -= lateness_cost(batch, graph.nodes[batch.finish].time, state.breach_price)
    unwire(graph, batch.first_stay)
    for index in range(batch.last_stay - 1, batch.first_stay - 1, -1):
        delist(graph, index, earlier[index - batch.first_stay])
    for node in range(batch.first_node, batch.finish + EVENT):
        graph.nodes[node].slot = NONE
    batch.placed = False
