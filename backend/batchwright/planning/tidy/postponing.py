"""Moving a batch's early tasks into later gaps, so that it does not stand finished in a vessel for its turn.

Timing alone cannot do that when the tasks sit early in their units' sequences. Only straight recipes are moved, and
no other batch moves with them.
"""

from bisect import bisect_left, bisect_right
from dataclasses import replace

import numpy as np

from batchwright.model.instance import Instance, RecipeTask, Timetable
from batchwright.model.instance.schedule import NO_TANK
from batchwright.model.rules import Rule

# These tie the sequences down.
_HINDRANCES = {Rule.SINGLE_CAMPAIGNS, Rule.NO_OVERTAKING, Rule.RESCHEDULING}
# A large plant gets as many batches moved as this many looks at a gap allow.
_MOST_LOOKS = 20_000

# An operation's unit, start, end and release.
Place = tuple[int, int, int, int]


def postponed(instance: Instance, timetable: Timetable) -> Timetable | None:
    """A valid timetable with the same finishes and less waiting, or None if no batch can be moved."""
    if not _HINDRANCES.isdisjoint(instance.rules):
        return None
    plant = _Plant(instance, timetable)
    firsts = instance.operations.first
    lasts = np.r_[firsts[1:], instance.operation_count] - 1
    # The latest first, because each leaves room for those before it.
    batches = np.argsort(-timetable.start[lasts], kind="stable").tolist()
    moved = [op for batch in batches for op in plant.postpone(range(firsts[batch], lasts[batch] + 1))]
    if not moved:
        return None
    unit, start, end, release = np.array(plant.places, np.int64).T
    tank = None if timetable.tank is None else timetable.tank.copy()
    if tank is not None:
        tank[moved] = NO_TANK
    return replace(timetable, unit=unit, start=start, end=end, release=release, tank=tank)


class _Plant:
    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        self._instance, self._tanks = instance, timetable.tank
        self._tasks: list[RecipeTask] = [instance.tasks[task] for task in instance.operations.task.tolist()]
        columns = (timetable.unit, timetable.start, timetable.end, timetable.release)
        self.places: list[Place] = list(zip(*(column.tolist() for column in columns), strict=True))
        # By unit: each operation's start and index, in order.
        self._lines: list[list[tuple[int, int]]] = [[] for _ in instance.units]
        for op in np.argsort(timetable.start).tolist():
            self._lines[self.places[op][0]].append((self.places[op][1], op))
        self._looks = 0

    def postpone(self, batch: range) -> range:
        """Move the longest run of first tasks that can go right before the next. Return the operations moved."""
        if self._looks < _MOST_LOOKS and all(map(self._is_movable, batch)):
            waiting = [op for op in batch[:-1] if self.places[op][2] < self.places[op + 1][1]]
            for taker in reversed(range(waiting[0] + 1, batch.stop)) if waiting else ():
                if self.places[taker - 1][0] != self.places[taker][0] and self._move(range(batch.start, taker)):
                    return range(batch.start, taker)
        return range(0)

    def _is_movable(self, op: int) -> bool:
        task = self._tasks[op]
        tank = NO_TANK if self._tanks is None else int(self._tanks[op])
        first = task.index == self._instance.recipes[task.product].start
        # Taking a stay out of a tank could bring a longer changeover between its neighbours.
        harmless = tank == NO_TANK or self._instance.changeovers.constant(len(self._instance.units) + tank) is not None
        return harmless and not task.feeds and task.suppliers == (() if first else (task.index - 1,))

    def _move(self, ops: range) -> bool:
        before = [self.places[op] for op in ops]
        for op in ops:
            self._take_out(op)
        # Where no gap lies right before the next task, a part of the wait is still better than all of it.
        wait = self.places[ops.stop][1] - before[-1][2]
        waits = sorted({0, *(wait >> halvings for halvings in range(1, 6))})
        closes_up = all(self._closes_up(unit, start) for unit, start, _, _ in before)
        if closes_up and any(self._fit(ops, before[0][1], shorter) for shorter in waits):
            return True
        for op, place in zip(ops, before, strict=True):
            self._put(op, place)
        return False

    def _fit(self, ops: range, started: int, wait: int = 0) -> bool:
        """Place these operations back to back, to end `wait` before the next and begin later than they `started`."""
        if not ops:
            return True
        op, task = ops[-1], self._tasks[ops[-1]]
        taker_unit, taken = self.places[op + 1][:2]
        end = taken - wait
        release = (end if task.storage == "UIS" else taken) + task.transfer
        fill = self._tasks[op - 1].transfer if task.suppliers else task.charge
        for unit, time in sorted(task.times.items(), key=lambda choice: choice[1]):
            place = (unit, end - time - fill, end, release)
            if unit != taker_unit and place[1] > started and self._looks < _MOST_LOOKS and self._is_free(op, place):
                self._put(op, place)
                if self._fit(ops[:-1], started):
                    return True
                self._take_out(op)
        return False

    def _is_free(self, op: int, place: Place) -> bool:
        self._looks += 1
        unit, start, _, release = place
        windows, line = self._instance.downtime[unit], self._lines[unit]
        upcoming = bisect_right(windows, start, key=lambda window: window[1])
        if upcoming < len(windows) and windows[upcoming][0] < release:
            return False
        position = bisect_left(line, (start, 0))
        if position and self.places[line[position - 1][1]][3] + self._gap(unit, line[position - 1][1], op) > start:
            return False
        return position == len(line) or release + self._gap(unit, op, line[position][1]) <= line[position][0]

    def _closes_up(self, unit: int, start: int) -> bool:
        """The operations on either side of a new gap may follow each other."""
        line = self._lines[unit]
        position = bisect_left(line, (start, 0))
        if position in (0, len(line)):
            return True
        (_, first), (following, second) = line[position - 1 : position + 1]
        return self.places[first][3] + self._gap(unit, first, second) <= following

    def _gap(self, unit: int, first: int, second: int) -> int:
        """The changeover. Against cross transfers, no unit is emptied and refilled at one instant."""
        task = self._tasks[first]
        instant = task.storage != "UIS" and not task.transfer
        return max(int(self._instance.changeovers[unit][task.product, self._tasks[second].product]), instant)

    def _take_out(self, op: int) -> None:
        line = self._lines[self.places[op][0]]
        del line[bisect_left(line, (self.places[op][1], op))]

    def _put(self, op: int, place: Place) -> None:
        self.places[op], line = place, self._lines[place[0]]
        line.insert(bisect_left(line, (place[1], op)), (place[1], op))
