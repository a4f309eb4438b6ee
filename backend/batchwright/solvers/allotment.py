"""Sharing out the busiest units' work in whole tasks, with no regard to order but for each unit's first and last task.

That bounds the makespan. Where storage is unlimited, a schedule with the same shares often comes close to the bound.
"""

from batchwright.model.instance import Instance, Schedule
from batchwright.model.rules import Rule
from batchwright.model.terms import Term
from batchwright.solvers.bounds.groups import cluster_loads, made_tasks
from batchwright.solvers.cp_sat.size import overflowing
from batchwright.solvers.run import Run
from batchwright.timing.relaxation import Relaxation

# By task and unit: how many times the task runs there.
Allotment = dict[int, dict[int, int]]

# Units do not decide the makespan if they need less than these shares of the best one, or of the busiest units' time.
_BUSY, _RIVALLING = 0.75, 0.88
_MOST_TASKS = 400


def allot(instance: Instance, run: Run[Schedule], leeway: float = 0) -> Allotment:
    """Prove the bound. Return the best shares found, if they promise to beat the run's best schedule.

    With `leeway`, prove nothing, and take any shares that lie within that part of the gap.
    """
    suited = Rule.ALTERNATIVES in instance.rules and Rule.RESCHEDULING not in instance.rules
    if not (suited and instance.term is Term.MAKESPAN and run.best) or overflowing(instance):
        return {}
    relaxation = Relaxation(instance)
    bound = run.bound or 0
    limit = run.best.cost
    loads = cluster_loads(relaxation)
    busy = max(_BUSY * limit, _RIVALLING * max(loads.values(), default=0))
    units = {unit for cluster, load in loads.items() if load >= busy for unit in cluster}
    made = {task: count for task, count in made_tasks(relaxation).items() if relaxation.stays[task].keys() <= units}
    if not 0 < len(made) <= _MOST_TASKS:
        return {}
    return _solve(relaxation, made, run, bound + int(leeway * (limit - bound)), limit, proving=not leeway)


def _solve(
    relaxation: Relaxation, made: dict[int, int], run: Run[Schedule], floor: int, limit: int, *, proving: bool
) -> Allotment:
    from ortools.sat.python import cp_model

    from batchwright.solvers.cp_sat.engine import Engine

    model = cp_model.CpModel()
    heads = relaxation.earliest_heads()
    makespan = model.new_int_var(floor, limit, "")
    runs = {task: {unit: model.new_int_var(0, made[task], "") for unit in relaxation.stays[task]} for task in made}
    for task, count in made.items():
        model.add(sum(runs[task].values()) == count)
    for unit in sorted({unit for task in made for unit in runs[task]}):
        stays = {task: relaxation.stays[task][unit] for task in made if unit in runs[task]}
        unused = model.new_bool_var("")
        first, last = ({task: model.new_bool_var("") for task in stays} for _ in range(2))
        for end in (first, last):
            model.add_exactly_one(unused, *end.values())
            for task in stays:
                model.add(end[task] <= runs[task][unit])
        for task in stays:
            model.add(runs[task][unit] <= made[task] * (1 - unused))
        span = (runs[t][unit] * stay.work + first[t] * heads[t] + last[t] * stay.tail for t, stay in stays.items())
        model.add(sum(span) <= makespan)
    model.minimize(makespan)
    engine = Engine(run, lambda: run.over)
    prove = run.prove_bound if proving else None
    value = engine.solve(model, None, prove, num_workers=1, linearization_level=2).solution
    if not value or value(makespan) == limit:
        return {}
    return {task: {unit: value(count) for unit, count in runs[task].items()} for task in made}
