"""The improving move: take a few batches out, insert them again, and accept the result by the annealing rule."""

import math
import random

from batchwright.compiled.kernels import Records, inlined, inner, kernel
from batchwright.solvers.local_search.reinsertion.heads import HEADS, TAILS, refresh
from batchwright.solvers.local_search.reinsertion.insertion import commit, search, take_out
from batchwright.solvers.local_search.reinsertion.records import Workspace
from batchwright.solvers.local_search.reinsertion.review import accept, exact_energy
from batchwright.timing.graph import Graph, enlist, wire
from batchwright.timing.records import EVENT, MIRROR, NONE

# A whole campaign moves at once only while its batches times the plant's events stay below this.
_CAMPAIGN_WORK = 2_000_000
_CAMPAIGN_SHARE = 0.1
# So many slots are drawn in search of one without slack.
_CRITICAL_DRAWS = 12
_WORK_PER_MOVE = 50


@inner
def _below(count: int) -> int:
    return int(random.random() * count)


@inner
def _take(progress: Records, batch: Records, removal: Records, taken: Records, number: int, anchor: int) -> None:
    """Add a batch to those taken, at a random turn."""
    if (batch.movable or not batch.placed) and not removal.taken:
        removal.taken = True
        removal.was_placed = batch.placed
        removal.earlier_rank = batch.rank
        removal.anchor = anchor
        turn = _below(progress.taken + 1)
        taken[progress.taken] = taken[turn]
        taken[turn] = number
        progress.taken += 1


@inlined
def _centre(graph: Graph) -> int:
    """A random slot: every other time, one whose event has no slack."""
    slot = 0
    for _ in range(_CRITICAL_DRAWS if random.random() < 0.5 else 1):
        slot = _below(graph.state[0].ordered)
        node = graph.nodes[graph.order[slot]]
        if node.time + graph.nodes[graph.order[slot] + MIRROR].time >= 0 and node.limit > node.floor:
            break
    return slot


@inlined
def _choose_batches(graph: Graph, space: Workspace) -> None:
    """Take batches that run at about the same time. Each has an anchor: the slot near which it goes back."""
    ordered = graph.state[0].ordered
    settings = space.settings[0]
    progress = space.progress[0]
    batches = graph.batches
    if progress.missing:
        number = _below(len(batches))
        while batches[number].placed:
            number = (number + 1) % len(batches)
        _take(progress, batches[number], space.removals[number], space.taken, number, NONE)
    if not ordered:
        return
    centre = _centre(graph)
    wanted = progress.taken + 1 + _below(settings.most_taken)
    other = _below(ordered) if random.random() < settings.far_share else centre
    spread = 1 + int(min(settings.window, ordered) * settings.spread * random.random())
    for attempt in range(3 * wanted):
        # With two centres, batches change places.
        here = other if progress.taken & 1 else centre
        slot = here + (_below(2 * spread + 1) - spread if attempt else 0)
        if 0 <= slot < ordered and progress.taken < wanted:
            number = space.batch_of_event[graph.order[slot] // EVENT]
            _take(progress, batches[number], space.removals[number], space.taken, number, centre + other - here)
    if graph.state[0].single_campaigns and random.random() < _CAMPAIGN_SHARE:
        product = batches[space.batch_of_event[graph.order[centre] // EVENT]].product
        size = 0
        for batch in batches:
            size += batch.product == product
        for number in range(len(batches) if size * ordered < _CAMPAIGN_WORK else 0):
            if batches[number].product == product:
                _take(progress, batches[number], space.removals[number], space.taken, number, NONE)


@inlined
def _fingerprint(graph: Graph, taken: Records) -> int:
    """Equal when the taken batches, or others just like them, are where they were."""
    total = 0
    for number in taken:
        batch = graph.batches[number]
        for stay in graph.stays[batch.first_stay : batch.last_stay]:
            if stay.vessel != NONE:
                kind = ((int(batch.lot) * 1009 + int(stay.step)) * 1013 + int(stay.vessel)) % 1_000_003
                total += (kind * 7919 + int(graph.nodes[stay.enter].time) % 1_000_033) ** 2 % 2_147_483_647
    return total


@inlined
def _reinsert(graph: Graph, space: Workspace, taken: Records, threshold: float) -> bool:
    """Whether the batches went back at an estimated cost within the threshold, leaving no more missing than before."""
    state = graph.state[0]
    settings = space.settings[0]
    insertion = space.insertion[0]
    # A blind move takes the first placing that it finds, among choices in nearly random order.
    blind = random.random() < settings.blind_share
    insertion.jitter = settings.typical_time * (10 * random.random() if blind else settings.noise)
    insertion.budget = 0 if blind else settings.tries
    insertion.patience = settings.tries
    insertion.dive = settings.dive
    insertion.usage_guidance = settings.most_usage_guidance * random.random()
    insertion.threshold = threshold - state.makespan_price * state.target
    if blind and random.random() < 0.5:
        # Where changeovers have shortcuts, a good schedule may lie beyond a bad partial one.
        insertion.threshold = math.inf
    if not refresh(graph, space, HEADS, 0):
        return False
    may_miss = min(1, space.progress[0].missing)
    for number in taken:
        batch = graph.batches[number]
        refresh(graph, space, TAILS, 0)
        low = 0
        high = state.ordered
        anchor = space.removals[number].anchor
        if anchor == NONE:
            anchor = _below(state.ordered)
            insertion.width = len(graph.stays)
        else:
            insertion.width = settings.first_width
            if high - low > 3 * settings.window and batch.finish - batch.first_node < settings.window:
                low = max(low, anchor - settings.window)
                high = min(high, anchor + settings.window)
        insertion.first_slot = low
        insertion.last_slot = high
        insertion.pivot = space.accepted_times[graph.order[anchor]] if state.ordered else 0
        if search(graph, space, batch, low, high, math.inf) < math.inf:
            if not commit(graph, space, batch):
                return False
        elif may_miss:
            may_miss -= 1
        else:
            return False
    return True


@inlined
def _restore(graph: Graph, space: Workspace, taken: Records) -> None:
    state = graph.state[0]
    nodes = graph.nodes
    for number in taken:
        if graph.batches[number].placed:
            take_out(graph, graph.batches[number], space.chosen)
    for position in range(len(taken) - 1, -1, -1):
        batch = graph.batches[taken[position]]
        removal = space.removals[taken[position]]
        for index in range(batch.first_stay, batch.last_stay if removal.was_placed else 0):
            enlist(graph, index, space.earlier[index])
            wire(graph, index)
        batch.placed = removal.was_placed
        batch.rank = removal.earlier_rank
    for slot in range(state.ordered):
        node = graph.order[slot]
        nodes[node].slot = slot
        nodes[node].time = space.accepted_times[node]
        nodes[node + MIRROR].slot = len(graph.order) - 1 - slot
        nodes[node + MIRROR].time = space.accepted_times[node + MIRROR]
    state.lateness = space.progress[0].accepted_lateness
    space.progress[0].taken = 0


@kernel
def anneal(graph: Graph, space: Workspace, work: int) -> None:
    """Make moves at the set temperature until this much work is done, or the cost reaches the goal."""
    state = graph.state[0]
    settings = space.settings[0]
    progress = space.progress[0]
    progress.seed += 1
    random.seed(progress.seed)
    work_limit = state.work + work
    while state.work < work_limit and progress.best_cost > settings.goal:
        progress.moves += 1
        state.work += _WORK_PER_MOVE
        _choose_batches(graph, space)
        taken = space.taken[: progress.taken]
        if not len(taken):
            continue
        before = _fingerprint(graph, taken)
        for number in taken:
            batch = graph.batches[number]
            space.removals[number].taken = False
            if batch.placed:
                take_out(graph, batch, space.earlier[batch.first_stay :])
        threshold = progress.energy - settings.temperature * math.log(1 - random.random())
        if progress.missing:
            threshold = math.inf
        back = _reinsert(graph, space, taken, threshold)
        if back and (_fingerprint(graph, taken) != before or random.random() < settings.blind_share):
            energy = exact_energy(graph, space)
            if energy <= threshold and energy < math.inf:
                for number in taken:
                    progress.missing += int(space.removals[number].was_placed) - int(graph.batches[number].placed)
                progress.uphill += energy > progress.energy + 0.01 * settings.temperature
                accept(graph, space, energy)
                continue
        _restore(graph, space, taken)
