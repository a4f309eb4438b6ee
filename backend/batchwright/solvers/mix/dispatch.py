"""A quick first schedule: run the plant forward in time, and start each batch of a plan once it can be started."""

from bisect import bisect_left
from collections import deque
from heapq import heapify, heappop, heappush
from itertools import product

from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule
from batchwright.solvers.mix.periods import Periods, even_breaks
from batchwright.solvers.mix.relaxation import affordable_periods, solved
from batchwright.solvers.mix.rules import keeps_rules, spacing
from batchwright.solvers.mix.timing import retimed
from batchwright.solvers.run import Run

_PERIODS = 40
# The fraction of a batch that the plan must reach for the batch to be made.
_THRESHOLDS = (0.5, 0.05, 0.95)
# How far ahead of the plan a batch may start, in longest durations.
_LEADS = (1, 4, 16)


def offer_dispatched(instance: MixInstance, run: Run[MixSchedule]) -> None:
    periods = Periods(instance, even_breaks(instance, affordable_periods(instance, _PERIODS)))
    solution = solved(periods, run)
    if solution is None:
        return
    values = solution.col_value
    plans = [periods.planned(values, process) for process in range(len(instance.processes))]
    longest = max((activity.duration for activity in instance.processes if activity.most), default=0)
    period = instance.horizon // len(periods.breaks)
    for threshold, lead in product(_THRESHOLDS, _LEADS):
        targets = [_targets(starts, begun, threshold) for starts, begun in plans]
        schedule = _Plant(instance, targets, period + lead * longest).operate(run)
        if run.over:
            return
        if keeps_rules(instance, schedule):
            run.offer(schedule)
            run.offer(retimed(instance, schedule, run))


def _targets(starts: list[int], begun: list[float], threshold: float) -> deque[int]:
    """When each batch of a process is planned to start. The plan's steps are smoothed, so that processes take turns."""
    targets: deque[int] = deque()
    while begun and (needed := len(targets) + threshold) <= begun[-1]:
        step = bisect_left(begun, needed)
        since, before = (starts[step - 1], begun[step - 1]) if step else (0, 0)
        targets.append(round(since + (starts[step] - since) * (needed - before) / (begun[step] - before)))
    return targets


class _Plant:
    def __init__(self, instance: MixInstance, targets: list[deque[int]], lead: int) -> None:
        self._instance, self._targets, self._lead = instance, targets, lead
        stocks = list(enumerate(instance.stocks))
        self._draws = [[(s, stock.draws[p]) for s, stock in stocks if p in stock.draws] for p in range(len(targets))]
        self._yields = [[(s, stock.yields[p]) for s, stock in stocks if p in stock.yields] for p in range(len(targets))]
        self._levels = [0] * len(stocks)
        # By stock: what running batches will add.
        self._coming = [0] * len(stocks)
        self._last: list[Batch | None] = [None] * len(instance.units)
        # What happens next: (time, stock, change, whether a batch brings it).
        self._moves = [(time, s, amount, False) for s, stock in stocks for time, amount in stock.given.items()]
        heapify(self._moves)

    def operate(self, run: Run[MixSchedule]) -> MixSchedule:
        now, batches = 0, []
        while now < self._instance.horizon and not run.over:
            while self._moves and self._moves[0][0] <= now:
                _, stock, change, made = heappop(self._moves)
                self._levels[stock] += change
                self._coming[stock] -= change * made
            waiting = sorted((targets[0], process) for process, targets in enumerate(self._targets) if targets)
            for _, process in waiting:
                if self._ready(process) <= now and self._can_start(process, now):
                    batches.append(self._start(process, now))
            later = [self._ready(process) for _, process in waiting if self._targets[process]]
            later += [self._moves[0][0]] if self._moves else []
            now = min((time for time in later if time > now), default=self._instance.horizon)
        return self._instance.schedule(batches)

    def _ready(self, process: int) -> int:
        last = self._last[self._instance.processes[process].unit]
        free = last.start + spacing(self._instance, last.process, process) if last else 0
        return max(free, self._targets[process][0] - self._lead)

    def _can_start(self, process: int, now: int) -> bool:
        stocks, taken = self._instance.stocks, dict(self._draws[process])
        return (
            now + self._instance.processes[process].duration <= self._instance.horizon
            and all(self._levels[stock] >= amount for stock, amount in taken.items())
            and all(
                self._levels[stock] + self._coming[stock] + amount - taken.get(stock, 0) <= capacity
                for stock, amount in self._yields[process]
                if (capacity := stocks[stock].capacity) is not None
            )
        )

    def _start(self, process: int, now: int) -> Batch:
        activity = self._instance.processes[process]
        self._targets[process].popleft()
        for stock, amount in self._draws[process]:
            self._levels[stock] -= amount
        for stock, amount in self._yields[process]:
            self._coming[stock] += amount
            heappush(self._moves, (now + activity.duration, stock, amount, True))
        batch = self._last[activity.unit] = Batch(now, process)
        return batch
