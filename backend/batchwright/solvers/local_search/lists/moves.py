"""The moves on a priority list. Each changes the trial entries, notes the positions it spans, and says if it could."""

import math
import random

from batchwright.compiled.kernels import Records, inlined, inner, kernel
from batchwright.solvers.local_search.lists.evaluation import try_move
from batchwright.solvers.local_search.lists.records import PriorityList
from batchwright.timing.builder import Builder
from batchwright.timing.records import NONE
from batchwright.timing.routing import Routing

# Batches of one product count as a campaign if they lie within this many positions of each other.
_CAMPAIGN_GAP = 8
# A move takes up to this many batches of a campaign.
_LARGEST_GROUP = 4
# A batch trades places with one of the next few of its product.
_TRADING_PARTNERS = 6
_WORK_PER_MOVE = 6


@inner
def _below(count: int) -> int:
    return int(random.random() * count)


@inner
def _next_of(entries: Records, product: int, start: int, stop: int, step: int) -> int:
    """The first position after `start` and before `stop` that holds this product, going one way; or NONE."""
    for position in range(start + step, stop, step):
        if entries[position].product == product:
            return position
    return NONE


@inner
def _exchange(entries: Records, first: int, second: int) -> None:
    batch = entries[first].batch
    product = entries[first].product
    route = entries[first].route
    entries[first] = entries[second]
    entries[second].batch = batch
    entries[second].product = product
    entries[second].route = route


@inlined
def _span(plan: PriorityList, first: int, second: int) -> None:
    move = plan.move[0]
    move.low = min(move.low, first, second)
    move.high = max(move.high, first + 1, second + 1)


@inlined
def _trade_dates(plan: PriorityList, here: int) -> bool:
    """Two batches of one product take each other's places and routes, so that only their dates change."""
    entries = plan.trial_entries
    there = here
    for _ in range(1 + _below(_TRADING_PARTNERS)):
        there = _next_of(entries, entries[here].product, there, plan.settings[0].last, 1)
        if there == NONE:
            return False
    batch = entries[here].batch
    entries[here].batch = entries[there].batch
    entries[there].batch = batch
    _span(plan, here, there)
    return bool(plan.batches[batch].lot != plan.batches[entries[here].batch].lot)


@inlined
def _change_route(routing: Routing, plan: PriorityList, here: int) -> bool:
    """One task takes another unit, or one output gains or loses its right to a tank. The next batches may adapt."""
    settings = plan.settings[0]
    entry = plan.trial_entries[here]
    size = routing.sizes[entry.product]
    number = size.first_step + _below(size.stays)
    step = routing.steps[number]
    choices = 2 if step.is_tank else step.last_option - step.first_option
    field = routing.fields[number]
    old = entry.route >> field.shift & field.mask
    entry.route ^= (old ^ (old + 1 + _below(choices - 1)) % choices) << field.shift
    following = _below(settings.most_rerouted + 1) if random.random() < settings.reroute_share else 0
    last = min(settings.last - 1, here + following)
    plan.rerouted[here + 1 : last + 1] = True
    _span(plan, here, last)
    return bool(choices > 1)


@inlined
def _swap(plan: PriorityList, here: int, there: int, count: int, reroute: bool) -> bool:
    """Two batches change places, and with them up to `count` in all of each one's campaign."""
    entries = plan.trial_entries
    first = min(here, there)
    second = border = max(here, there)
    for _ in range(count):
        _exchange(entries, first, second)
        plan.rerouted[first] = plan.rerouted[second] = reroute
        _span(plan, first, second)
        first_product = entries[second].product
        second_product = entries[first].product
        first = _next_of(entries, first_product, first, min(border, first + _CAMPAIGN_GAP), 1)
        second = _next_of(entries, second_product, second, min(plan.settings[0].last, second + _CAMPAIGN_GAP), 1)
        if first == NONE or second == NONE:
            break
    return True


@inlined
def _shift(plan: PriorityList, here: int, there: int, count: int, reroute: bool) -> bool:
    """A batch goes to another position, and up to `count` in all of its campaign follow it there."""
    settings = plan.settings[0]
    entries = plan.trial_entries
    product = entries[here].product
    step = 1 if there > here else -1
    edge = settings.first - 1 if step > 0 else settings.last
    for _ in range(count):
        for position in range(here, there, step):
            _exchange(entries, position, position + step)
        plan.rerouted[there] = reroute
        _span(plan, here, there)
        here = _next_of(entries, product, here, here - step * min(_CAMPAIGN_GAP, abs(edge - here)), -step)
        there -= step
        if here == NONE:
            break
    return True


@inlined
def _propose(routing: Routing, plan: PriorityList) -> bool:
    settings = plan.settings[0]
    entries = plan.trial_entries
    here = settings.first + _below(settings.last - settings.first)
    draw = random.random()
    if draw < settings.trade_share:
        return _trade_dates(plan, here)
    if draw < settings.trade_share + settings.route_share:
        return _change_route(routing, plan, here)
    distance = settings.far if random.random() < settings.far_share else settings.near
    swapping = random.random() < settings.swap_share
    grouped = random.random() < (settings.group_swap_share if swapping else settings.group_share)
    if swapping and grouped and random.random() < 0.5:
        distance = len(entries)
    lowest = max(settings.first, here - distance)
    there = lowest + _below(min(settings.last, here + distance + 1) - lowest)
    if not swapping and random.random() < settings.join_share:
        # Join a campaign near there, perhaps on its route.
        fellow = _next_of(entries, entries[here].product, there - 1, min(settings.last, there + 2 * _CAMPAIGN_GAP), 1)
        if fellow != NONE and fellow != here:
            there = max(settings.first, min(settings.last - 1, fellow + _below(5) - 2))
            if random.random() < 0.5:
                entries[here].route = entries[fellow].route
                _span(plan, here, here)
    if there == here:
        return False
    count = 2 + _below(_LARGEST_GROUP - 1) if grouped else 1
    reroute = random.random() < settings.reroute_share
    return _swap(plan, here, there, count, reroute) if swapping else _shift(plan, here, there, count, reroute)


@kernel
def anneal(builder: Builder, plan: PriorityList, work: int, seed: int) -> None:
    """Make moves until this much work is done, or the cost reaches the goal.

    A change early in the list delays more late batches, so the temperature follows the cost of a delay there.
    """
    settings = plan.settings[0]
    progress = plan.progress[0]
    move = plan.move[0]
    random.seed(seed)
    work_limit = progress.work + work
    while progress.work < work_limit and progress.best_cost > settings.goal:
        progress.moves += 1
        progress.work += _WORK_PER_MOVE
        move.low = len(plan.entries)
        move.high = 0
        if _propose(builder.routing, plan):
            delay_cost = settings.base_delay_cost + settings.local_heat_share * plan.outcomes[move.low].delay_cost
            temperature = settings.heat * settings.typical_time * delay_cost
            try_move(builder, plan, -temperature * math.log(1 - random.random()))
        for position in range(move.low, move.high):
            plan.trial_entries[position] = plan.entries[position]
            plan.rerouted[position] = False
