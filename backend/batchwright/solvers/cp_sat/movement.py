"""How far a timetable has moved from the schedule being revised."""

from collections import defaultdict

import numpy as np

from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.planning.tidy.numbering import interchangeable, renumbered
from batchwright.solvers.cp_sat.draft import Draft, Expression

_GONE = -1


class Movement:
    """The sum of all shifts of starts, in ticks. A change of unit counts as a shift by the task's shortest time."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        earlier = instance.earlier
        ticks = instance.clock.ticks
        units = {name: index for index, name in enumerate(instance.units)}
        self.operations = np.array(list(earlier), np.int64)
        self.starts = np.array([min(max(0, ticks(was.start)), instance.horizon) for was in earlier.values()], np.int64)
        self.last_release = max(ticks(was.release) for was in earlier.values())
        self._units = np.array([units.get(was.unit, _GONE) for was in earlier.values()], np.int64)
        shortest = np.array([min(task.times.values()) for task in instance.tasks], np.int64)
        self._penalties = shortest[instance.operations.task[self.operations]]

    def each(self, timetable: Timetable) -> Ints:
        """By operation."""
        moved = np.zeros(len(timetable.start), np.int64)
        moved[self.operations] = np.abs(timetable.start[self.operations] - self.starts)
        moved[self.operations] += self._penalties * (timetable.unit[self.operations] != self._units)
        return moved

    def of(self, timetable: Timetable) -> int:
        return sum(self.each(timetable).tolist())

    def expression(self, draft: Draft) -> Expression:
        """The movement of a model's operations, less a constant."""
        terms = []
        rows = np.array([self.operations, self.starts, self._units, self._penalties]).T
        for operation, start, unit, penalty in draft.each(rows[np.isin(self.operations, list(draft.ops))].tolist()):
            op = draft.ops[operation]
            shift = draft.time()
            wanted = min(start, draft.scope.horizon)
            draft.require(shift >= op.start - wanted)
            draft.require(shift >= wanted - op.start)
            terms.append(shift - penalty * op.units.get(unit, 0))
        return sum(terms)

    def renumbered(self, timetable: Timetable) -> Timetable:
        """Identical batches take numbers in the order in which those numbers started before."""
        instance = self._instance
        table = self._instance.operations
        began: dict[int, int] = defaultdict(lambda: instance.horizon + 1)
        for batch, start in zip(table.batch[self.operations].tolist(), self.starts.tolist(), strict=True):
            began[batch] = min(began[batch], start)
        begins = np.minimum.reduceat(timetable.start, table.first).tolist()
        source = np.arange(instance.batch_count)
        for _, batches in interchangeable(instance):
            source[sorted(batches, key=began.__getitem__)] = sorted(batches, key=begins.__getitem__)
        return renumbered(instance, timetable, source)
