"""A quick first schedule: round the relaxation's plan to whole batches, and run the plant by it."""

from bisect import bisect_right
from collections import deque
from itertools import accumulate, pairwise
from math import inf

import numpy as np

from batchwright.model.instance.mix import MixInstance, MixSchedule, Stock
from batchwright.solvers.mix.periods import Periods
from batchwright.solvers.mix.relaxation import even_periods, solved
from batchwright.solvers.mix.rules import keeps_rules, moves
from batchwright.solvers.mix.simulation import Plant
from batchwright.solvers.mix.timing import retimed
from batchwright.solvers.run import Run

_PERIODS = 40
# Shares of the plan to attempt. Whole batches and changeovers lose time, so all of it may make shipments late.
_LOADS = (1, 0.9, 0.75, 0.5, 0)
# How far ahead of the plan a batch may start, in longest durations.
_LEADS = (1, 2, 4, 8)
# Each reaches at least one stage further upstream.
_SUPPLY_ROUNDS = 6

# For one process: times, and the batches begun by each.
Plan = tuple[list[int], list[float]]


def offer_dispatched(instance: MixInstance, run: Run[MixSchedule]) -> None:
    """It takes at most a fifth of the time that is left."""
    run = run.part(seconds=run.seconds_left / 5)
    periods = even_periods(instance, _PERIODS)
    solution = solved(periods, run)
    if solution is None:
        return
    values = solution.col_value
    plans = [_smoothed(periods, values, process) for process in range(len(instance.processes))]
    longest = max((activity.duration for activity in instance.processes if activity.most), default=0)
    least = inf
    for load in _LOADS:
        before = least
        # By stock: how long before they are due its shipments are aimed at. It grows each time that one is missed.
        margins = [(1 + round(6 * (1 - load))) * longest] * len(instance.stocks)
        for lead in _LEADS:
            schedule = Plant(instance, _balanced(instance, plans, load, margins, run), lead * longest).operate(run)
            if run.over:
                return
            if keeps_rules(instance, schedule):
                run.offer(schedule)
                run.offer(schedule := retimed(instance, schedule, run))
                least = min(least, schedule.cost)
                break
            for number, stock in enumerate(instance.stocks):
                if min(accumulate(moves(instance, stock, schedule.batches).values())) < 0:
                    margins[number] += 2 * longest
        if least == before < inf:
            return


def _smoothed(periods: Periods, values: list[float], process: int) -> Plan:
    """The relaxation starts batches around its breaks; they stand for all the time nearest to that break."""
    starts, begun = periods.planned(values, process)
    times = [(first + second) // 2 for first, second in pairwise(periods.breaks)] + [periods.breaks[-1]]
    return times, [begun[step - 1] if (step := bisect_right(starts, time)) else 0 for time in times]


def _balanced(
    instance: MixInstance, plans: list[Plan], load: float, margins: list[int], run: Run[MixSchedule]
) -> list[list[int]]:
    """By process: when its batches should start."""
    totals = [begun[-1] for _, begun in plans]
    targets = []
    for activity, (times, begun), total in zip(instance.processes, plans, totals, strict=True):
        count = min(activity.most, max(activity.fewest, round(load * total)))
        halfway = (np.arange(count) + 0.5) * total / max(1, count)
        targets.append(np.interp(halfway, [0, *begun], [0, *times]).astype(int).tolist())
    for stock, margin in list(zip(instance.stocks, margins, strict=True)) * _SUPPLY_ROUNDS:
        if not run.over:
            _supply(instance, stock, targets, totals, margin)
    return targets


def _supply(instance: MixInstance, stock: Stock, targets: list[list[int]], totals: list[float], margin: int) -> None:
    """Rounding unbalances a plan. Bring forward the batches that feed others, and add any that are missing."""
    processes = instance.processes
    # Recycles and small by-products cannot be had on demand, so they count only once they are there.
    makers = [process for process, amount in stock.net.items() if amount > 0 and 3 * amount >= max(stock.net.values())]
    demands = [(time - margin, -change) for time, change in stock.given.items() if change < 0]
    demands += [(time, amount) for process, amount in stock.draws.items() for time in targets[process]]
    for process in stock.yields.keys() - makers:
        demands += [(time + processes[process].duration + margin, -stock.yields[process]) for time in targets[process]]
    supplies = deque(sorted((time + processes[p].duration, p, n) for p in makers for n, time in enumerate(targets[p])))
    level = max(0, stock.given[0])
    for time, amount in sorted(demands):
        level -= amount
        while level < 0:
            if supplies:
                _, process, number = supplies.popleft()
            elif spare := [p for p in makers if len(targets[p]) < processes[p].most]:
                process = max(spare, key=lambda p: totals[p] / (len(targets[p]) + 0.5))
                number = len(targets[process])
                targets[process].append(instance.horizon)
            else:
                break
            targets[process][number] = min(targets[process][number], time - processes[process].duration)
            level += stock.yields[process]
    for process in makers:
        # Batches of one process cannot overlap, so those that were brought forward push earlier ones ahead.
        times = targets[process] = sorted(targets[process])
        for number in reversed(range(len(times) - 1)):
            times[number] = min(times[number], times[number + 1] - processes[process].duration)
