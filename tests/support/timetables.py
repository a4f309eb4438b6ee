"""Proved results, valid but aimless timetables, and the way from a timetable to a checked result."""

import random

from batchwright import check, load, solve
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.model.operations import Operation
from batchwright.model.result import Result
from batchwright.solvers.run import Run
from tests.support.cases import assert_valid


def solved(problem, **arguments):
    """A proved result, from cp-sat unless another method is named."""
    result = solve(problem, **{"method": "cp-sat", "threads": 1, "time_limit": 200, **arguments})
    assert result.status in ("optimal", "infeasible")
    if result.has_schedule:
        assert_valid(problem, result)
    return result


def proved(problem, **arguments):
    """The optimum, or None if there is no schedule."""
    return solved(problem, **arguments).objective


def any_timetable(instance, seed):
    """A valid timetable with idle time, holding and trips to tanks; or None. The same seed gives the same one."""
    from batchwright.solvers.cp_sat.crossings import Crossings
    from batchwright.solvers.cp_sat.engine import Engine
    from batchwright.solvers.cp_sat.horizons import first_reach
    from batchwright.solvers.cp_sat.model import Model
    from batchwright.solvers.cp_sat.scope import Scope

    rng, reach = random.Random(seed), min(instance.horizon, first_reach(instance))
    model = Model(instance, Scope.whole(instance, reach), Crossings(instance), lambda: False, symmetry=False)
    for op in model.draft.ops.values():
        model.draft.model.add_hint(op.start, rng.randint(0, min(reach, 5 * instance.operation_count)))
        for choice in (*op.units.values(), *op.tanks.values()):
            if choice is not model.draft.true:
                model.draft.model.add_hint(choice, rng.random() < 0.6)
    solution = Engine(Run.lasting(200), lambda: False).solve_part(model.draft.model, 20, seed).solution
    return solution and model.timetable(solution)


def feasible_case(make_problem, seed):
    """The instance and a timetable of the first feasible problem among `seed`, `seed` + 1001 and so on."""
    for attempt in range(seed, seed + 50 * 1001, 1001):
        instance = Instance(load(make_problem(attempt)))
        if timetable := any_timetable(instance, attempt + 1):
            return instance, timetable
    raise AssertionError("no problem was feasible")


def any_schedule(problem, seed):
    instance = Instance(load(problem))
    timetable = any_timetable(instance, seed)
    return timetable and checked(instance, timetable)


def timetable_in(instance, *rows):
    """Rows of product, batch, task, unit, start, end and release, and perhaps a tank, its start and its release."""
    operations = []
    for row in rows:
        operation = dict(zip(("product", "batch", "task", "unit", "start", "end", "release"), row, strict=False))
        stay = {"tank": dict(zip(("name", "start", "release"), row[7:], strict=True))} if row[7:] else {}
        operations.append(Operation.model_validate(operation | stay))
    timetable = Timetable.of(instance, operations)
    checked(instance, timetable)
    return timetable


def checked(instance, timetable):
    """The timetable's result, which has passed the checker."""
    objective = instance.value(timetable.cost(instance))
    result = Result(status="feasible", objective=objective, operations=timetable.operations(instance))
    assert check(instance.problem, result) == []
    return result


class CheckingRun(Run):
    """Checks every schedule that is offered, and not only the best."""

    @classmethod
    def starting(cls, instance, timetable, seconds=200):
        run = cls.lasting(seconds, options=instance)
        run.offer(Schedule.of(instance, timetable))
        return run

    def offer(self, schedule, **arguments):
        checked(self.options, schedule.timetable)
        assert schedule.cost == schedule.timetable.cost(self.options)
        return super().offer(schedule, **arguments)
