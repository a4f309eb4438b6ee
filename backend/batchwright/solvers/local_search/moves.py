"""The improving move: take a few batches out, insert them again, and accept the result by the annealing rule."""

import math
import random

from batchwright.compiled.kernels import Records, inlined, inner, kernel
from batchwright.solvers.local_search.insertion import commit, search, take_out
from batchwright.solvers.local_search.propagation import refresh
from batchwright.solvers.local_search.records import NONE, Graph
from batchwright.solvers.local_search.review import accept, exact_energy
from batchwright.solvers.local_search.wiring import attach

# A whole campaign moves at once only while its batches times the plant's events stay below this.
_CAMPAIGN_WORK = 2_000_000


@inner
def _below(count: int) -> int:
    return int(random.random() * count)


@inner
def _take(state: Records, batches: Records, taken: Records, number: int, anchor: int) -> None:
    """Add a batch to those taken, at a random turn."""
    batch = batches[number]
    if (batch.movable or not batch.placed) and not batch.taken:
        batch.taken, batch.was_placed, batch.earlier_rank, batch.anchor = True, batch.placed, batch.rank, anchor
        turn = _below(state.taken + 1)
        taken[state.taken] = taken[turn]
        taken[turn] = number
        state.taken += 1


@inlined
def _centre(graph: Graph) -> int:
    """A random slot: every other time, one whose event has no slack."""
    state, slot = graph.state[0], 0
    for _ in range(12 if random.random() < 0.5 else 1):
        slot = _below(state.ordered)
        node = graph.order[slot]
        if (
            graph.nodes[node].time + graph.nodes[node + 1].time >= 0
            and graph.nodes[node].limit > graph.nodes[node].floor
        ):
            break
    return slot


@inlined
def _choose_batches(graph: Graph) -> None:
    """Take batches that run at about the same time. Each has an `anchor`: the slot near which it goes back."""
    state, batches = graph.state[0], graph.batches
    if state.missing:
        number = _below(len(batches))
        while batches[number].placed:
            number = (number + 1) % len(batches)
        _take(state, batches, graph.taken, number, NONE)
    if not state.ordered:
        return
    centre, wanted = _centre(graph), state.taken + 1 + _below(state.most_taken)
    other = _below(state.ordered) if random.random() < state.far_share else centre
    spread = 1 + int(min(state.window, state.ordered) * state.spread * random.random())
    for attempt in range(3 * wanted):
        # With two centres, batches change places.
        here, there = (other, centre) if state.taken & 1 else (centre, other)
        slot = here + (_below(2 * spread + 1) - spread if attempt else 0)
        if 0 <= slot < state.ordered and state.taken < wanted:
            _take(state, batches, graph.taken, int(graph.batch_of_event[graph.order[slot] >> 1]), there)
    if state.single_campaigns and random.random() < 0.1:
        product = batches[graph.batch_of_event[graph.order[centre] >> 1]].product
        size = 0
        for number in range(len(batches)):
            size += batches[number].product == product
        for number in range(len(batches) if size * state.ordered < _CAMPAIGN_WORK else 0):
            if batches[number].product == product:
                _take(state, batches, graph.taken, number, NONE)


@inlined
def _fingerprint(graph: Graph) -> int:
    """Equal when the taken batches, or others just like them, are where they were."""
    total = 0
    for position in range(graph.state[0].taken):
        batch = graph.batches[graph.taken[position]]
        for index in range(batch.first_stay, batch.last_stay):
            stay = graph.stays[index]
            if stay.vessel != NONE:
                kind = ((int(batch.lot) * 1009 + int(stay.step)) * 1013 + int(stay.vessel)) % 1_000_003
                total += (kind * 7919 + int(graph.nodes[stay.enter].time) % 1_000_033) ** 2 % 2_147_483_647
    return total


@inlined
def _reinsert(graph: Graph, threshold: float) -> bool:
    """Whether the batches went back at an estimated cost within the threshold, leaving no more missing than before."""
    state = graph.state[0]
    wild = random.random() < state.wild_share
    state.jitter = state.typical_time * (10 * random.random() if wild else state.noise)
    state.budget, state.patience = 0 if wild else state.effort, state.effort
    state.thrift = state.most_thrift * random.random()
    state.threshold = threshold - state.reach_rate * state.target
    if wild and random.random() < 0.5:
        # Where changeovers have shortcuts, a good schedule may lie beyond a bad partial one.
        state.threshold = math.inf
    if not refresh(graph, 0, 0):
        return False
    spare = min(1, state.missing)
    for position in range(state.taken):
        batch = graph.batches[graph.taken[position]]
        refresh(graph, 1, 0)
        low, high, anchor = 0, state.ordered, batch.anchor
        if anchor == NONE:
            anchor, state.width = _below(state.ordered), len(graph.stays)
        else:
            state.width = state.first_width
            if high - low > 3 * state.window and batch.finish - batch.first_node < state.window:
                low, high = max(low, anchor - state.window), min(high, anchor + state.window)
        state.first_slot, state.last_slot = low, high
        state.pivot = graph.accepted_times[graph.order[anchor]] if state.ordered else 0
        if search(graph, batch, low, high, math.inf) < math.inf:
            if not commit(graph, batch):
                return False
        elif spare:
            spare -= 1
        else:
            return False
    return True


@inlined
def _restore(graph: Graph) -> None:
    state, nodes = graph.state[0], graph.nodes
    for position in range(state.taken):
        batch = graph.batches[graph.taken[position]]
        if batch.placed:
            take_out(graph, batch, graph.discarded)
    for position in range(state.taken - 1, -1, -1):
        batch = graph.batches[graph.taken[position]]
        for index in range(batch.first_stay, batch.last_stay if batch.was_placed else 0):
            attach(graph, index, graph.earlier[index])
        batch.placed, batch.rank = batch.was_placed, batch.earlier_rank
    for slot in range(state.ordered):
        node = graph.order[slot]
        nodes[node].slot, nodes[node + 1].slot = slot, len(graph.order) - 1 - slot
        nodes[node].time, nodes[node + 1].time = graph.accepted_times[node], graph.accepted_times[node + 1]
    state.penalty, state.taken = state.accepted_penalty, 0


@kernel
def anneal(graph: Graph, work: int) -> None:
    """Make moves at the state's temperature until this much work is done, or the cost reaches the state's `goal`."""
    state = graph.state[0]
    state.seed += 1
    random.seed(state.seed)
    work += state.work
    while state.work < work and state.best_cost > state.goal:
        state.moves += 1
        state.work += 50
        _choose_batches(graph)
        if not state.taken:
            continue
        earlier = _fingerprint(graph)
        for position in range(state.taken):
            batch = graph.batches[graph.taken[position]]
            batch.taken = False
            if batch.placed:
                take_out(graph, batch, graph.earlier)
        threshold = math.inf if state.missing else state.energy - state.temperature * math.log(1 - random.random())
        if _reinsert(graph, threshold) and (_fingerprint(graph) != earlier or random.random() < state.wild_share):
            energy = exact_energy(graph)
            if energy <= threshold and energy < math.inf:
                for position in range(state.taken):
                    batch = graph.batches[graph.taken[position]]
                    state.missing += int(batch.was_placed) - int(batch.placed)
                state.uphill += energy > state.energy + 0.01 * state.temperature
                accept(graph, energy)
                continue
        _restore(graph)
