"""The least time that each task needs, before, on and after its unit, in any schedule."""

from bisect import bisect_right
from dataclasses import dataclass

from batchwright.model.instance import Instance, RecipeTask


@dataclass(frozen=True)
class Stay:
    """A task on one unit. It takes the unit for `work`, and the makespan comes `tail` or more after that.

    `work` includes `gap`, the shortest changeover after it. None follows the last task, so `tail` may be negative.
    """

    work: int
    gap: int
    tail: int


class Relaxation:
    """A task with feed precedence counts from the start of its processing; its feeds are `delay`s on its links."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        tasks = instance.tasks
        self.fill = [0 if task.feeds else self._least_fill(task) for task in tasks]
        # From a task's end to the makespan.
        self.tail = [0] * len(tasks)
        for task in reversed(tasks):
            onward = (self.delay(task, tasks[taker]) + self.length(taker) + self.tail[taker] for taker in task.takers)
            self.tail[task.index] = max(onward, default=task.transfer)
        least_gaps = {unit: self._least_gaps(unit) for unit in {unit for task in tasks for unit in task.times}}
        self.stays = [
            {unit: self._stay(task, unit, least_gaps[unit][task.product]) for unit in task.times} for task in tasks
        ]
        self._reopenings = [[end for _, end in windows] for windows in instance.downtime]

    def length(self, task: int) -> int:
        return self.fill[task] + min(self.instance.tasks[task].times.values())

    def delay(self, supplier: RecipeTask, taker: RecipeTask) -> int:
        return self._least_transfer(supplier, taker) if taker.feeds else 0

    def heads(self, recipe: int, release: int) -> tuple[dict[int, int], int]:
        """The longest path to each task of a batch that has the plant to itself, and to the batch's finish."""
        heads: dict[int, int] = {}
        ends: dict[int, int] = {}
        tasks = self.instance.tasks
        finish = release
        for index in self.instance.recipes[recipe]:
            task = tasks[index]
            ready = max((ends[s] + self.delay(tasks[s], task) for s in task.suppliers), default=release)
            ready = max(ready, task.not_before)
            lengths = {unit: self.fill[index] + time for unit, time in task.times.items()}
            starts = {
                unit: ready if task.has_begun else self._first_fit(unit, ready, length)
                for unit, length in lengths.items()
            }
            heads[index] = min(starts.values())
            ends[index] = min(starts[unit] + length for unit, length in lengths.items())
            finish = max(finish, ends[index] + self.tail[index])
        return heads, finish

    def earliest_heads(self) -> dict[int, int]:
        """The longest path to each ordered task, from its recipe's first release."""
        lots = sorted(self.instance.lots, key=lambda lot: -lot.release)
        releases = {lot.recipe: lot.release for lot in lots}
        return {task: head for made in releases.items() for task, head in self.heads(*made)[0].items()}

    def _first_fit(self, unit: int, start: int, length: int) -> int:
        windows = self.instance.downtime[unit]
        for upcoming in range(bisect_right(self._reopenings[unit], start), len(windows)):
            if start + length <= windows[upcoming][0]:
                break
            start = windows[upcoming][1]
        return start

    def _least_fill(self, task: RecipeTask) -> int:
        suppliers = (self.instance.tasks[supplier] for supplier in task.suppliers)
        return max((self._least_transfer(supplier, task) for supplier in suppliers), default=task.charge)

    def _least_transfer(self, supplier: RecipeTask, taker: RecipeTask) -> int:
        may_stay = not supplier.times.keys().isdisjoint(taker.times)
        return 0 if may_stay or feeds_continuously(supplier, taker) else supplier.transfer

    def _least_gaps(self, unit: int) -> list[int]:
        matrix = self.instance.changeovers[unit]
        made = self.instance.ordered_products
        constant = self.instance.changeovers.constant(unit)
        if constant is not None or not made:
            return [constant or 0] * len(matrix)
        return [int(gap) for gap in matrix[:, made].min(axis=1)]

    def _stay(self, task: RecipeTask, unit: int, least_gap: int) -> Stay:
        takers = [self.instance.tasks[taker] for taker in task.takers]
        moved = [taker for taker in takers if not feeds_continuously(task, taker)]
        may_stay = any(unit in taker.times for taker in moved)
        emptying = task.emptying if not may_stay and (moved or task.storage == "UIS") else 0
        gap = 0 if may_stay or task.has_begun else least_gap
        work = self.fill[task.index] + task.times[unit] + emptying + gap
        return Stay(work, gap, self.tail[task.index] - emptying - gap)


def feeds_continuously(supplier: RecipeTask, taker: RecipeTask) -> bool:
    return any(group.continuous and supplier.index in group.suppliers for group in taker.feeds)
