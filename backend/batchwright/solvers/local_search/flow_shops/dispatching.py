"""Dispatching from both ends, and annealing the order in which batches enter.

The first half of the order enters the first stage, and each later stage takes its batches first come, first served.
The second half does the same backwards in time, from the last stage. So a move shapes the start or the end of the
schedule directly, and times only its own half. The halves meet on each unit, the one free last with the shortest tail.
"""

import math
import random
from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records, inlined, inner, kernel

FORWARDS, BACKWARDS = range(2)
# The rows of orders and of profiles.
CURRENT, TRIAL, BEST = range(3)

# `parameters.py` explains the settings.
SETTINGS = record(ticks="goal near", reals="temperature softness longest_share crossing_share near_share")
PROGRESS = record(ticks="makespan best", reals="energy")


class Shop(NamedTuple):
    """One thread's order. Within each half, it lists the batches from that half's end of the schedule inwards."""

    settings: Records
    progress: Records
    # By stage: the number of its units, and each batch's time.
    widths: Records
    times: Records
    orders: Records
    # By row, half and stage: when its units are free, in rising order.
    profiles: Records
    # By stage and batch: when it ended as last dispatched, in its half's direction of time.
    ends: Records
    # Scratch space: the batches that wait for a stage, and since when.
    waiting: Records
    ready: Records


@inlined
def _half(order: Records, half: int) -> slice:
    return slice(half * (len(order) // 2), len(order) if half else len(order) // 2)


@kernel
def dispatch(shop: Shop, row: int, half: int) -> None:
    """Time one half of a row's order, into that row's profile."""
    order = shop.orders[row][_half(shop.orders[row], half)]
    waiting = shop.waiting
    ready = shop.ready
    for position in range(len(order)):
        waiting[position] = order[position]
        ready[position] = 0
    for turn in range(len(shop.widths)):
        stage = len(shop.widths) - 1 - turn if half else turn
        times = shop.times[stage]
        ends = shop.ends[stage]
        free = shop.profiles[row, half, stage, : shop.widths[stage]]
        free[:] = 0
        for position in range(len(order)):
            batch = waiting[position]
            end = max(free[0], ready[position]) + times[batch]
            ends[batch] = end
            # The unit that was free first sinks to its new place, without a branch to mispredict.
            sinking = end
            for unit in range(len(free) - 1):
                free[unit] = min(free[unit + 1], sinking)
                sinking = max(free[unit + 1], sinking)
            free[len(free) - 1] = sinking
            at = position
            while at > 0 and ready[at - 1] > end:
                ready[at] = ready[at - 1]
                waiting[at] = waiting[at - 1]
                at -= 1
            ready[at] = end
            waiting[at] = batch


@inner
def _energy(settings: Records, progress: Records, widths: Records, heads: Records, tails: Records) -> float:
    """The soft maximum of the stages' lengths. The makespan is left in the progress."""
    progress.makespan = 0
    top = 0.0
    weights = 0.0
    for stage in range(len(widths)):
        longest = 0
        total = 0
        for unit in range(widths[stage]):
            length = heads[stage, unit] + tails[stage, widths[stage] - 1 - unit]
            longest = max(longest, length)
            total += length
        progress.makespan = max(progress.makespan, longest)
        blend = settings.longest_share * longest + (1 - settings.longest_share) * total / widths[stage]
        scale = math.exp(-abs(blend - top) / settings.softness)
        weights = weights * scale + 1 if blend > top else weights + scale
        top = max(top, blend)
    return float(top + settings.softness * math.log(weights))


@inner
def _copy(source: Records, target: Records) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def _move(settings: Records, order: Records, half: int, crossing: bool) -> None:
    """Swap a batch with one of the other half; or within its own, swap or shift it."""
    own = order[_half(order, half)]
    other = order[_half(order, 1 - half)] if crossing else own
    here = int(random.random() * len(own))
    reach = settings.near if not crossing and random.random() < settings.near_share else len(order)
    lowest = max(0, here - reach)
    there = lowest + int(random.random() * (min(len(other), here + reach + 1) - lowest))
    batch = own[here]
    if crossing or random.random() < 0.5:
        own[here] = other[there]
    else:
        step = 1 if there > here else -1
        for position in range(here, there, step):
            own[position] = own[position + step]
    other[there] = batch


@kernel
def anneal(shop: Shop, moves: int, seed: int) -> None:
    """Make this many moves at the set temperature, unless the makespan reaches the goal first."""
    settings = shop.settings[0]
    progress = shop.progress[0]
    profiles = shop.profiles
    random.seed(seed)
    for half in range(2):
        dispatch(shop, CURRENT, half)
    progress.energy = _energy(settings, progress, shop.widths, profiles[CURRENT, 0], profiles[CURRENT, 1])
    for _ in range(moves):
        half = int(random.random() * 2)
        crossing = random.random() < settings.crossing_share
        _copy(shop.orders[CURRENT], shop.orders[TRIAL])
        _move(settings, shop.orders[TRIAL], half, crossing)
        # By half: the row that has its profile.
        head_row = TRIAL if crossing or half == FORWARDS else CURRENT
        tail_row = TRIAL if crossing or half == BACKWARDS else CURRENT
        for each in range(2):
            if crossing or each == half:
                dispatch(shop, TRIAL, each)
        energy = _energy(settings, progress, shop.widths, profiles[head_row, FORWARDS], profiles[tail_row, BACKWARDS])
        if progress.makespan < progress.best:
            progress.best = progress.makespan
            _copy(shop.orders[TRIAL], shop.orders[BEST])
            if progress.best <= settings.goal:
                return
        if energy <= progress.energy - settings.temperature * math.log(1 - random.random()):
            progress.energy = energy
            _copy(shop.orders[TRIAL], shop.orders[CURRENT])
            for stage in range(len(shop.widths)):
                _copy(profiles[head_row, FORWARDS, stage], profiles[CURRENT, FORWARDS, stage])
                _copy(profiles[tail_row, BACKWARDS, stage], profiles[CURRENT, BACKWARDS, stage])
