"""Runs the plant forward in time, and starts each planned batch once its unit, inputs and room allow."""

from collections import Counter, deque
from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule
from batchwright.solvers.mix.rules import spacing
from batchwright.solvers.run import Run


class Plant:
    """`targets` are by process: when its batches should start. None starts more than `lead` before that."""

    def __init__(self, instance: MixInstance, targets: list[list[int]], lead: int) -> None:
        self._instance, self._targets, self._lead = instance, list(map(deque, targets)), lead
        stocks = list(enumerate(instance.stocks))
        self._draws = [{s: stock.draws[p] for s, stock in stocks if p in stock.draws} for p in range(len(targets))]
        self._yields = [{s: stock.yields[p] for s, stock in stocks if p in stock.yields} for p in range(len(targets))]
        self._levels = [0] * len(stocks)
        # By stock: what running batches will add.
        self._coming = [0] * len(stocks)
        # By process that has batches left: the earliest start that its unit and its target allow.
        self._ready = {process: times[0] - lead for process, times in enumerate(targets) if times}
        # What happens next: (time, stock, change, whether a batch brings it).
        self._moves = [(time, s, amount, False) for s, stock in stocks for time, amount in stock.given.items()]
        heapify(self._moves)

    def operate(self, run: Run[MixSchedule]) -> MixSchedule:
        now, batches = 0, list[Batch]()
        while now < self._instance.horizon and not run.over:
            while self._moves and self._moves[0][0] <= now:
                _, stock, change, made = heappop(self._moves)
                self._levels[stock] += change
                self._coming[stock] -= change * made
            batches += self._starts(now)
            later = [time for time in self._ready.values() if time > now]
            now = min([*later, self._moves[0][0] if self._moves else self._instance.horizon])
        return self._instance.schedule(batches)

    def _starts(self, now: int) -> Iterator[Batch]:
        """The most urgent first. One that has to wait keeps its claim on its inputs."""
        claimed: Counter[int] = Counter()
        for _, process in sorted((self._targets[process][0], process) for process in self._ready):
            if now + self._instance.processes[process].duration > self._instance.horizon:
                del self._ready[process]
            elif self._ready[process] <= now and self._can_start(process, claimed):
                yield self._start(process, now)
            else:
                for stock, amount in self._draws[process].items():
                    claimed[stock] += amount

    def _can_start(self, process: int, claimed: Counter[int]) -> bool:
        stocks, taken = self._instance.stocks, self._draws[process]
        return all(self._levels[stock] - claimed[stock] >= amount for stock, amount in taken.items()) and all(
            self._levels[stock] + self._coming[stock] + amount - taken.get(stock, 0) <= capacity
            for stock, amount in self._yields[process].items()
            if (capacity := stocks[stock].capacity) is not None
        )

    def _start(self, process: int, now: int) -> Batch:
        activity = self._instance.processes[process]
        self._targets[process].popleft()
        for stock, amount in self._draws[process].items():
            self._levels[stock] -= amount
        for stock, amount in self._yields[process].items():
            self._coming[stock] += amount
            heappush(self._moves, (now + activity.duration, stock, amount, True))
        if not self._targets[process]:
            del self._ready[process]
        for other in self._ready.keys() & self._instance.units[activity.unit]:
            self._ready[other] = max(
                now + spacing(self._instance, process, other), self._targets[other][0] - self._lead
            )
        return Batch(now, process)
