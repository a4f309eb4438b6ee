"""The ways to place a batch's next stay, best first. Their scores are estimates, which propagation then tests."""

import random

from batchwright.compiled.kernels import Records, inlined
from batchwright.solvers.local_search.reinsertion.heads import side_costs
from batchwright.solvers.local_search.reinsertion.places import keep, scan
from batchwright.solvers.local_search.reinsertion.records import CHOICES_PER_STAY, Workspace
from batchwright.timing.graph import Graph
from batchwright.timing.records import FOREVER, LEAVE, LONG_AGO, MIRROR, NIS, NONE, UIS
from batchwright.timing.rules.changeovers import gap_between
from batchwright.timing.rules.feeds import GROUP_BITS, ORDERED_GROUPS


@inlined
def _feed_order(graph: Graph, space: Workspace, batch: Records, step: Records, first: int) -> int:
    """An order of the feed groups that begins with `first`, if given: roughly as they are ready, or at random."""
    order = 0
    fed = 0
    noise = space.settings[0].typical_time * (100.0 if random.random() < 0.5 else 0.1)
    for turn in range(step.groups if step.groups <= ORDERED_GROUPS else 0):
        group = first
        soonest = float(FOREVER)
        for position in range(step.first_link, step.last_link if turn or first == NONE else 0):
            link = graph.links[position]
            if link.continuous or fed >> link.group & 1 or space.group_after[step.first_group + link.group] & ~fed:
                continue
            supplier = graph.stays[batch.first_stay + link.supplier]
            ready = graph.nodes[supplier.enter].time + supplier.length + noise * random.random()
            if ready < soonest:
                group = link.group
                soonest = ready
        order |= group << GROUP_BITS * turn
        fed |= 1 << group
    return order


@inlined
def _unit_choices(graph: Graph, space: Workspace, depth: int, stay: Records) -> None:
    stays = graph.stays
    nodes = graph.nodes
    need = space.need[0]
    draft = space.choices[len(space.choices) - 1]
    batch = graph.batches[stay.batch]
    step = graph.steps[stay.step]
    filling = step.charge
    tail = LONG_AGO
    for link in graph.links[step.first_link : step.last_link]:
        supplier = stays[batch.first_stay + link.supplier]
        made = graph.steps[supplier.step]
        end = nodes[supplier.enter + made.process].time + supplier.length
        need.pivot = max(need.pivot, end)
        if not step.process:
            need.ready = max(need.ready, end)
            filling = max(filling, made.transfer)
            if made.storage == NIS:
                tail = max(tail, made.transfer + nodes[supplier.enter + LEAVE + MIRROR].time)
            if made.max_wait != NONE:
                tail = max(tail, nodes[supplier.enter + made.process + MIRROR].time - supplier.length - made.max_wait)
    if step.first_link == step.last_link and stay.kept_vessel == NONE:
        need.pivot = max(need.ready, nodes[stays[batch.first_stay].enter].time if depth else space.insertion[0].pivot)
        need.width = space.insertion[0].width
    feed_order = _feed_order(graph, space, batch, step, NONE) if step.process else 0
    for option in space.options[step.first_option : step.last_option]:
        if stay.kept_vessel != NONE and stay.kept_vessel != option.vessel:
            continue
        draft.vessel = option.vessel
        draft.time = option.time
        can_move = True
        # The last round, after one for each supplier that might stay in place, is for the other places.
        for position in range(step.first_link, step.last_link + 1):
            if position == step.last_link:
                if not can_move:
                    break
                draft.in_place = NONE
                draft.feed_order = feed_order
                need.filling = filling
                need.tail = tail
            else:
                link = graph.links[position]
                supplier = stays[batch.first_stay + link.supplier]
                if supplier.vessel != draft.vessel or not link.may_stay:
                    continue
                made = graph.steps[supplier.step]
                can_move = can_move and made.storage != NIS
                vessel = graph.vessels[draft.vessel]
                saved = made.transfer + gap_between(vessel, graph.changeovers, graph.state[0].products, supplier, stay)
                if made.storage == UIS and not saved and not step.process:
                    continue
                draft.in_place = batch.first_stay + link.supplier
                draft.feed_order = _feed_order(graph, space, batch, step, link.group) if step.process else 0
                need.filling = 0
                need.tail = LONG_AGO
            scan(graph, space, depth, stay)


@inlined
def _tank_choices(graph: Graph, space: Workspace, depth: int, stay: Records) -> None:
    """The takers are placed by now: the output waits for them in its unit, or in a tank."""
    state = graph.state[0]
    nodes = graph.nodes
    frame = space.frames[depth]
    need = space.need[0]
    draft = space.choices[len(space.choices) - 1]
    batch = graph.batches[stay.batch]
    step = graph.steps[stay.step]
    owner = graph.stays[batch.first_stay + step.owner]
    need.ready = max(need.ready, nodes[owner.enter + graph.steps[owner.step].process].time + owner.length)
    need.tail = holding_tail = step.emptying + nodes[owner.enter + LEAVE + MIRROR].time
    can_move = True
    for link in graph.links[step.first_link : step.last_link]:
        taker = graph.stays[batch.first_stay + link.taker]
        feed = taker.enter + link.feed
        need.until = max(need.until, nodes[feed].time + step.transfer)
        need.tail = max(need.tail, nodes[feed + MIRROR].time)
        can_move = can_move and taker.in_place != batch.first_stay + step.owner
    need.pivot = need.ready
    need.filling = step.transfer
    draft.time = draft.feed_order = 0
    draft.in_place = NONE
    if stay.kept_vessel == NONE:
        draft.vessel = draft.before = NONE
        draft.above = frame.above
        draft.below = frame.below
        price = state.makespan_price + space.settings[0].overshoot_guidance
        overshoot = need.until - step.transfer + holding_tail
        draft.bound = need.score + price * state.overshoot
        # A tick less, so that a tank that gains nothing is tried later.
        draft.key = need.score + price * (overshoot - 1) + space.insertion[0].jitter * random.random()
        keep(frame, space.choices, depth * CHOICES_PER_STAY, len(space.choices) - 1)
    for option in range(step.first_option, step.last_option if can_move else 0):
        draft.vessel = space.options[option].vessel
        if stay.kept_vessel == NONE or stay.kept_vessel == draft.vessel:
            scan(graph, space, depth, stay)


@inlined
def list_choices(graph: Graph, space: Workspace, depth: int, stay: Records) -> None:
    """Fill the frame at this depth."""
    state = graph.state[0]
    need = space.need[0]
    space.frames[depth].count = space.frames[depth].tried = 0
    need.ready = need.pivot = graph.nodes[stay.enter].floor
    need.until = LONG_AGO
    need.width = space.settings[0].later_width
    need.score = state.lateness + side_costs(state, space.settings[0]) + space.insertion[0].usage_guidance * state.usage
    if graph.steps[stay.step].is_tank:
        _tank_choices(graph, space, depth, stay)
    else:
        _unit_choices(graph, space, depth, stay)
