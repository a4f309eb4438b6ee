"""A bound from the start-up of the busiest unit: it must wait for its first few operations' suppliers.

A small CP-SAT model chooses those operations and the units of their suppliers, and finds the least idle time. Every
other rule and task is left out, so the makespan is at least that idle time, the unit's work and its shortest tail.
"""

from collections import defaultdict

from batchwright.model.instance import Instance, Schedule
from batchwright.model.rules import Rule
from batchwright.model.terms import Term
from batchwright.solvers.bounds.groups import made_tasks
from batchwright.solvers.cp_sat.size import overflowing
from batchwright.solvers.run import Run
from batchwright.timing.relaxation import Relaxation

# So many first operations are chosen, from at most so many tasks.
_SLOTS = 8
_MOST_TASKS = 12


def prove_start_up_bound(instance: Instance, run: Run[Schedule]) -> None:
    """Raise the run's bound on the makespan."""
    if instance.term is not Term.MAKESPAN or Rule.RESCHEDULING in instance.rules or overflowing(instance):
        return
    relaxation = Relaxation(instance)
    bound_to: dict[int, dict[int, int]] = defaultdict(dict)
    for task, count in made_tasks(relaxation).items():
        if len(relaxation.stays[task]) == 1:
            bound_to[next(iter(relaxation.stays[task]))][task] = count

    def busy_time(unit: int) -> int:
        stays = {task: relaxation.stays[task][unit] for task in bound_to[unit]}
        work = sum(bound_to[unit][task] * stay.work for task, stay in stays.items())
        return work + min(stay.tail for stay in stays.values())

    unit = max(bound_to, key=busy_time, default=None)
    if unit is not None and len(bound_to[unit]) <= _MOST_TASKS:
        _prove_idle_time(relaxation, unit, bound_to[unit], busy_time(unit), run)


def _prove_idle_time(relaxation: Relaxation, unit: int, made: dict[int, int], busy: int, run: Run[Schedule]) -> None:
    from ortools.sat.python import cp_model

    from batchwright.solvers.cp_sat.draft import Expression
    from batchwright.solvers.cp_sat.engine import Engine

    instance = relaxation.instance
    heads = relaxation.earliest_heads()
    model = cp_model.CpModel()
    supplying = defaultdict(list)
    slots = [{task: model.new_bool_var("") for task in made} for _ in range(min(_SLOTS, sum(made.values())))]
    idle: Expression = 0
    work: Expression = 0
    for slot in slots:
        model.add_exactly_one(slot.values())
        earlier_idle = idle
        idle = model.new_int_var(0, instance.horizon, "")
        model.add(idle >= earlier_idle)
        for index, chosen in slot.items():
            task = instance.tasks[index]
            model.add(idle + work >= heads[index]).only_enforce_if(chosen)
            # An output that feeds several tasks might serve two slots at once.
            for supplier in (instance.tasks[each] for each in task.suppliers if len(instance.tasks[each].takers) == 1):
                ways = {vessel: model.new_bool_var("") for vessel in supplier.times}
                model.add(sum(ways.values()) == chosen)
                for vessel, time in supplier.times.items():
                    start = model.new_int_var(heads[supplier.index], heads[supplier.index] + instance.horizon, "")
                    model.add(idle + work >= start + time).only_enforce_if(ways[vessel])
                    supplying[vessel].append(model.new_optional_fixed_size_interval_var(start, time, ways[vessel], ""))
        work = work + sum(chosen * relaxation.stays[index][unit].work for index, chosen in slot.items())
    for index, count in made.items():
        model.add(sum(slot[index] for slot in slots) <= count)
    for intervals in supplying.values():
        model.add_no_overlap(intervals)
    model.minimize(idle + busy)
    Engine(run, lambda: run.over).solve(model, None, run.prove_bound, num_workers=1)
