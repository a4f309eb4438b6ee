"""The ways to place a batch's next stay, each with a bound from heads and tails, best first."""

import random

from batchwright.compiled.kernels import Records, inlined, inner
from batchwright.solvers.local_search.propagation import lateness_cost, own_finish, reopening, side_costs
from batchwright.solvers.local_search.records import (
    CHOICES_PER_STAY,
    FOREVER,
    LEAVE,
    NEVER,
    NIS,
    NONE,
    ORDERED_GROUPS,
    UIS,
    Graph,
)
from batchwright.solvers.local_search.wiring import changeover


@inner
def copy_choice(source: Records, target: Records) -> None:
    target.vessel, target.before, target.in_place = source.vessel, source.before, source.in_place
    target.time, target.feed_order = source.time, source.feed_order
    target.above, target.below = source.above, source.below
    target.bound, target.key = source.bound, source.key


@inner
def _keep(frame: Records, choices: Records, first: int, draft: Records) -> None:
    """Sort the draft into the frame's choices. The worst drops out when they are full."""
    at = first + frame.count
    if frame.count < CHOICES_PER_STAY:
        frame.count += 1
    elif choices[at - 1].key <= draft.key:
        return
    else:
        at -= 1
    while at > first and choices[at - 1].key > draft.key:
        copy_choice(choices[at - 1], choices[at])
        at -= 1
    copy_choice(draft, choices[at])


@inlined
def _feed_order(graph: Graph, batch: Records, step: Records, first: int) -> int:
    """An order of the feed groups that begins with `first`, if given: roughly as they are ready, or at random."""
    state, order, fed = graph.state[0], 0, 0
    noise = state.typical_time * (100.0 if random.random() < 0.5 else 0.1)
    for turn in range(step.groups if step.groups <= ORDERED_GROUPS else 0):
        group, soonest = first, float(FOREVER)
        for position in range(step.first_link, step.last_link if turn or first == NONE else 0):
            link = graph.links[position]
            if not (
                link.continuous or fed >> link.group & 1 or graph.group_after[step.first_group + link.group] & ~fed
            ):
                supplier = graph.stays[batch.first_stay + link.supplier]
                ready = graph.nodes[supplier.enter].time + supplier.length + noise * random.random()
                if ready < soonest:
                    group, soonest = link.group, ready
        order, fed = order | group << 4 * turn, fed | 1 << group
    return order


@inner
def _too_early(state: Records, node: Records) -> bool:
    return bool(node.slot != NONE and node.slot < state.first_slot)


@inner
def _too_late(state: Records, node: Records, time: int) -> bool:
    return bool(node.time > time or node.slot >= state.last_slot)


@inlined
def _pivot(graph: Graph, vessel: Records, time: int) -> int:
    """The last stay that has left the vessel by this time, or the nearest to it in the slots being searched."""
    state, stays, nodes, stay = graph.state[0], graph.stays, graph.nodes, vessel.finger
    while True:
        after = vessel.first if stay == NONE else stays[stay].after
        if after == NONE:
            break
        enter = stays[after].enter
        if not _too_early(state, nodes[enter]) and _too_late(state, nodes[enter + LEAVE], time):
            break
        stay = after
    while stay != NONE:
        enter = stays[stay].enter
        if _too_early(state, nodes[enter]) or not _too_late(state, nodes[enter + LEAVE], time):
            break
        stay = stays[stay].before
    vessel.finger = stay
    return int(stay)


@inlined
def _in_sequence(graph: Graph, frame: Records, stay: Records, draft: Records, after: int) -> bool:
    """Whether the stay may come between the draft's `before` and `after`: campaigns, common order, in-place links."""
    state, stays, before = graph.state[0], graph.stays, draft.before
    draft.above, draft.below = frame.above, frame.below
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
def _scan(graph: Graph, depth: int, stay: Records, need: Records, draft: Records) -> None:
    """Add the places in the draft's vessel, going both ways from the pivot until the bound rules out the rest."""
    state, stays, nodes, frame = graph.state[0], graph.stays, graph.nodes, graph.frames[depth]
    vessel, batch, step = graph.vessels[draft.vessel], graph.batches[stay.batch], graph.steps[stay.step]
    staying = draft.in_place != NONE
    pivot = draft.in_place if staying else _pivot(graph, vessel, need.pivot)
    hold = draft.time + need.fill
    rest = NEVER if step.is_tank else step.rest + hold - step.shortest
    tail = max(need.tail, rest - own_finish(state, batch))
    room = (state.ceiling - state.penalty) / state.reach_rate if state.reach_rate else float(FOREVER)
    spare = state.ceiling - state.reach_rate * state.reach
    paid = lateness_cost(state, batch, nodes[batch.finish].time)
    before, forwards, left = pivot, True, need.width
    while True:
        draft.before, after = before, vessel.first if before == NONE else stays[before].after
        state.work += 1
        start, pushed, added, finished = need.ready, NEVER, 0, False
        if before != NONE:
            leave = nodes[stays[before].enter + LEAVE]
            added = 0 if staying else changeover(state, vessel, graph.changeovers, stays[before], stay)
            start = max(start, leave.time + added)
            late = lateness_cost(state, batch, leave.time + rest) - paid
            finished = leave.slot >= state.last_slot or leave.time + tail > room or state.penalty + late > spare
            finished = finished and forwards
            if stays[before].batch == stay.batch:
                left += 1
        if vessel.calendar != NONE:
            while start < FOREVER:
                opens = reopening(graph.calendars[vessel.calendar], graph.windows, start + hold)
                if opens <= start:
                    break
                start = opens
        fits = start <= nodes[stay.enter].limit
        if after != NONE:
            enter, until = stays[after].enter, max(start + hold, need.until)
            gap = changeover(state, vessel, graph.changeovers, stay, stays[after])
            pushed, fits = until + gap + nodes[enter + 1].time, fits and until + gap <= nodes[enter].limit
            added += gap - nodes[enter + 1].gap
            if not forwards:
                soonest = max(need.ready + hold, need.until)
                finished = soonest + nodes[enter + 1].time > room or soonest > nodes[enter].limit
                finished = finished or _too_early(state, nodes[enter])
        if not finished and fits and _in_sequence(graph, frame, stay, draft, after):
            left -= 1
            reach = max(start + tail, pushed)
            late = max(0.0, lateness_cost(state, batch, start + rest) - paid)
            if state.penalty + late + state.reach_rate * reach <= state.ceiling:
                waste = vessel.price * (draft.time + added) - step.cheapest
                late += state.lightest * max(0, pushed - max(0, state.reach))
                late += need.guide + (state.waste_rate + state.thrift) * waste
                rate = state.reach_rate + state.tie_rate
                draft.bound = late + rate * max(reach, state.reach)
                draft.key = late + rate * reach + state.jitter * random.random()
                _keep(frame, graph.choices, depth * CHOICES_PER_STAY, draft)
        if staying:
            return
        if forwards and (finished or left <= 0 or after == NONE):
            before, forwards, left = pivot, False, need.width
        elif not forwards and (finished or left <= 0):
            return
        if forwards:
            before = after
        elif before == NONE:
            return
        else:
            before = stays[before].before


@inlined
def _unit_choices(graph: Graph, depth: int, stay: Records, need: Records, draft: Records) -> None:
    state, stays, nodes = graph.state[0], graph.stays, graph.nodes
    batch, step = graph.batches[stay.batch], graph.steps[stay.step]
    fill, tail = step.charge, NEVER
    for position in range(step.first_link, step.last_link):
        supplier = stays[batch.first_stay + graph.links[position].supplier]
        made = graph.steps[supplier.step]
        end = nodes[supplier.enter + made.process].time + supplier.length
        need.pivot = max(need.pivot, end)
        if not step.process:
            need.ready, fill = max(need.ready, end), max(fill, made.transfer)
            if made.storage == NIS:
                tail = max(tail, made.transfer + nodes[supplier.enter + LEAVE + 1].time)
            if made.max_wait != NONE:
                tail = max(tail, nodes[supplier.enter + made.process + 1].time - supplier.length - made.max_wait)
    if step.first_link == step.last_link and stay.kept_vessel == NONE:
        need.pivot = max(need.ready, nodes[stays[batch.first_stay].enter].time if depth else state.pivot)
        need.width = state.width
    feed_order = _feed_order(graph, batch, step, NONE) if step.process else 0
    for option in range(step.first_option, step.last_option):
        draft.vessel, draft.time = graph.options[option].vessel, graph.options[option].time
        if stay.kept_vessel != NONE and stay.kept_vessel != draft.vessel:
            continue
        moves = True
        # The last round, after one for each supplier that might stay in place, is for the other places.
        for position in range(step.first_link, step.last_link + 1):
            if position == step.last_link:
                if not moves:
                    break
                draft.in_place, draft.feed_order, need.fill, need.tail = NONE, feed_order, fill, tail
            else:
                link = graph.links[position]
                supplier = stays[batch.first_stay + link.supplier]
                if supplier.vessel != draft.vessel or not link.may_stay:
                    continue
                made = graph.steps[supplier.step]
                moves = moves and made.storage != NIS
                saved = made.transfer + changeover(
                    state, graph.vessels[draft.vessel], graph.changeovers, supplier, stay
                )
                if made.storage == UIS and not saved and not step.process:
                    continue
                draft.in_place, need.fill, need.tail = batch.first_stay + link.supplier, 0, NEVER
                draft.feed_order = _feed_order(graph, batch, step, link.group) if step.process else 0
            _scan(graph, depth, stay, need, draft)


@inlined
def _tank_choices(graph: Graph, depth: int, stay: Records, need: Records, draft: Records) -> None:
    """The takers are placed by now: the output waits for them in its unit, or in a tank."""
    state, nodes, frame = graph.state[0], graph.nodes, graph.frames[depth]
    batch, step = graph.batches[stay.batch], graph.steps[stay.step]
    owner = graph.stays[batch.first_stay + step.owner]
    need.ready = max(need.ready, nodes[owner.enter + graph.steps[owner.step].process].time + owner.length)
    need.tail = step.transfer + nodes[owner.enter + LEAVE + 1].time
    holding, moves = need.tail, True
    for position in range(step.first_link, step.last_link):
        taker = graph.stays[batch.first_stay + graph.links[position].taker]
        feed = taker.enter + graph.links[position].feed
        need.until = max(need.until, nodes[feed].time + step.transfer)
        need.tail = max(need.tail, nodes[feed + 1].time)
        moves = moves and taker.in_place != batch.first_stay + step.owner
    need.pivot, need.fill = need.ready, step.transfer
    draft.time, draft.in_place, draft.feed_order = 0, NONE, 0
    if stay.kept_vessel == NONE:
        draft.vessel, draft.before = NONE, NONE
        draft.above, draft.below = frame.above, frame.below
        rate, reach = state.reach_rate + state.tie_rate, need.until - step.transfer + holding
        draft.bound = need.guide + rate * state.reach
        draft.key = need.guide + rate * (reach - 1) + state.jitter * random.random()
        _keep(frame, graph.choices, depth * CHOICES_PER_STAY, draft)
    for option in range(step.first_option, step.last_option if moves else 0):
        draft.vessel = graph.options[option].vessel
        if stay.kept_vessel == NONE or stay.kept_vessel == draft.vessel:
            _scan(graph, depth, stay, need, draft)


@inlined
def list_choices(graph: Graph, depth: int, stay: Records) -> None:
    frame, need, draft = graph.frames[depth], graph.need[0], graph.choices[len(graph.choices) - 1]
    frame.count = frame.tried = 0
    need.ready = need.pivot = graph.nodes[stay.enter].floor
    state = graph.state[0]
    need.until, need.width = NEVER, state.later_width
    need.guide = state.penalty + side_costs(state) + state.thrift * state.waste
    if graph.steps[stay.step].is_tank:
        _tank_choices(graph, depth, stay, need, draft)
    else:
        _unit_choices(graph, depth, stay, need, draft)
