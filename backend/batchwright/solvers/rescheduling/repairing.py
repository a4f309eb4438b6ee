"""A first schedule, as close to the one being revised as the past allows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from batchwright.model.instance import Instance, Ints, Schedule, Timetable
from batchwright.model.instance.concessions import Concessions
from batchwright.model.instance.fitting import concessions_to_begun
from batchwright.planning.repair import (
    earlier_timetable,
    keeps_order,
    retimed,
    sequences_of,
    with_batches_from,
    without_batches,
)
from batchwright.solvers.local_search.revising import completed
from batchwright.solvers.run import Run
from batchwright.timing.decisions import decisions_in


def repaired(instance: Instance, run: Run[Schedule]) -> Timetable | None:
    """It may miss deadlines; and if the problem allows breaches, break other limits that cannot be kept."""
    earlier = earlier_timetable(instance)
    if not instance.earlier and not instance.problem.allows_breaches:
        return None
    if timetable := _in_sequence(instance, earlier, earlier):
        return timetable
    if not instance.problem.allows_breaches:
        return None
    for concessions in _graver_concessions(instance):
        if timetable := _with_begun_first(instance.conceding(concessions), earlier, run):
            return timetable
    return None


def _graver_concessions(instance: Instance) -> Iterator[Concessions]:
    """Beyond waits and closed time: the rules of order, and last storage for vessels that wait for each other."""
    concessions = Concessions()
    yield concessions
    if instance.problem.campaigns == "single" or not instance.problem.overtaking:
        concessions = Concessions(free_sequence=True)
        yield concessions
    holding = [
        index
        for index in instance.begun
        if instance.task_of(index).storage != "UIS" and instance.kept[index].tank is None
    ]
    if holding:
        yield replace(concessions, stored=frozenset(holding))


def _with_begun_first(instance: Instance, earlier: Timetable, run: Run[Schedule]) -> Timetable | None:
    """Finish the begun batches with the least breach, and fit the others round them, or else behind them."""
    from batchwright.solvers.cp_sat.breaches import least_breaching

    begun = np.zeros(instance.batch_count, bool)
    begun[instance.operations.batch[list(instance.begun)]] = True
    planned = earlier
    if begun.any():
        way_on = least_breaching(instance, run)
        if way_on is None:
            return None
        needed = concessions_to_begun(instance, way_on)
        instance = instance.conceding(replace(instance.concessions, waits=needed.waits, pins=needed.pins))
        planned = with_batches_from(instance, earlier, way_on, begun)
    for each in _with_fewer_pins(instance):
        for ahead in (None, begun):
            if timetable := _in_sequence(each, planned, earlier, ahead):
                return timetable
        if timetable := _in_sequence(each, without_batches(each, planned, ~begun), earlier):
            return timetable
    return None


def _with_fewer_pins(instance: Instance) -> Iterator[Instance]:
    """The instance with all a planner's pins that do not contradict its own, and then with none."""
    clashing = frozenset(index for index in instance.pinned if index in instance.concessions.pins)
    for unpinned in dict.fromkeys([clashing, frozenset(instance.pinned)]):
        yield instance.conceding(replace(instance.concessions, unpinned=unpinned)) if unpinned else instance


def _in_sequence(
    instance: Instance, planned: Timetable, wished: Timetable, ahead: Ints | None = None
) -> Timetable | None:
    """The planned sequences with the missing batches put in, timed as nearly as wished as they can be."""
    decisions = sequences_of(instance, planned, ahead)
    if not decisions.placed.all():
        whole = completed(instance, decisions)
        if whole is None:
            return None
        decisions = decisions_in(instance, whole)
    return retimed(instance, decisions, wished) if keeps_order(instance, decisions) else None
