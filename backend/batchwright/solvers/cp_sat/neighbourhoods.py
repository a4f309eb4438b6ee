"""A model of the operations that start within a window of time, with the rest of a schedule held around them.

The model has the batches that reach into the window, and on each vessel the nearest operation on either side of it.
"""

from collections.abc import Callable, Collection
from graphlib import TopologicalSorter
from itertools import groupby, pairwise

import numpy as np

from batchwright.model.instance import Ints, Timetable
from batchwright.model.instance.columns import (
    RELEASE,
    START,
    TANK,
    TANK_RANK,
    TANK_RELEASE,
    TANK_START,
    TIMES,
    columns_of,
    timetable_of,
)
from batchwright.model.instance.schedule import NO_TANK
from batchwright.solvers.cp_sat.arrangement import Arrangement
from batchwright.solvers.cp_sat.crossings import Crossings
from batchwright.solvers.cp_sat.draft import Expression
from batchwright.solvers.cp_sat.model import Model, Values
from batchwright.solvers.cp_sat.scope import Neighbourhood, Queue, Scope


class Window:
    """The operations of an arrangement that start from `opening` until before `closing`."""

    def __init__(self, arrangement: Arrangement, opening: int, closing: int) -> None:
        self.arrangement = arrangement
        self.opening = opening
        self.closing = closing
        self.earlier = arrangement.columns[START] < opening
        self.later = arrangement.columns[START] >= closing
        self.moving: list[int] = np.flatnonzero(~self.earlier & ~self.later).tolist()

    @classmethod
    def spanning(cls, arrangement: Arrangement, starts: Ints, first: int, count: int) -> "Window":
        """The window that holds `count` of these sorted starts, from the one at `first`."""
        opening = min(int(starts[first - 1]) + 1, int(starts[first])) if first else arrangement.instance.now
        return cls(arrangement, opening, int(starts[min(first + count, len(starts)) - 1]) + 1)

    def reach(self, vessel: int) -> tuple[int, int]:
        """The positions in a vessel's sequence between which the order may change."""
        sequence = self.arrangement.sequences[vessel]
        is_unit = vessel < len(self.arrangement.instance.units)
        entries = self.arrangement.columns[START if is_unit else TANK_START, sequence]
        first, last = np.searchsorted(entries, [self.opening, self.closing]).tolist()
        # An output may wait in its unit until after the window before it enters a tank.
        return first, max(last, int(np.flatnonzero(~self.later[sequence]).max(initial=-1)) + 1)


class Part:
    """The model of a window. `base` has the window's arrangement, and its times before the window."""

    def __init__(
        self,
        window: Window,
        base: Timetable,
        free: Collection[int],
        crossings: Crossings,
        stopped: Callable[[], bool],
        *,
        shifting: bool,
    ) -> None:
        self._window = window
        self._base = base
        instance = window.arrangement.instance
        self._scope = _scope(window, base, frozenset(free) - instance.kept.keys())
        self.model = Model(instance, self._scope, crossings, stopped, symmetry=False)
        soonest = int(base.start[window.later].min()) if shifting and window.later.any() else window.opening
        # How much the later operations move: 0 or less.
        self.shift: Expression = self.model.draft.number(window.opening - soonest, 0)
        self._last_before = {
            queue.held[0] for unit, queue in self._scope.queues.items() if queue.first and unit < len(instance.units)
        }
        self._hold_the_rest()

    def decisions(self) -> list[tuple[Expression, int]]:
        return [*self.model.decisions(self._base), (self.shift, 0)]

    def timetable(self, value: Values) -> Timetable:
        """The base with the solution in it. Shifted operations may break their dates and downtime."""
        window = self._window
        solved = self.model.timetable(value)
        shift = value(self.shift)
        columns = columns_of(self._base)
        found = columns_of(solved)
        columns[np.ix_(TIMES, window.later)] += shift
        columns[:TANK_RANK, window.moving] = found[:TANK_RANK, window.moving]
        holding = list(self._last_before)
        columns[RELEASE, holding] = found[RELEASE, holding]
        for vessel, stays in self.model.stays.items():
            if vessel >= len(window.arrangement.instance.units):
                self._splice_tank(vessel, [stay.op.index for stay in stays if value(stay.present)], columns, found)
        feed_starts = {
            link: start + shift * bool(window.later[link[1]]) for link, start in self._base.feed_starts.items()
        }
        return timetable_of(columns, feed_starts | solved.feed_starts)

    def _splice_tank(self, vessel: int, present: list[int], columns: Ints, found: Ints) -> None:
        columns[TANK_RELEASE, present] = found[TANK_RELEASE, present]
        present.sort(key=lambda operation: found[TANK_RANK, operation])
        if vessel in self._window.arrangement.sequences:
            sequence, (first, last) = self._window.arrangement.sequences[vessel], self._window.reach(vessel)
            present = [*sequence[: max(0, first - 1)].tolist(), *present, *sequence[last + 1 :].tolist()]
        columns[TANK_RANK, present] = range(len(present))

    def _hold_the_rest(self) -> None:
        draft = self.model.draft
        window = self._window
        base = columns_of(self._base)
        for index, op in draft.each(draft.ops.items()):
            if not (window.earlier[index] or window.later[index]):
                continue
            shift = self.shift if window.later[index] else 0
            for time, value in [*self.model.times(op, self._base), (op.end, int(self._base.end[index]))]:
                draft.require(time == value + shift)
            if index not in self._last_before:
                draft.require(op.release <= int(base[RELEASE, index]) + shift)
            if window.later[index] and base[TANK, index] != NO_TANK:
                draft.require(op.tank_release <= int(base[TANK_RELEASE, index]) + shift)


def _scope(window: Window, base: Timetable, free: frozenset[int]) -> Scope:
    arrangement = window.arrangement
    instance = window.arrangement.instance
    table = instance.operations
    queues = {vessel: _queue(window, vessel, free) for vessel in arrangement.sequences}
    inside = ~np.logical_and.reduceat(window.earlier, table.first) & ~np.logical_and.reduceat(window.later, table.first)
    inside[table.batch[[operation for queue in queues.values() for operation in queue.held]]] = True
    end = int(base.release[inside[table.batch]].max())
    horizon = max(end, min(instance.horizon, end + (window.closing - window.opening) // 4))
    later = frozenset(np.flatnonzero(window.later & inside[table.batch]).tolist())
    part = Neighbourhood(base, window.opening, frozenset(window.moving), free, later, _places(arrangement))
    return Scope(np.flatnonzero(inside).tolist(), horizon, horizon, queues, part)


def _queue(window: Window, vessel: int, free: frozenset[int]) -> Queue:
    sequence, (first, last) = window.arrangement.sequences[vessel], window.reach(vessel)
    held = [operation for operation in sequence[max(0, first - 1) : last + 1].tolist() if operation not in free]
    products = window.arrangement.product[sequence].tolist()
    return Queue(held, int(first > 0), len(held) - (last < len(sequence)), {*products[:first]}, {*products[last:]})


def _places(arrangement: Arrangement) -> dict[int, int]:
    instance = arrangement.instance
    if instance.problem.overtaking:
        return {}
    order = TopologicalSorter[int](dict.fromkeys(range(instance.batch_count), ()))
    for vessel, sequence in arrangement.sequences.items():
        batches = instance.operations.batch[sequence].tolist() if vessel < len(instance.units) else []
        for first, second in pairwise(batch for batch, _ in groupby(batches)):
            order.add(second, first)
    return {batch: place for place, batch in enumerate(order.static_order())}
