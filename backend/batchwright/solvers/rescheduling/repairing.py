"""A first schedule, as close to the one being revised as the past allows."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from batchwright.model.instance import Instance, Ints, Schedule, Timetable
from batchwright.model.instance.concessions import Concessions
from batchwright.model.instance.fitting import concessions_to_begun
from batchwright.planning.repair import (
    earlier_sequences,
    earlier_timetable,
    keeps_order,
    retimed,
    sequences_of,
    with_batches_from,
    without_batches,
)
from batchwright.solvers.local_search.revising import completed
from batchwright.solvers.run import Run
from batchwright.timing.decisions import Decisions, decisions_in


def repaired(
    instance: Instance, run: Run[Schedule], last_resort: Callable[[Instance], Timetable | None]
) -> Timetable | None:
    """It may miss deadlines; and if the problem allows breaches, break other limits that cannot be kept.

    `last_resort` is asked for any schedule at all, if batches are too intricate to be put in one by one.
    """
    problem = instance.problem
    if not (instance.earlier or problem.allows_breaches):
        return None
    earlier = earlier_timetable(instance)
    timetable = _in_sequence(instance, earlier_sequences(instance), earlier)
    if timetable or not problem.allows_breaches:
        return timetable
    if problem.campaigns == "single" or not problem.overtaking:
        way_on = _way_on(instance, earlier, run)
        if way_on and (timetable := _with_begun_first(*way_on, earlier)):
            return timetable
        instance = instance.conceding(Concessions(free_sequence=True))
    way_on = _way_on(instance, earlier, run) or _way_out_of_deadlock(instance, earlier, run)
    if way_on is None:
        return None
    conceded, planned = way_on
    unpinned = replace(conceded.concessions, unpinned=frozenset(instance.pinned))
    return _with_begun_first(conceded, planned, earlier) or last_resort(conceded.conceding(unpinned))


def _way_on(instance: Instance, earlier: Timetable, run: Run[Schedule]) -> tuple[Instance, Timetable] | None:
    """The earlier schedule with the begun batches finished at the least breach, and the instance that concedes it."""
    if not instance.begun:
        return instance, earlier
    from batchwright.solvers.cp_sat.breaches import least_breaching

    finishing = least_breaching(instance, run)
    if finishing is None:
        return None
    needed = concessions_to_begun(instance, finishing)
    conceded = instance.conceding(replace(instance.concessions, waits=needed.waits, pins=needed.pins))
    return conceded, with_batches_from(instance, earlier, finishing, _begun_batches(instance))


def _way_out_of_deadlock(
    instance: Instance, earlier: Timetable, run: Run[Schedule]
) -> tuple[Instance, Timetable] | None:
    """Full units wait for each other, so some outputs must be put aside: none that could stay."""
    from batchwright.solvers.cp_sat.breaches import can_finish

    def storing(stored: frozenset[int]) -> Instance:
        return instance.conceding(replace(instance.concessions, stored=stored))

    in_units = (index for index in instance.begun if instance.kept[index].tank is None)
    stored = frozenset(index for index in in_units if instance.task_of(index).storage != "UIS")
    if not (stored and can_finish(storing(stored), run)):
        return None
    for index in sorted(stored):
        if len(stored) > 1 and can_finish(storing(stored - {index}), run):
            stored -= {index}
    return _way_on(storing(stored), earlier, run)


def _with_begun_first(instance: Instance, planned: Timetable, earlier: Timetable) -> Timetable | None:
    """Fit the other batches round the begun ones, or else behind them, or else find them new places."""
    begun = _begun_batches(instance)
    for each in _with_fewer_pins(instance):
        for kept, ahead in ((planned, None), (planned, begun), (without_batches(each, planned, ~begun), None)):
            if timetable := _in_sequence(each, sequences_of(each, kept, ahead), earlier):
                return timetable
    return None


def _begun_batches(instance: Instance) -> Ints:
    begun = np.zeros(instance.batch_count, bool)
    begun[instance.operations.batch[list(instance.begun)]] = True
    return begun


def _with_fewer_pins(instance: Instance) -> Iterator[Instance]:
    """The instance with all a planner's pins that do not contradict its own, and then with none."""
    clashing = frozenset(index for index in instance.pinned if index in instance.concessions.pins)
    for unpinned in dict.fromkeys([clashing, frozenset(instance.pinned)]):
        yield instance.conceding(replace(instance.concessions, unpinned=unpinned)) if unpinned else instance


def _in_sequence(instance: Instance, decisions: Decisions, wished: Timetable) -> Timetable | None:
    """The sequences with the missing batches put in, timed as nearly as wished as they can be."""
    if not decisions.placed.all():
        whole = completed(instance, decisions)
        if whole is None:
            return None
        decisions = decisions_in(instance, whole)
    return retimed(instance, decisions, wished) if keeps_order(instance, decisions) else None
