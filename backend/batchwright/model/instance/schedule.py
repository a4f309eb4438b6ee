"""A schedule as solvers hand it over, and its way to and from a document."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, assert_never

import numpy as np

from batchwright.model.batch_names import BatchNames
from batchwright.model.instance.instance import Instance
from batchwright.model.instance.parts import Ints, RecipeTask
from batchwright.model.operations import Campaign, Operation
from batchwright.model.terms import Term, UntaughtTerm

NO_TANK = -1


@dataclass(frozen=True)
class Timetable:
    """Ticks and indices by operation. The tank arrays may be left out when no tank is used."""

    unit: Ints
    start: Ints
    end: Ints
    release: Ints
    tank: Ints | None = None
    tank_start: Ints | None = None
    tank_release: Ints | None = None
    # Orders stays of no length in one tank at one instant.
    tank_rank: Ints | None = None
    # For tasks with `feeds`, by (the supplier's operation, the operation that it feeds).
    feed_starts: dict[tuple[int, int], int] = field(default_factory=dict)

    @classmethod
    def empty(cls) -> "Timetable":
        nothing = np.zeros(0, np.int64)
        return cls(nothing, nothing, nothing, nothing)

    def cost(self, instance: Instance) -> int:
        """The cost under the instance's objective."""
        return instance.objective.cost(lambda term: self.measure(instance, term)) if len(self.release) else 0

    def measure(self, instance: Instance, term: Term) -> int:
        """A term in ticks, times the lots' weights where it has any."""
        match term:
            case Term.MAKESPAN:
                return int(self.release.max())
            case Term.TARDINESS:
                return self._tardiness(instance)
            case Term.CYCLE_TIME:
                raise UntaughtTerm("a cycle time is measured on the order of a line, and not on a timetable")
            case _:
                assert_never(term)

    def _tardiness(self, instance: Instance) -> int:
        finish = np.maximum.reduceat(self.release, instance.operations.first).tolist()
        lots = (instance.lots[lot] for lot in instance.operations.lot.tolist())
        return sum(
            lot.weight * max(0, done - lot.due) for lot, done in zip(lots, finish, strict=True) if lot.due is not None
        )

    def operations(self, instance: Instance) -> list[Operation]:
        """The document's operations, in the order in which they start."""
        time = cache(instance.clock.time)
        table = instance.operations
        rows = zip(
            *(
                column.tolist()
                for column in (table.task, table.number[table.batch], self.unit, self.start, self.end, self.release)
            ),
            strict=True,
        )
        names = BatchNames(instance.problem)
        keys = cache(names.keys)
        listed = []
        for index, (task_index, number, unit, start, end, release) in enumerate(rows):
            task = instance.tasks[task_index]
            entry: dict[str, Any] = {
                "product": instance.products[task.product],
                "batch": number,
                "task": task.name,
                "unit": instance.units[unit],
                "start": time(start),
                "end": time(end),
                "release": time(release),
                **keys(instance.products[task.product], number),
            }
            if self.tank is not None and self.tank[index] != NO_TANK:
                assert self.tank_start is not None and self.tank_release is not None
                name = instance.tanks[self.tank[index]]
                entry["tank"] = {
                    "name": name,
                    "start": time(self.tank_start[index]),
                    "release": time(self.tank_release[index]),
                }
            if task.feeds:
                entry["feeds"] = [
                    {
                        "task": instance.tasks[supplier].name,
                        "start": time(self.feed_starts[index + supplier - task_index, index]),
                    }
                    for supplier in task.suppliers
                ]
            if stated := instance.begun.get(index):
                entry = _cut_off(instance, task, stated) | entry
            listed.append(Operation.model_validate(entry))
        return [listed[index] for index in self._listing_order().tolist()]

    def _listing_order(self) -> Ints:
        order = np.argsort(self.start, kind="stable")
        if self.tank is not None and self.tank_rank is not None:
            stored = self.tank[order] != NO_TANK
            order[stored] = order[stored][np.argsort(self.tank_rank[order[stored]], kind="stable")]
        return order

    @classmethod
    def of(cls, instance: Instance, operations: list[Operation]) -> "Timetable | None":
        """The timetable of operations that passed the checker, or None if a time falls between the instance's ticks."""
        units = {name: index for index, name in enumerate(instance.units)}
        tanks = {name: index for index, name in enumerate(instance.tanks)}
        # A schedule has few distinct times.
        ticks = cache(instance.clock.ticks)
        is_on_a_tick = cache(lambda time: instance.clock.time(ticks(time)) == time)
        rows: list[Sequence[int]] = [(0,) * 8] * instance.operation_count
        feed_starts = {}
        for rank, operation in enumerate(operations):
            index = instance.index_of(operation)
            assert index is not None
            task = instance.task_of(index)
            # A begun operation's task may have lost the tank and the feeds that it had.
            stay = operation.tank if task.tanks else None
            feeds = operation.feeds or [] if task.feeds else []
            times = [
                operation.start,
                operation.end,
                operation.release,
                *((stay.start, stay.release) if stay else (0, 0)),
            ]
            if not all(map(is_on_a_tick, times + [feed.start for feed in feeds])):
                return None
            in_ticks = list(map(ticks, times))
            rows[index] = [
                units[operation.unit],
                *in_ticks[:3],
                tanks[stay.name] if stay else NO_TANK,
                *in_ticks[3:],
                rank,
            ]
            if feeds:
                suppliers = {instance.tasks[each].name: index + each - task.index for each in task.suppliers}
                feed_starts.update({(suppliers[feed.task], index): ticks(feed.start) for feed in feeds})
        columns = np.array(rows, np.int64).reshape(-1, 8).T.copy()
        unit, start, end, release, tank, tank_start, tank_release, tank_rank = columns
        return cls(unit, start, end, release, tank, tank_start, tank_release, tank_rank, feed_starts)


def _cut_off(instance: Instance, task: RecipeTask, stated: Operation) -> dict[str, Any]:
    """The parts of a begun operation that its task no longer has, as they happened."""
    keeps_tank = not task.tanks and instance.past.has_entered_tank(stated)
    return {"tank": stated.tank if keeps_tank else None, "feeds": stated.feeds}


@dataclass(frozen=True)
class Schedule:
    """A timetable, the campaigns of a zero-wait line, or both."""

    cost: int
    timetable: Timetable | None = None
    campaigns: list[Campaign] | None = None

    @classmethod
    def of(cls, instance: Instance, timetable: Timetable) -> "Schedule":
        return cls(timetable.cost(instance), timetable)
