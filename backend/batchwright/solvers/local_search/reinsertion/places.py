"""The places for a stay in one vessel's sequence, each with a bound from heads and tails."""

import random

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.local_search.reinsertion.heads import own_finish
from batchwright.solvers.local_search.reinsertion.records import CHOICES_PER_STAY, Workspace
from batchwright.timing.graph import Graph
from batchwright.timing.records import FOREVER, LEAVE, LONG_AGO, MIRROR, NONE
from batchwright.timing.rules.calendars import first_fit
from batchwright.timing.rules.changeovers import gap_between
from batchwright.timing.rules.dates import lateness_cost
from batchwright.timing.rules.openings import entry_floor


@inner
def keep(frame: Records, choices: Records, first: int, draft: int) -> None:
    """Sort the choice at `draft` into the frame's, which begin at `first`. The worst drops out when they are full."""
    key = choices[draft].key
    at = first + frame.count
    if frame.count < CHOICES_PER_STAY:
        frame.count += 1
    elif choices[at - 1].key <= key:
        return
    else:
        at -= 1
    while at > first and choices[at - 1].key > key:
        choices[at] = choices[at - 1]
        at -= 1
    choices[at] = choices[draft]


@inner
def _too_early(insertion: Records, node: Records) -> bool:
    return bool(node.slot != NONE and node.slot < insertion.first_slot)


@inlined
def _is_passed(insertion: Records, nodes: Records, stay: Records, time: int) -> bool:
    """Whether a stay has left by this time within the slots being searched, or lies before those."""
    leave = nodes[stay.enter + LEAVE]
    return _too_early(insertion, nodes[stay.enter]) or not (leave.time > time or leave.slot >= insertion.last_slot)


@inlined
def _pivot(graph: Graph, insertion: Records, vessel: Records, time: int) -> int:
    """The last stay that has left the vessel by this time, or the nearest to it in the slots being searched."""
    stays = graph.stays
    stay = vessel.finger
    after = vessel.first if stay == NONE else stays[stay].after
    while after != NONE and _is_passed(insertion, graph.nodes, stays[after], time):
        stay = after
        after = stays[stay].after
    while stay != NONE and not _is_passed(insertion, graph.nodes, stays[stay], time):
        stay = stays[stay].before
    vessel.finger = stay
    return int(stay)


@inlined
def _in_sequence(graph: Graph, frame: Records, stay: Records, draft: Records, after: int) -> bool:
    """Whether the stay may come between the draft's `before` and `after`: campaigns, common order, in-place links."""
    state = graph.state[0]
    stays = graph.stays
    before = draft.before
    draft.above = frame.above
    draft.below = frame.below
    if after != NONE and stays[after].in_place != NONE:
        return False
    if graph.steps[stay.step].is_tank:
        return True
    if state.single_campaigns:
        left = NONE if before == NONE else stays[before].product
        right = NONE if after == NONE else stays[after].product
        running = graph.campaign_sizes[draft.vessel * state.products + stay.product] > 0
        if stay.product != left and stay.product != right and (running or left == right != NONE):
            return False
    if state.no_overtaking:
        if before != NONE and stays[before].batch != stay.batch:
            draft.above = max(draft.above, graph.batches[stays[before].batch].rank)
        if after != NONE and stays[after].batch != stay.batch:
            draft.below = min(draft.below, graph.batches[stays[after].batch].rank)
    return bool(draft.above < draft.below)


@inner
def scan(graph: Graph, space: Workspace, depth: int, stay: Records) -> None:
    """Add the places in the draft's vessel, going both ways from the pivot until the bound rules out the rest."""
    state = graph.state[0]
    settings = space.settings[0]
    insertion = space.insertion[0]
    stays = graph.stays
    nodes = graph.nodes
    frame = space.frames[depth]
    need = space.need[0]
    draft = space.choices[len(space.choices) - 1]
    vessel = graph.vessels[draft.vessel]
    batch = graph.batches[stay.batch]
    step = graph.steps[stay.step]
    staying = draft.in_place != NONE
    pivot = draft.in_place if staying else _pivot(graph, insertion, vessel, need.pivot)
    length = draft.time + need.filling
    rest = LONG_AGO if step.is_tank else step.rest + length - step.shortest
    tail = max(need.tail, rest - own_finish(state, settings, batch))
    # What the ceiling leaves for the overshoot, and for lateness.
    most_overshoot = (state.ceiling - state.lateness) / state.makespan_price if state.makespan_price else float(FOREVER)
    most_lateness = state.ceiling - state.makespan_price * state.overshoot
    paid = lateness_cost(batch, nodes[batch.finish].time, state.breach_price)
    before = pivot
    forwards = True
    left = need.width
    while True:
        draft.before = before
        after = vessel.first if before == NONE else stays[before].after
        state.work += 1
        start = max(need.ready, entry_floor(vessel, graph.changeovers, state.products, stays, before, stay))
        # The overshoot of the stay that is pushed, and the changeover time that the place adds.
        pushed = LONG_AGO
        added = 0
        exhausted = False
        if before != NONE:
            leave = nodes[stays[before].enter + LEAVE]
            added = 0 if staying else gap_between(vessel, graph.changeovers, state.products, stays[before], stay)
            start = max(start, leave.time + added)
            if forwards:
                late = lateness_cost(batch, leave.time + rest, state.breach_price) - paid
                exhausted = leave.slot >= insertion.last_slot or leave.time + tail > most_overshoot
                exhausted = exhausted or state.lateness + late > most_lateness
            left += stays[before].batch == stay.batch
        if vessel.calendar != NONE:
            start = first_fit(graph.calendars[vessel.calendar], graph.windows, start, length)
        fits = start <= nodes[stay.enter].limit
        if after != NONE:
            following = nodes[stays[after].enter]
            mirror = nodes[stays[after].enter + MIRROR]
            gap = gap_between(vessel, graph.changeovers, state.products, stay, stays[after])
            free = max(start + length, need.until) + gap
            pushed = free + mirror.time
            fits = fits and free <= following.limit
            added += gap - mirror.gap
            if not forwards:
                soonest = max(need.ready + length, need.until)
                exhausted = soonest + mirror.time > most_overshoot or soonest > following.limit
                exhausted = exhausted or _too_early(insertion, following)
        if not exhausted and fits and _in_sequence(graph, frame, stay, draft, after):
            left -= 1
            overshoot = max(start + tail, pushed)
            late = max(0.0, lateness_cost(batch, start + rest, state.breach_price) - paid)
            if state.lateness + late + state.makespan_price * overshoot <= state.ceiling:
                usage = vessel.price * (draft.time + added) - step.cheapest
                score = need.score + late + (settings.usage_price + insertion.usage_guidance) * usage
                score += settings.push_guidance * max(0, pushed - max(0, state.overshoot))
                price = state.makespan_price + settings.overshoot_guidance
                draft.bound = score + price * max(overshoot, state.overshoot)
                draft.key = score + price * overshoot + insertion.jitter * random.random()
                keep(frame, space.choices, depth * CHOICES_PER_STAY, len(space.choices) - 1)
        if staying or (not forwards and (exhausted or left <= 0)):
            return
        if forwards and (exhausted or left <= 0 or after == NONE):
            before = pivot
            forwards = False
            left = need.width
        if forwards:
            before = after
        elif before == NONE:
            return
        else:
            before = stays[before].before
