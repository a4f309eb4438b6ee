"""The instance in which a given schedule is valid: its clock is fine enough, and its breaches are conceded."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from batchwright.model.calendars import closed_within
from batchwright.model.checker.layout import Layout
from batchwright.model.checker.sequences import order_violations
from batchwright.model.instance.concessions import Concessions, Pin
from batchwright.model.instance.instance import Instance
from batchwright.model.instance.schedule import NO_TANK, Timetable
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem


def instance_fitting(problem: RecipeProblem, operations: list[Operation], times: Iterable[float] = ()) -> Instance:
    """For operations that passed the checker, wherever a planner has put them, and for these further times."""
    wanted = set(times)
    for each in operations:
        wanted.update((each.start, each.end, each.release), (feed.start for feed in each.feeds or ()))
        wanted.update((each.tank.start, each.tank.release) if each.tank else ())
    instance = Instance(problem, wanted)
    timetable = Timetable.of(instance, operations) if problem.allows_breaches and operations else None
    return instance.conceding(concessions_for(instance, timetable)) if timetable else instance


def concessions_for(instance: Instance, timetable: Timetable) -> Concessions:
    """All that an instance without concessions must concede, if the timetable is to be valid."""
    moved = (index for index, pin in instance.pinned.items() if (pin.unit, pin.start) != _place(timetable, index))
    return replace(
        concessions_to_begun(instance, timetable),
        deadlines=missed_deadlines(instance, timetable),
        unpinned=frozenset(moved),
        free_sequence=_breaks_sequence(instance, timetable),
    )


def concessions_to_begun(instance: Instance, timetable: Timetable) -> Concessions:
    """The waits, the storage and the closed time that the begun batches take in this timetable."""
    waits = {}
    stored = set()
    pins = {}
    for index in operations_of_begun(instance):
        task = instance.task_of(index)
        unit, start = _place(timetable, index)
        release = int(timetable.release[index])
        feeds = [_feed(timetable, index, taker) for taker in instance.takers_of(index)]
        wait = max(feeds, default=0) - int(timetable.end[index])
        if task.max_wait is not None and wait > task.max_wait:
            waits[index] = wait
        in_tank = timetable.tank is not None and timetable.tank[index] != NO_TANK
        if task.storage != "UIS" and not in_tank and release < max(_emptied(instance, timetable, index), default=0):
            stored.add(index)
        if closed_within(instance.downtime[unit], start, release):
            pins[index] = Pin(unit, start, release)
    return Concessions(waits=waits, stored=frozenset(stored), pins=pins)


def missed_deadlines(instance: Instance, timetable: Timetable) -> dict[int, int]:
    """By batch that finishes after its deadline, its finish."""
    finishes = np.maximum.reduceat(timetable.release, instance.operations.first).tolist()
    deadlines = (instance.lots[lot].deadline for lot in instance.operations.lot.tolist())
    pairs = enumerate(zip(finishes, deadlines, strict=True))
    return {batch: finish for batch, (finish, deadline) in pairs if deadline is not None and finish > deadline}


def operations_of_begun(instance: Instance) -> list[int]:
    """Every operation of the batches that have begun."""
    batch = instance.operations.batch
    operations: list[int] = np.flatnonzero(np.isin(batch, batch[list(instance.begun)])).tolist()
    return operations


def _place(timetable: Timetable, index: int) -> tuple[int, int]:
    return int(timetable.unit[index]), int(timetable.start[index])


def _feed(timetable: Timetable, supplier: int, taker: int) -> int:
    return int(timetable.feed_starts.get((supplier, taker), timetable.start[taker]))


def _emptied(instance: Instance, timetable: Timetable, index: int) -> Iterator[int]:
    """When each taker has had the output, if it comes straight from the unit."""
    task = instance.task_of(index)
    for taker in instance.takers_of(index):
        feeds = instance.task_of(taker).feeds
        if feeds and feeds[instance.task_of(taker).group_of(task.index)].continuous:
            yield int(timetable.end[taker])
        elif _place(timetable, taker) != (timetable.unit[index], timetable.release[index]):
            yield _feed(timetable, index, taker) + task.transfer


def _breaks_sequence(instance: Instance, timetable: Timetable) -> bool:
    problem = instance.problem
    if problem.campaigns != "single" and problem.overtaking:
        return False
    return bool(list(order_violations(Layout(problem, timetable.operations(instance)))))
