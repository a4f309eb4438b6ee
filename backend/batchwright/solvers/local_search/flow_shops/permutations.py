"""Annealing the common order of a line for weighted tardiness, timing each move no further than need be."""

import math
import random
from typing import NamedTuple

from batchwright.compiled.arrays import record
from batchwright.compiled.kernels import Records, inlined, kernel

# The rows of orders, and but for the last, of completions and costs.
CURRENT, TRIAL, BEST = range(3)

# `parameters.py` explains the settings.
SETTINGS = record(ticks="patience", reals="goal heat base_delay_cost trust swap_share")
PROGRESS = record(reals="cost best")
DATES = record(ticks="release due", reals="weight")


class Line(NamedTuple):
    """One thread's order."""

    settings: Records
    progress: Records
    # By batch: its times by stage, and its dates.
    times: Records
    dates: Records
    orders: Records
    # By row and position: when each unit is free before that position, and the cost of the batch at it.
    completions: Records
    costs: Records
    # By position: what a tick's delay from there on would cost.
    delay_costs: Records


@inlined
def _run_batch(line: Line, row: int, position: int) -> None:
    batch = line.orders[row, position]
    times = line.times[batch]
    before = line.completions[row, position]
    after = line.completions[row, position + 1]
    time = line.dates[batch].release
    for stage in range(len(times)):
        time = max(time, before[stage]) + times[stage]
        after[stage] = time
    line.costs[row, position] = line.dates[batch].weight * max(0, time - line.dates[batch].due)


@inlined
def _keep_if_best(line: Line) -> None:
    progress = line.progress[0]
    if progress.cost < progress.best:
        progress.best = progress.cost
        for position in range(len(line.times)):
            line.orders[BEST, position] = line.orders[CURRENT, position]


@kernel
def time_order(line: Line, row: int) -> float:
    """Time a whole row, and return its cost."""
    cost = 0.0
    for position in range(len(line.times)):
        _run_batch(line, row, position)
        cost += line.costs[row, position]
    return cost


@inlined
def _try_move(line: Line, low: int, high: int, threshold: float) -> int:
    """Take the trial's order if it costs no more than the threshold more, and return the number of batches timed."""
    settings = line.settings[0]
    completions = line.completions
    stages = line.times.shape[1]
    for stage in range(stages):
        completions[TRIAL, low, stage] = completions[CURRENT, low, stage]
    change = 0.0
    position = low
    while position < len(line.times):
        _run_batch(line, TRIAL, position)
        change += line.costs[TRIAL, position] - line.costs[CURRENT, position]
        position += 1
        if position >= high:
            lag = differences = 0
            for stage in range(stages):
                difference = completions[TRIAL, position, stage] - completions[CURRENT, position, stage]
                lag += difference
                differences |= difference
            if not differences:
                break
            beyond = lag * line.delay_costs[position] / stages
            if position >= high + settings.patience and change + min(beyond, settings.trust * beyond) > threshold:
                return position - low
    if change <= threshold:
        for changed in range(low, position):
            line.orders[CURRENT, changed] = line.orders[TRIAL, changed]
            line.costs[CURRENT, changed] = line.costs[TRIAL, changed]
            for stage in range(stages):
                completions[CURRENT, changed + 1, stage] = completions[TRIAL, changed + 1, stage]
        line.progress[0].cost += change
        _keep_if_best(line)
    return position - low


@kernel
def anneal(line: Line, work: int, seed: int) -> None:
    """Make moves until this many batches have been timed, or the cost reaches the goal."""
    settings = line.settings[0]
    progress = line.progress[0]
    count = len(line.times)
    order = line.orders[TRIAL]
    random.seed(seed)
    progress.cost = time_order(line, CURRENT)
    _keep_if_best(line)
    for position in range(count - 1, -1, -1):
        order[position] = line.orders[CURRENT, position]
        is_late = line.costs[CURRENT, position] > 0
        line.delay_costs[position] = line.delay_costs[position + 1] + is_late * line.dates[order[position]].weight
    longest = math.log(count)
    while work > 0 and progress.best > settings.goal:
        work -= 1
        here = int(random.random() * count)
        # Every order of magnitude of distance is as likely.
        distance = int(math.exp(longest * random.random()))
        step = 1 if random.random() < 0.5 else -1
        there = here + step * distance
        if not 0 <= there < count:
            continue
        batch = order[here]
        if random.random() < settings.swap_share:
            order[here] = order[there]
        else:
            for position in range(here, there, step):
                order[position] = order[position + step]
        order[there] = batch
        low = min(here, there)
        high = max(here, there) + 1
        temperature = settings.heat * (settings.base_delay_cost + line.delay_costs[low])
        work -= _try_move(line, low, high, -temperature * math.log(1 - random.random()))
        for position in range(low, high):
            order[position] = line.orders[CURRENT, position]
