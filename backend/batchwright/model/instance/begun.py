"""What is left of a batch that has begun: its events with fixed times, and the rules that can still bear on it.

A link whose feed has begun is history. It is cut, so that no rule can object to what was done, and a begun task lasts
as long as it really did. Only an operation that is still taking its feeds keeps the links that it has had.
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from batchwright.model.instance.parts import FeedGroup, Kept, RecipeTask
from batchwright.model.instance.tasks import RecipeReader
from batchwright.model.operations import Operation
from batchwright.model.past import Past
from batchwright.model.recipes import Product
from batchwright.model.ticks import Clock


class _Taking(NamedTuple):
    """A feed that has begun. It draws on its supplier's vessel until it is `done`."""

    start: int
    done: int
    in_place: bool


class Remainder:
    """`tasks` is the batch's own recipe. `kept` and `facts` go by task, as do the suppliers in `feed_starts`."""

    def __init__(
        self, past: Past, reader: RecipeReader, clock: Clock, recipe: Product, batch: int, tasks: list[RecipeTask]
    ) -> None:
        self._past = past
        self._reader = reader
        self._ticks = clock.ticks
        self._time = clock.time
        self._now = past.now // clock.step
        self._held_until = past.held_until(recipe.name, batch) // clock.step
        self._whole = {task.index: task for task in tasks}
        found = ((task.index, past.begun.get((recipe.name, batch, task.name))) for task in tasks)
        self._begun = {index: operation for index, operation in found if operation}
        # By task that is still taking its feeds, the start of each that it has had.
        self._feeding: dict[int, dict[int, int]] = {}
        documents = {task.name: task for task in recipe.tasks}
        for index, operation in self._begun.items():
            suppliers = {self._whole[each].name: each for each in self._whole[index].suppliers}
            if fed := past.feeds_so_far(operation, documents[operation.task], list(suppliers)):
                self._feeding[index] = {suppliers[name]: start // clock.step for name, start in fed.items()}
        self.kept: dict[int, Kept] = {}
        # The begun operations as a result lists them, as far as their tasks no longer tell.
        self.facts: dict[int, Operation] = dict(self._begun)
        # The tanks that they have used and will not be asked about again, with the time at which each is empty.
        self.tanks_left: list[tuple[int, int]] = []
        self.tasks = [self._remaining(task) for task in tasks]

    def _remaining(self, task: RecipeTask) -> RecipeTask:
        suppliers = tuple(each for each in task.suppliers if not self._is_cut(each, task.index))
        takers = tuple(each for each in task.takers if not self._is_cut(task.index, each))
        operation = self._begun.get(task.index)
        if operation is None:
            return replace(task, not_before=self._held_until)
        unit = self._reader.units[operation.unit]
        start = self._ticks(operation.start)
        self.kept[task.index] = Kept(unit, start, feed_starts=self._feeding.get(task.index, {}))
        left = replace(task, suppliers=suppliers, takers=takers, has_begun=True, not_before=start)
        if task.index in self._feeding:
            return replace(left, times={unit: task.times[unit]}, feeds=self._feeds_left(task))
        left = replace(left, times={unit: self._end(task) - start}, charge=0, feeds=())
        takings = [self._taking(task, self._whole[taker]) for taker in task.takers if self._is_taken(task.index, taker)]
        if len(takings) == len(task.takers):
            return self._settled(task, left, takings)
        return self._waiting(task, left, takings)

    def _is_taken(self, supplier: int, taker: int) -> bool:
        both = supplier in self._begun and taker in self._begun and supplier not in self._feeding
        return both and supplier in self._feeding.get(taker, [supplier])

    def _is_cut(self, supplier: int, taker: int) -> bool:
        return self._is_taken(supplier, taker) and taker not in self._feeding

    def _end(self, task: RecipeTask) -> int:
        """A running operation ends as stated, unless only an earlier plan states it and its recipe now takes longer."""
        operation = self._begun[task.index]
        start = self._ticks(operation.start)
        stated = self._ticks(operation.end)
        time = task.times.get(self._reader.units[operation.unit])
        is_fact = task.feeds or self._past.is_stated(operation) or stated < self._now
        if time is None or (is_fact and stated > start):
            return max(stated, start + 1)
        moved = (each for each in task.suppliers if not self._is_in_place(each, task.index))
        filling = max((self._whole[each].transfer for each in moved), default=task.charge)
        return max(stated, start + filling + time)

    def _is_in_place(self, supplier: int, taker: int) -> bool:
        made = self._begun.get(supplier)
        taking = self._begun[taker]
        return made is not None and not made.tank and (made.unit, made.release) == (taking.unit, taking.start)

    def _taking(self, supplier: RecipeTask, taker: RecipeTask) -> _Taking:
        operation = self._begun[taker.index]
        stated = (feed.start for feed in operation.feeds or () if feed.task == supplier.name and taker.feeds)
        start = self._ticks(next(stated, operation.start))
        if taker.feeds and taker.feeds[taker.group_of(supplier.index)].continuous:
            return _Taking(start, self._end(taker), in_place=False)
        in_place = start == self._ticks(operation.start) and self._is_in_place(supplier.index, taker.index)
        return _Taking(start, start if in_place else start + supplier.transfer, in_place)

    def _settled(self, task: RecipeTask, left: RecipeTask, takings: list[_Taking]) -> RecipeTask:
        """Every taker has begun, so all the operation's times are known."""
        operation = self._begun[task.index]
        drawn = max((taking.done for taking in takings), default=0)
        end = self._end(task)
        if operation.tank and self._past.has_entered_tank(operation):
            emptied = self._ticks(operation.tank.start) + task.transfer
            tank_release = self._release(operation, operation.tank.release, drawn)
            self.tanks_left.append((self._reader.tanks[operation.tank.name], tank_release))
            stay = operation.tank.model_copy(update={"release": self._time(tank_release)})
            self.facts[task.index] = operation.model_copy(update={"tank": stay})
        elif task.storage == "UIS" and not (takings and all(taking.in_place for taking in takings)):
            emptied = end + task.transfer
        else:
            emptied = drawn
        release = self._release(operation, operation.release, max(end, emptied))
        self.kept[task.index] = replace(self.kept[task.index], release=release)
        # A taker that is still being fed must wait for a transfer that is under way.
        under_way = (self._taking(task, self._whole[taker]).done > self._now for taker in left.takers)
        transfer = task.transfer if any(under_way) else 0
        return replace(left, storage="UIS", max_wait=None, tanks=(), transfer=transfer, has_left=True)

    def _release(self, operation: Operation, stated: float, needed: int) -> int:
        if self._past.happened(operation, stated):
            return self._ticks(stated)
        return max(self._now, needed, self._ticks(stated) if self._past.is_stated(operation) else 0)

    def _waiting(self, task: RecipeTask, left: RecipeTask, takings: list[_Taking]) -> RecipeTask:
        """Some of the output is still to be taken: from a tank, from storage, or from its unit."""
        operation = self._begun[task.index]
        kept = self.kept[task.index]
        drawn = max((taking.done for taking in takings), default=0)
        if self._past.has_left_unit(operation):
            kept = replace(kept, release=self._ticks(operation.release))
            left = replace(left, has_left=True)
        elif self._past.is_stated(operation) and self._end(task) < self._now:
            kept = replace(kept, least_release=self._now)
        if operation.tank and self._past.has_entered_tank(operation):
            tank = self._reader.tanks[operation.tank.name]
            kept = replace(kept, tank=tank, tank_start=self._ticks(operation.tank.start), least_tank_release=drawn)
            left = replace(left, storage="FIS", tanks=(tank,))
        elif left.has_left:
            left = replace(left, storage="UIS", tanks=())
        elif takings and task.storage == "UIS":
            kept = replace(kept, least_release=max(kept.least_release, self._end(task) + task.transfer))
        elif takings:
            kept = replace(kept, least_release=max(kept.least_release, drawn))
            left = replace(left, storage="NIS", tanks=())
        self.kept[task.index] = kept
        return left

    def _feeds_left(self, task: RecipeTask) -> tuple[FeedGroup, ...]:
        """The feeds so far, in the order in which they came, and then the others in the order of the recipe."""
        fed = self._feeding[task.index]
        together: dict[tuple[int, int], list[int]] = defaultdict(list)
        for supplier, start in fed.items():
            together[start, task.group_of(supplier)].append(supplier)
        groups = [FeedGroup(tuple(together[turn]), (), continuous=False) for turn in sorted(together)]
        so_far = tuple(range(len(groups)))
        positions: dict[int, int] = {}
        for position, group in enumerate(task.feeds):
            if suppliers := tuple(each for each in group.suppliers if each not in fed):
                after = so_far + tuple(positions[each] for each in group.after if each in positions)
                positions[position] = len(groups)
                groups.append(FeedGroup(suppliers, after, group.continuous))
        return tuple(groups)
