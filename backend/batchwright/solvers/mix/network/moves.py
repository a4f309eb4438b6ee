"""Random edits to a list of batches, on a sketch of the time axis where they may be squeezed as much as is needed."""

from collections import Counter
from collections.abc import Sequence
from random import Random

from batchwright.model.instance.network import SizedBatch
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.rules import lines

# In millionths. Times that are nearer than this may count as one instant.
_APART = 4


class Moves:
    """Draws the neighbours of a list of batches."""

    def __init__(self, plant: Plant, random: Random) -> None:
        self._plant = plant
        self._network = plant.network
        self._random = random
        self._tasks = [task for task, reach in enumerate(plant.reaches) if reach.most]
        self._products = [{output.state for output in task.outputs} for task in plant.network.tasks]
        self._edits = [self._insert, self._remove, self._change, self._exchange, self._shift, self._replace]

    def neighbour(self, batches: Sequence[SizedBatch]) -> list[SizedBatch] | None:
        """The batches after an edit or two. None if that leaves none, or too many or too few of a task."""
        if not self._tasks:
            return None
        edited = list(batches)
        for _ in range(self._random.choice((1, 1, 2))):
            (self._random.choice(self._edits) if edited else self._insert)(edited)
        counts = Counter(batch.task for batch in edited)
        allowed = all(task.fewest <= counts[index] <= task.most for index, task in enumerate(self._network.tasks))
        return self._squeezed(edited) if edited and allowed else None

    def _squeezed(self, batches: list[SizedBatch]) -> list[SizedBatch]:
        """Each batch ends by the next start on its unit, so the order of all events has no cycle."""
        squeezed = []
        for line in lines(self._network, batches):
            limit = max((batch.end for batch in line), default=0) + _APART
            for start, task, end, size in reversed(line):
                start = min(start, limit - _APART)
                squeezed.append(SizedBatch(start, task, max(start + _APART, min(end, limit)), size))
                limit = start
        return squeezed

    def _take(self, batches: list[SizedBatch]) -> SizedBatch:
        return batches.pop(self._random.randrange(len(batches)))

    def _placed(self, batches: list[SizedBatch], index: int, near: int | None = None) -> SizedBatch:
        """A batch that starts just as some other ends or starts, or that ends so."""
        task = self._network.tasks[index]
        reach = self._plant.reaches[index]
        size = self._random.uniform(task.smallest, reach.largest)
        length = round(task.lasts(size))
        if near is None:
            near = self._random.randint(reach.earliest, max(reach.earliest, reach.latest - task.shortest))
        times = [0, *(batch.end for batch in batches), *(batch.start - length for batch in batches)]
        start = min(times, key=lambda time: abs(time - near))
        return SizedBatch(max(0, start), index, max(0, start) + length, size)

    def _insert(self, batches: list[SizedBatch]) -> None:
        batches.append(self._placed(batches, self._random.choice(self._tasks)))

    def _remove(self, batches: list[SizedBatch]) -> None:
        self._take(batches)

    def _replace(self, batches: list[SizedBatch]) -> None:
        """Move a batch to any other time, and perhaps to another task that makes the same."""
        batch = self._take(batches)
        alike = [task for task in self._tasks if self._products[task] == self._products[batch.task]]
        task = self._random.choice(alike or self._tasks)
        stays = task != batch.task and self._random.random() < 0.5
        batches.append(self._placed(batches, task, batch.start if stays else None))

    def _change(self, batches: list[SizedBatch]) -> None:
        """Give a batch's place to another task of its unit."""
        batch = self._take(batches)
        tasks = self._network.units[self._network.tasks[batch.task].unit]
        batches.append(batch._replace(task=self._random.choice([t for t in tasks if t != batch.task] or tasks)))

    def _exchange(self, batches: list[SizedBatch]) -> None:
        """Let a batch and the next on its unit change places."""
        first = self._take(batches)
        tasks = self._network.tasks
        later = [b for b in batches if tasks[b.task].unit == tasks[first.task].unit and b.start > first.start]
        if not later:
            batches.append(self._placed(batches, first.task, first.start))
            return
        second = min(later)
        batches.remove(second)
        batches.append(second._replace(start=first.start, end=first.start + second.end - second.start))
        batches.append(first._replace(start=second.end - (first.end - first.start), end=second.end))

    def _shift(self, batches: list[SizedBatch]) -> None:
        """Move the start or the end of a batch past the events near it."""
        batch = self._take(batches)
        length = batch.end - batch.start
        distance = round(self._random.uniform(-0.7, 0.7) * length)
        if self._random.random() < 0.5:
            batches.append(batch._replace(start=max(0, batch.start + distance)))
        else:
            batches.append(batch._replace(end=batch.end + distance))
