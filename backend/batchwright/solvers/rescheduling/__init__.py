"""Rescheduling with any method: repair first, concede what the past makes impossible, and then improve.

See docs/methods/rescheduling.md.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.model.instance.concessions import Concessions
from batchwright.model.instance.fitting import concessions_for, missed_deadlines
from batchwright.planning.conflict import obvious_conflict
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.finishing import finish
from batchwright.solvers.local_search import reinsertion
from batchwright.solvers.method import Method
from batchwright.solvers.rescheduling.freezing import freezing
from batchwright.solvers.run import Run

# Of the time, for meeting the deadlines that the repair misses.
_DEADLINE_SHARE = 0.5
# A plant must get a schedule, so the repair may take this long whatever the time limit.
_REPAIR_SECONDS = 20


def kernels(instance: Instance) -> list[str]:
    """The packages that a repair needs, whichever method improves on it."""
    return [reinsertion.__name__] if instance.problem.reschedule else []


def search(method: Method[Any], instance: Instance, run: Run[Schedule]) -> None:
    """For a problem with `reschedule`. A schedule that the run has already stands in for the repair."""
    from batchwright.solvers.rescheduling.repairing import repaired

    revision = instance.problem.reschedule
    assert revision
    patient = replace(run, deadline=max(run.deadline, run.now + _REPAIR_SECONDS))
    timetable = run.best.timetable if run.best else repaired(instance, patient, partial(_any_timetable, method, run))
    if revision.breaches:
        _search_with_breaches(method, instance, timetable, run)
    elif timetable and not missed_deadlines(instance, timetable):
        _improve(method, instance, freezing(instance, timetable), timetable, run)
    else:
        _search_plainly(method, instance, run)


def _any_timetable(method: Method[Any], run: Run[Schedule], instance: Instance) -> Timetable | None:
    """The method's schedule that misses the deadlines least."""
    chasing = instance.conceding(replace(instance.concessions, chasing_deadlines=True))
    chase = run.aside(share=_DEADLINE_SHARE)
    method.search(chasing, chase)
    return chase.best.timetable if chase.best else None


def _search_plainly(method: Method[Any], instance: Instance, run: Run[Schedule]) -> None:
    if causes := obvious_conflict(instance):
        run.prove_infeasible(causes)
    else:
        method.search(instance, run)
        finish(instance, run)


def _search_with_breaches(
    method: Method[Any], instance: Instance, timetable: Timetable | None, run: Run[Schedule]
) -> None:
    if timetable is None:
        _find_fault_in_recipes(method, instance, run)
        return
    frozen = freezing(instance, timetable)

    def conceded(timetable: Timetable) -> Concessions:
        needed = concessions_for(instance, timetable)
        return replace(needed, pins={**frozen.pins, **needed.pins}, reserved=frozen.reserved)

    concessions = conceded(timetable)
    if concessions.deadlines and _may_improve(instance) and run.best is None:
        chasing = instance.conceding(replace(concessions, deadlines={}, chasing_deadlines=True))
        chase = run.aside(share=_DEADLINE_SHARE)
        chase.offer(Schedule.of(chasing, timetable))
        method.search(chasing, chase)
        assert chase.best and chase.best.timetable
        timetable = chase.best.timetable
        concessions = conceded(timetable)
    _improve(method, instance, concessions, timetable, run)


def _improve(
    method: Method[Any], instance: Instance, concessions: Concessions, timetable: Timetable, run: Run[Schedule]
) -> None:
    """Only a better schedule replaces this one. Where a limit is conceded, nothing is proved about the problem."""
    conceding = instance if concessions == Concessions() else instance.conceding(concessions)
    inner = run.aside(reporting=True) if concessions.break_limits else run
    inner.offer(Schedule.of(conceding, timetable))
    start = inner.best
    inner.prove_bound(conceding.derived(lower_bound))
    if _may_improve(instance):
        method.search(conceding, inner)
    if inner.best is not start or not _is_as_before(instance, timetable):
        finish(conceding, inner)
    assert inner.best
    run.offer(inner.best, or_equal=True)


def _find_fault_in_recipes(method: Method[Any], instance: Instance, run: Run[Schedule]) -> None:
    """The past can always be got round. So if nothing could be built, perhaps a product cannot be made at all."""
    problem = instance.problem
    orders = [order.model_copy(update={"deadline": None}) for order in problem.orders]
    timeless = Instance(problem.model_copy(update={"orders": orders, "reschedule": None}))
    trial = run.aside()
    _search_plainly(method, timeless, trial)
    if trial.infeasible:
        run.prove_infeasible(trial.conflict)


def _is_as_before(instance: Instance, timetable: Timetable) -> bool:
    """Whether the earlier schedule had every operation, and at these starts. It must then not even be tidied."""
    starts = ((timetable.start[index], instance.clock.ticks(each.start)) for index, each in instance.earlier.items())
    return len(instance.earlier) == instance.operation_count and all(start == was for start, was in starts)


def _may_improve(instance: Instance) -> bool:
    return instance.problem.reschedule is not None and instance.problem.reschedule.mode != "repair"
