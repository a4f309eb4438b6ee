"""A quick first schedule: round the relaxation's plan to whole batches, and run the plant by it."""

from bisect import bisect_left
from collections import deque

from batchwright.model.instance.mix import MixInstance, MixSchedule, Stock
from batchwright.solvers.mix.relaxation import even_periods, solved
from batchwright.solvers.mix.rules import keeps_rules
from batchwright.solvers.mix.simulation import Plant
from batchwright.solvers.mix.timing import retimed
from batchwright.solvers.run import Run

_PERIODS = 40
# Shares of the plan to attempt. Whole batches and changeovers lose time, so all of it may make shipments late.
_LOADS = (1, 0.9, 0.75, 0.5, 0)
# How far ahead of the plan a batch may start, and a shipment is aimed at, in longest durations.
_LEADS = (1, 3, 8)
# Each reaches at least one stage further upstream.
_SUPPLY_ROUNDS = 6

# A process's starts, and the batches begun by each.
Plan = tuple[list[int], list[float]]


def offer_dispatched(instance: MixInstance, run: Run[MixSchedule]) -> None:
    """It takes at most a fifth of the time that is left."""
    run = run.part(seconds=run.seconds_left / 5)
    periods = even_periods(instance, _PERIODS)
    solution = solved(periods, run)
    if solution is None:
        return
    values = solution.col_value
    plans = [periods.planned(values, process) for process in range(len(instance.processes))]
    longest = max((activity.duration for activity in instance.processes if activity.most), default=0)
    period, found = instance.horizon // len(periods.breaks), False
    for load in _LOADS:
        for lead in (period + times * longest for times in _LEADS):
            schedule = Plant(instance, _balanced(instance, plans, load, lead, run), lead).operate(run)
            if run.over:
                return
            if keeps_rules(instance, schedule):
                found = True
                run.offer(schedule)
                run.offer(retimed(instance, schedule, run))
        if found:
            return


def _balanced(
    instance: MixInstance, plans: list[Plan], load: float, lead: int, run: Run[MixSchedule]
) -> list[list[int]]:
    """By process: when its batches should start."""
    totals = [begun[-1] if begun else 0 for _, begun in plans]
    targets = []
    for activity, plan, total in zip(instance.processes, plans, totals, strict=True):
        count = min(activity.most, max(activity.fewest, round(load * total)))
        targets.append([_time_of(plan, total * (number + 0.5) / count) for number in range(count)])
    for stock in instance.stocks * _SUPPLY_ROUNDS:
        if not run.over:
            _supply(instance, stock, targets, totals, lead)
    return targets


def _time_of(plan: Plan, batches: float) -> int:
    """When the plan has begun so many. Its steps are smoothed, so that processes take turns."""
    starts, begun = plan
    step = bisect_left(begun, batches)
    since, before = (starts[step - 1], begun[step - 1]) if step else (0, 0)
    return round(since + (starts[step] - since) * (batches - before) / (begun[step] - before))


def _supply(instance: MixInstance, stock: Stock, targets: list[list[int]], totals: list[float], lead: int) -> None:
    """Rounding unbalances a plan. Bring forward the batches that feed others, and add any that are missing."""
    processes = instance.processes
    demands = [(time - lead, -change) for time, change in stock.given.items() if change < 0]
    demands += [(time, amount) for process, amount in stock.draws.items() for time in targets[process]]
    supplies = deque(
        sorted((time + processes[p].duration, p, n) for p in stock.yields for n, time in enumerate(targets[p]))
    )
    makers = [process for process, amount in stock.net.items() if amount > 0]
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
    for process in stock.yields:
        # Batches of one process cannot overlap, so those that were brought forward push earlier ones ahead.
        times = targets[process] = sorted(targets[process])
        for number in reversed(range(len(times) - 1)):
            times[number] = min(times[number], times[number + 1] - processes[process].duration)
