import numpy as np

from batchwright import Result, load, solve
from batchwright.model.instance import Instance
from batchwright.planning.tidy.postponing import postponed
from batchwright.solvers import cp_sat, sgraph
from batchwright.solvers.run import Run
from tests.support.cases import assert_valid, example
from tests.support.problems import random_problem

FEATURES = ("alternatives", "changeovers", "waits", "transfers", "dates", "twins", "tanks", "downtime", "tardiness")


def waiting(instance, timetable):
    follows = instance.operations.batch[1:] == instance.operations.batch[:-1]
    return int((timetable.start[1:] - timetable.end[:-1])[follows].sum())


def test_postponing_keeps_every_rule_and_every_finish_and_waits_less():
    moved = 0
    for seed in range(120):
        problem = random_problem(seed, FEATURES, operations=9, units=(4, 6))
        instance, run = Instance(load(problem)), Run.lasting(200)
        (cp_sat if sgraph.METHOD.refusal(instance) else sgraph).METHOD.search(instance, run)
        if run.best and (later := postponed(instance, run.best.timetable)):
            moved += 1
            result = Result(
                status="feasible", objective=instance.value(run.best.cost), operations=later.operations(instance)
            )
            assert_valid(problem, result)
            assert waiting(instance, later) < waiting(instance, run.best.timetable)
            lasts = np.r_[instance.operations.first[1:], instance.operation_count] - 1
            assert (later.release[lasts] == run.best.timetable.release[lasts]).all()
    assert moved >= 10


def test_the_case_study_holds_material_for_a_small_part_of_its_working_time():
    units = solve(example("sanmarti-case"), method="sgraph", threads=1).report.units
    assert sum(unit.holding for unit in units) < 0.15 * sum(unit.busy for unit in units)
