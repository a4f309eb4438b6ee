"""The way to finish the begun batches that breaks their limits least, with the plant to themselves."""

from bisect import bisect_right
from contextlib import suppress
from dataclasses import replace
from itertools import product

from batchwright.model.calendars import closed_within
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.solvers.cp_sat.crossings import Crossings
from batchwright.solvers.cp_sat.dates import finishes
from batchwright.solvers.cp_sat.draft import Abandoned, Draft, Expression, Op
from batchwright.solvers.cp_sat.engine import Engine, Outcome
from batchwright.solvers.cp_sat.model import Model
from batchwright.solvers.cp_sat.scope import Scope
from batchwright.solvers.run import Run

# CP-SAT's deterministic time for the least breach, and then for the calmest way to it.
_BREACH_WORK = 0.5
_CALM_WORK = 0.1
_CONFLICTS_PER_WORK = 20_000
# A tick past a deadline counts for so many ticks of any start's delay.
_DEADLINE_WEIGHT = 20
# If there is no way within the first reach, it grows by this factor, so many times.
_WIDENING = 4
_WIDENINGS = 3


def least_breaching(instance: Instance, run: Run[Schedule]) -> Timetable | None:
    """Times for the begun batches only, or None if they have no way on. They may overstay their limits."""
    lifted, batches = _lifted(instance)
    reach = _first_reach(instance, batches)
    with suppress(Abandoned):
        # Frozen operations give up their turns only if there is no other way.
        for keeps_turns, widening in product(dict.fromkeys([bool(instance.past.frozen), False]), range(_WIDENINGS + 1)):
            horizon = min(instance.horizon, instance.now + reach * _WIDENING**widening)
            scope = replace(Scope.whole(lifted, horizon), batches=batches)
            engine = Engine(run, lambda: run.interrupted)
            model = Model(lifted, scope, Crossings(lifted), engine.stopped, symmetry=False)
            if keeps_turns:
                _keep_frozen_turns(instance, model.draft)
            if timetable := _solve(instance, model, engine):
                return timetable
    return None


def can_finish(instance: Instance, run: Run[Schedule]) -> bool:
    """Whether the begun batches can get past each other, given all the time that they want."""
    lifted, batches = _lifted(instance)
    engine = Engine(run, lambda: run.interrupted)
    with suppress(Abandoned):
        scope = replace(Scope.whole(lifted, lifted.horizon), batches=batches)
        model = Model(lifted, scope, Crossings(lifted), engine.stopped, symmetry=False)
        return engine.solve_part(model.draft.model, _CALM_WORK, seed=0).solution is not None
    return False


def _lifted(instance: Instance) -> tuple[Instance, list[int]]:
    """The instance without its limits and pins, and its begun batches."""
    lifted = instance.conceding(replace(instance.concessions, lifted=True, unpinned=frozenset(instance.pinned)))
    return lifted, sorted({int(instance.operations.batch[index]) for index in instance.begun})


def _keep_frozen_turns(instance: Instance, draft: Draft) -> None:
    """A frozen operation keeps its unit, and nothing gets in ahead of it there. It may well have begun, unreported."""
    coming = [op for op in draft.ops.values() if not op.task.has_begun]
    for op in coming:
        was = instance.earlier.get(op.index)
        unit = next((unit for unit in op.units if was and instance.units[unit] == was.unit), None)
        if was and was.key in instance.past.frozen and unit is not None:
            draft.imply(op.units[unit])
            for other in (other for other in coming if other is not op and unit in other.units):
                planned = instance.earlier.get(other.index)
                if not (planned and planned.unit == was.unit and planned.start < was.start):
                    draft.require(other.start > op.start, other.units[unit])


def _solve(instance: Instance, model: Model, engine: Engine) -> Timetable | None:
    draft = model.draft
    breach = sum(_waiting(instance, draft, op) + _overstaying(instance, draft, op) for op in draft.ops.values())
    draft.model.minimize(breach)
    complete, best = _minimised(engine, draft, _BREACH_WORK)
    if best is None and not complete:
        best = engine.solve(draft.model, stop_after_first_solution=True).solution
    if best is None:
        return None
    draft.require(breach <= best(breach))
    draft.model.minimize(_disturbance(instance, draft))
    engine.hint(draft.model, model.decisions(model.timetable(best)))
    return model.timetable(_minimised(engine, draft, _CALM_WORK).solution or best)


def _minimised(engine: Engine, draft: Draft, work: float) -> Outcome:
    """On a fine clock a search without the LP creeps down a tick at a time, which deterministic time hardly counts."""
    limits = {"max_deterministic_time": work, "max_number_of_conflicts": int(work * _CONFLICTS_PER_WORK)}
    return engine.solve(draft.model, None, None, num_workers=1, random_seed=0, linearization_level=2, **limits)


def _waiting(instance: Instance, draft: Draft, op: Op) -> Expression:
    """The time by which an output waits too long."""
    longest = instance.task_of(op.index).max_wait
    if longest is None or not op.outputs:
        return 0
    excess = draft.time()
    for link in op.outputs:
        draft.require(link.start - op.end <= longest + excess)
    return excess


def _overstaying(instance: Instance, draft: Draft, op: Op) -> Expression:
    """For how long an operation stays once its unit has closed. Work that has not begun still needs open time."""
    kept = instance.kept.get(op.index)
    if op.task.has_begun and kept and kept.release is not None:
        return 0
    excess = draft.time()
    horizon = draft.scope.horizon
    for unit, chosen in op.units.items():
        closed = closed_within(instance.downtime[unit], instance.now, horizon)
        if closed and op.task.has_begun:
            draft.require(op.release <= closed[0][0] + excess)
        elif closed:
            stretches = zip([0, *(end for _, end in closed)], [*(start for start, _ in closed), horizon], strict=True)
            flags = {stretch: draft.flag() for stretch in stretches if stretch[1] - stretch[0] >= op.task.times[unit]}
            draft.require(sum(flags.values()) == chosen)
            for (opens, closes), flag in flags.items():
                draft.require(op.start >= opens, flag)
                draft.require((op.end if op.outputs else op.release) <= closes, flag)
                draft.require(op.release <= closes + excess, flag)
    return excess


def _disturbance(instance: Instance, draft: Draft) -> Expression:
    """Missed deadlines, and departures from the earlier schedule."""
    terms = []
    for batch, ops in draft.batches.items():
        deadline = instance.lots[int(instance.operations.lot[batch])].deadline
        if deadline is not None and deadline < draft.scope.horizon:
            late = draft.number(0, draft.scope.horizon - deadline)
            for release in finishes(draft, batch):
                draft.require(release <= deadline + late)
            terms.append(_DEADLINE_WEIGHT * late)
        terms += [_movement(instance, draft, op) for op in ops]
    return sum(terms)


def _movement(instance: Instance, draft: Draft, op: Op) -> Expression:
    """The shift of a start from the earlier schedule, less a gain for each vessel that is as it was there."""
    was = instance.earlier.get(op.index)
    if was is None:
        return op.start
    horizon = draft.scope.horizon
    wished = min(max(instance.now, instance.clock.ticks(was.start)), horizon)
    shift = draft.time()
    draft.require(shift >= op.start - wished)
    draft.require(shift >= wished - op.start)
    same = [flag for unit, flag in op.units.items() if instance.units[unit] == was.unit]
    same += [flag for tank, flag in op.tanks.items() if was.tank and instance.tanks[tank] == was.tank.name]
    return shift - (horizon - instance.now) * sum(same)


def _first_reach(instance: Instance, batches: list[int]) -> int:
    """A guess at how long after now the begun batches need, given open time for each unit's work."""
    work = [0.0] * len(instance.units)
    longest = 0
    waits = [instance.now, *(time for _, time in instance.openings.values())]
    for batch in batches:
        tasks = [
            instance.tasks[index] for index in instance.recipes[instance.lots[instance.operations.lot[batch]].recipe]
        ]
        length = 0
        for task in tasks:
            waits.append(task.not_before + task.has_begun * max(task.times.values()) + task.transfer)
            time = 0 if task.has_begun else max(task.times.values()) + 2 * task.transfer + instance.changeovers.longest
            length += time + task.charge
            for unit in task.times:
                work[unit] += time / len(task.times)
        longest = max(longest, length)
    waits += [kept.release or 0 for kept in instance.kept.values()]
    ends = (_after_open_time(instance, unit, max(waits), int(need) + longest) for unit, need in enumerate(work) if need)
    return 2 * (max(ends, default=max(waits)) - instance.now) + 1


def _after_open_time(instance: Instance, unit: int, start: int, length: int) -> int:
    windows = instance.downtime[unit]
    end = start + length
    for closes, opens in windows[bisect_right(windows, start, key=lambda window: window[1]) :]:
        if closes >= end:
            break
        end += opens - max(closes, start)
    return end
