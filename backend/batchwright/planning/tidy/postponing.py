"""Moving a batch's early tasks into later gaps, so that it does not stand finished in a vessel for its turn.

Timing alone cannot do that when the tasks sit early in their units' sequences. Only straight recipes are moved, and
no other batch moves with them. This module looks for gaps that seem wide enough, and the graph says whether they are.
"""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from batchwright.model.instance import Instance, Timetable
from batchwright.model.rules import Rule
from batchwright.timing.network import Network, Placing
from batchwright.timing.records import NONE

# The rules that let sequences change, as long as the graph has times for them.
_HONOURED = {
    Rule.ALTERNATIVES,
    Rule.BRANCHING,
    Rule.CHANGEOVERS,
    Rule.MAX_WAIT,
    Rule.TRANSFERS,
    Rule.TANKS,
    Rule.FEEDS,
    Rule.DOWNTIME,
    Rule.RELEASES,
    Rule.DEADLINES,
    Rule.TARDINESS,
    Rule.SWAPS,
}
# A large plant gets as many batches moved as this many looks at a gap allow. Asking the graph counts for several.
_MOST_LOOKS = 20_000
_LOOKS_PER_AMENDMENT = 20


class _Place(NamedTuple):
    unit: int
    start: int
    end: int
    release: int


def postponed(instance: Instance, timetable: Timetable) -> Timetable | None:
    """A valid timetable with the same finishes and less waiting, or None if no batch can be moved."""
    if not instance.rules <= _HONOURED:
        return None
    plant = _Plant(instance, timetable)
    firsts = instance.operations.first
    lasts = np.r_[firsts[1:], instance.operation_count] - 1
    # The latest first, because each leaves room for those before it.
    batches = np.argsort(-timetable.start[lasts], kind="stable").tolist()
    moved = [plant.postpone(range(firsts[batch], lasts[batch] + 1)) for batch in batches]
    return plant.timetable() if any(moved) else None


class _Plant:
    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        self._instance = instance
        self._network = network = Network.of(instance, timetable)
        self._times, self._ceilings = network.hold(network.times, network.times)
        self._tasks = [instance.tasks[task] for task in instance.operations.task.tolist()]
        columns = (timetable.unit, timetable.start, timetable.end, timetable.release)
        self._places = list(map(_Place, *(column.tolist() for column in columns)))
        # By unit: each operation's start and index, in order.
        self._lines: list[list[tuple[int, int]]] = [[] for _ in instance.units]
        for op in np.argsort(timetable.start).tolist():
            self._lines[self._places[op].unit].append((self._places[op].start, op))
        self._looks = 0

    def timetable(self) -> Timetable:
        return self._network.timetable(self._times.copy())

    def postpone(self, batch: range) -> bool:
        """Move the longest run of first tasks that can go right before the next."""
        if self._looks >= _MOST_LOOKS:
            return False
        places = self._places
        waiting = [op for op in batch[:-1] if places[op].end < places[op + 1].start]
        if not waiting or not all(map(self._is_straight, batch)):
            return False
        takers = reversed(range(waiting[0] + 1, batch.stop))
        return any(places[op - 1].unit != places[op].unit and self._move(range(batch.start, op)) for op in takers)

    def _is_straight(self, op: int) -> bool:
        task = self._tasks[op]
        first = task.index == self._instance.recipes[task.recipe].start
        return not task.feeds and task.suppliers == (() if first else (task.index - 1,))

    def _move(self, ops: range) -> bool:
        before = [self._places[op] for op in ops]
        for op in ops:
            self._take_out(op)
        # Where no gap lies right before the next task, a part of the wait is still better than all of it.
        wait = self._places[ops.stop].start - before[-1].end
        waits = sorted({0, *(wait >> halvings for halvings in range(1, 6))})
        if any(self._fit(ops, ops[-1], before[0].start, shorter) for shorter in waits):
            return True
        for op, place in zip(ops, before, strict=True):
            self._put(op, place)
        return False

    def _fit(self, ops: range, op: int, started: int, wait: int = 0) -> bool:
        """Place the operations up to `op` back to back, to end `wait` before the next and begin after `started`."""
        if op not in ops:
            return self._amend(ops)
        task = self._tasks[op]
        taker = self._places[op + 1]
        end = taker.start - wait
        release = (end if task.storage == "UIS" else taker.start) + task.transfer
        filling = self._tasks[op - 1].transfer if task.suppliers else task.charge
        for unit, time in sorted(task.times.items(), key=lambda choice: choice[1]):
            place = _Place(unit, end - time - filling, end, release)
            if unit != taker.unit and place.start > started and self._seems_free(op, place):
                self._put(op, place)
                if self._fit(ops, op - 1, started):
                    return True
                self._take_out(op)
        return False

    def _seems_free(self, op: int, place: _Place) -> bool:
        self._looks += 1
        windows = self._instance.downtime[place.unit]
        upcoming = bisect_right(windows, place.start, key=lambda window: window[1])
        if self._looks > _MOST_LOOKS or (upcoming < len(windows) and windows[upcoming][0] < place.release):
            return False
        line = self._lines[place.unit]
        position = bisect_left(line, (place.start, 0))
        changeovers = self._instance.changeovers[place.unit]
        product = self._tasks[op].product
        for _, before in line[max(0, position - 1) : position]:
            if self._places[before].release + changeovers[self._tasks[before].product, product] > place.start:
                return False
        following = line[position : position + 1]
        return all(place.release + changeovers[product, self._tasks[after].product] <= at for at, after in following)

    def _amend(self, ops: range) -> bool:
        """Give the graph the operations' new places, if it has them at just these times."""
        self._looks += _LOOKS_PER_AMENDMENT
        events = self._network.events
        placings = {}
        for op in ops:
            place = self._places[op]
            line = self._lines[place.unit]
            ahead = (line[at][1] for at in reversed(range(bisect_left(line, (place.start, op)))))
            before = next((events.unit_stay[other] for other in ahead if other not in ops), NONE)
            placings[events.unit_stay[op]] = Placing(place.unit, before, self._tasks[op].times[place.unit])
            if self._tasks[op].tanks:
                placings[events.tank_stay[op]] = Placing(vessel=NONE)
        moved = np.append(events.starts[ops], events.releases[ops])
        earlier = self._times[moved]
        wished = [self._places[op].start for op in ops] + [self._places[op].release for op in ops]
        self._times[moved] = self._ceilings[moved] = wished
        if self._network.amend(placings):
            return True
        self._times[moved] = self._ceilings[moved] = earlier
        return False

    def _take_out(self, op: int) -> None:
        line = self._lines[self._places[op].unit]
        del line[bisect_left(line, (self._places[op].start, op))]

    def _put(self, op: int, place: _Place) -> None:
        self._places[op] = place
        line = self._lines[place.unit]
        line.insert(bisect_left(line, (place.start, op)), (place.start, op))
