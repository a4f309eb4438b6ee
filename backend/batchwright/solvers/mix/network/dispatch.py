"""A quick first schedule: run the plant forward by the best totals, with priorities drawn at random."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from math import ceil
from random import Random
from typing import NamedTuple

from batchwright.model.instance.network import NetworkSchedule, SizedBatch
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import written
from batchwright.solvers.mix.network.rules import changeover, given_at
from batchwright.solvers.run import Run

# The runs of the plant: all of them while none keeps the rules, and a few once one does.
_MOST_RUNS = 40
_FEW_RUNS = 8
# In horizons.
_OVERRUN = 10
_CRUMB = 1e-7


class Quota(NamedTuple):
    """How many batches a task should run, and the sum of their sizes."""

    batches: int
    size: float


def dispatched(plant: Plant, quotas: Sequence[Quota], run: Run[NetworkSchedule]) -> NetworkSchedule | None:
    """The best of several runs of the plant, after an LP has chosen its sizes and times again."""
    random = Random(run.seed)
    best = None
    for number in range(_MOST_RUNS):
        if run.over or (best and number >= _FEW_RUNS):
            break
        found = written(plant.network, _Simulation(plant, quotas, random).operate(run))
        if found and (best is None or found.cost < best.cost):
            best = found
    plant.record.offer(best)
    return plant.settled(best.batches, exact=False) if best and best.batches and not run.over else best


def overrunning(plant: Plant, quotas: Sequence[Quota], run: Run[NetworkSchedule]) -> list[SizedBatch]:
    """Batches that fill the quotas if they can, however far beyond the horizon they end."""
    return _Simulation(plant, quotas, Random(run.seed), _OVERRUN * plant.network.horizon).operate(run)


class _Simulation:
    """A free unit starts the task that is furthest behind its quota, once inputs and room allow a worthwhile size."""

    def __init__(self, plant: Plant, quotas: Sequence[Quota], random: Random, overrun: int = 0) -> None:
        self._network = network = plant.network
        self._reaches = [reach._replace(latest=reach.latest + overrun) for reach in plant.reaches]
        self._horizon = network.horizon + overrun
        self._quotas = quotas
        self._left = {task: quota for task, quota in enumerate(quotas) if quota.batches}
        self._head_starts = [random.random() * 2 / max(1, quota.batches) for quota in quotas]
        # A batch waits for this share of its usual size. If strict, it also waits until its quota's count will do.
        self._patience = random.uniform(0.3, 1)
        self._strict = random.random() < 0.5
        self._made = [0] * len(quotas)
        self._last: list[SizedBatch | None] = [None] * len(network.units)
        self._levels = [0.0] * len(network.states)
        # By state: what running batches will add.
        self._coming = [0.0] * len(network.states)
        # What happens next: (time, state, change, whether a batch brings it).
        self._moves = [
            (time, index, change, False)
            for index, state in enumerate(network.states)
            for time, change in state.given.items()
        ]
        heapify(self._moves)

    def operate(self, run: Run[NetworkSchedule]) -> list[SizedBatch]:
        """The batches, which may well miss a demand."""
        batches = []
        now = 0
        while self._left and now < self._horizon and not run.over:
            while self._moves and self._moves[0][0] <= now:
                _, state, change, made = heappop(self._moves)
                self._levels[state] += change
                self._coming[state] -= change * made
            for task in sorted(self._left, key=self._progress):
                if self._free_at(task) <= now and (size := self._size(task, now)) is not None:
                    batches.append(self._start(task, now, size))
            later = [time for time in map(self._free_at, self._left) if time > now]
            now = min([*later, self._moves[0][0] if self._moves else self._horizon])
        return batches

    def _progress(self, task: int) -> float:
        return 1 - self._left[task].size / (self._quotas[task].size or 1) - self._head_starts[task]

    def _free_at(self, task: int) -> int:
        last = self._last[self._network.tasks[task].unit]
        return last.end + changeover(self._network, last.task, task) if last else 0

    def _size(self, index: int, now: int) -> float | None:
        task = self._network.tasks[index]
        reach = self._reaches[index]
        count, left = self._left[index]
        limits = [reach.largest, max(task.smallest, left - task.smallest * (count - 1))]
        limits += [self._levels[state] / amount for state, amount in task.inputs.items()]
        for state, amount, _ in task.outputs:
            if (rise := amount - task.inputs.get(state, 0)) > 0:
                limits.append((self._network.states[state].capacity - self._levels[state] - self._coming[state]) / rise)
        if task.growth:
            limits.append((reach.latest - now - task.duration - 1) / task.growth)
        size = min(limits)
        wanted = max(self._patience * left / count, left - reach.largest * (count - 1) if self._strict else 0)
        # With nothing on its way, waiting would not help.
        if not any(last and last.end > now for last in self._last):
            wanted = min(wanted, left / count / 10)
        fits = now + task.shortest <= reach.latest and size >= max(task.smallest, min(wanted, reach.largest)) - _CRUMB
        return max(size, task.smallest) if fits else None

    def _start(self, index: int, now: int, size: float) -> SizedBatch:
        task = self._network.tasks[index]
        batch = self._last[task.unit] = SizedBatch(now, index, now + ceil(task.lasts(size)), size)
        for state, amount in task.inputs.items():
            self._levels[state] -= amount * size
        for output in task.outputs:
            self._coming[output.state] += output.amount * size
            heappush(self._moves, (given_at(batch, output), output.state, output.amount * size, True))
        self._made[index] += 1
        count, left = self._left[index]
        self._left[index] = Quota(max(1, count - 1), max(0, left - size))
        if self._made[index] >= task.most or (left - size < _CRUMB and self._made[index] >= task.fewest):
            del self._left[index]
        return batch
