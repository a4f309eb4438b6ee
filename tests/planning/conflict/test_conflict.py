import random

import pytest

from batchwright import load
from batchwright.model.instance import Instance
from batchwright.planning.conflict import explain, obvious_conflict
from batchwright.planning.conflict.demands import relaxed
from batchwright.planning.conflict.narrowing import narrowed
from batchwright.planning.conflict.obvious import plain_conflict
from batchwright.solvers import cp_sat
from batchwright.solvers.cp_sat.feasibility import FeasibilityProver
from batchwright.solvers.run import Run
from tests.support.cases import example
from tests.support.problems import plant, varied_problem
from tests.support.timetables import checked, solved

DAYS = {"shifts": [{"days": ["mon", "tue"], "start": "08:00", "end": "16:00"}]}


def told(causes):
    return [(cause.pointer, cause.message) for cause in causes]


def explained(problem, seconds=200):
    return explain(Instance(load(problem)), FeasibilityProver(Run.lasting(seconds)))


def has_schedule(problem, demands):
    """Judged on the document, by cp-sat alone: no shortcut of the explanation takes part."""
    instance, run = Instance(load(relaxed(problem, demands).document())), Run.lasting(200)
    cp_sat.METHOD.search(instance, run)
    assert run.proved
    return not run.infeasible and bool(checked(instance, run.best.timetable))


@pytest.mark.parametrize("seed", range(17))
def test_the_conflict_is_infeasible_and_minimal(seed):
    problem = varied_problem(seed, operations=7)
    best = solved(problem | {"objective": "makespan"})
    if best.has_schedule:
        assert obvious_conflict(Instance(load(problem))) is None
        deadline = max(0, best.objective - random.Random(seed).randint(1, 4))
        for order in problem["orders"]:
            order["deadline"] = min(deadline, order.get("deadline", deadline))
    instance = Instance(load(problem))
    plain = plain_conflict(instance)
    assert not (plain and has_schedule(instance.problem, plain.demands))
    demands = narrowed(instance, plain and plain.demands, FeasibilityProver(Run.lasting(200)))
    assert not has_schedule(instance.problem, demands)
    assert all(has_schedule(instance.problem, demands - {demand}) for demand in demands)


@pytest.mark.parametrize("seed", range(100, 120))
def test_deadlines_that_can_just_be_met_are_no_obvious_conflict(seed):
    problem = varied_problem(seed, operations=7)
    result = solved(problem | {"objective": "makespan"})
    for line in result.report.orders if result.has_schedule else ():
        problem["orders"][line.order]["deadline"] = line.finish
    assert not (result.has_schedule and obvious_conflict(Instance(load(problem))))


def test_a_batch_that_cannot_meet_its_deadline_is_told_in_dates():
    order = {"id": "S-17", "product": "A", "batches": 1, "release": "2027-03-01T10:00", "deadline": "2027-03-02T12:00"}
    problem = plant({"A": [("U", 7)]}, [order], U=DAYS, start="2027-03-01T00:00", time_zone="Europe/Berlin")
    assert told(obvious_conflict(Instance(load(problem)))) == [
        ("/orders/0", 'Order "S-17" asks for 1 batch of "A".'),
        ("/orders/0/release", 'Order "S-17" cannot start before Mon 2027-03-01 10:00.'),
        ("/orders/0/deadline", 'Order "S-17" must be finished by Tue 2027-03-02 12:00.'),
        ("/units/0/shifts", 'Unit "U" works only 08:00–16:00 (mon, tue).'),
        ("/products/0", 'Even alone in the plant, a batch of "A" cannot finish before Tue 2027-03-02 15:00.'),
    ]


def test_a_task_longer_than_any_shift():
    causes = obvious_conflict(Instance(load(plant({"A": [("U", 9)]}, U=DAYS, start="2027-03-01T00:00"))))
    assert [cause.pointer for cause in causes] == ["/orders/0", "/units/0/shifts", "/products/0"]
    assert "needs 9 h without a break, and the longest shift has 8 h" in causes[-1].message


def test_an_overloaded_unit_names_only_the_orders_that_overload_it():
    orders = [{"product": "A", "batches": count, "deadline": 9000} for count in (1, 2000, 1500)]
    orders.append({"product": "A", "batches": 50_000})
    causes = obvious_conflict(Instance(load(plant({"A": [("U", 1), ("V", 3)]}, orders))))
    pointers = [cause.pointer for cause in causes]
    assert pointers == ["/orders/1", "/orders/1/deadline", "/orders/2", "/orders/2/deadline", "/units/1"]
    assert causes[-1].message == 'Between 1 h and 9,000 h this takes 10,500 h on "V", where there is time for 8,999 h.'


def test_units_that_stand_in_for_each_other_are_overloaded_together():
    recipes = {name: [("U", 1, {"units": dict.fromkeys(units, 1)})] for name, units in (("A", "UV"), ("B", "VW"))}
    orders = [{"product": name, "batches": 16, "deadline": 10} for name in recipes]
    assert '32 h on "U", "V" and "W"' in obvious_conflict(Instance(load(plant(recipes, orders))))[-1].message


def test_a_breakdown_under_a_running_operation():
    running = {"product": "A", "batch": 1, "task": "1", "unit": "U", "start": 0, "end": 5, "release": 5}
    down = {"downtime": [{"start": 50, "end": 60}, {"start": 3, "end": 8}]}
    assert told(explained(plant({"A": [("U", 5)]}, U=down, reschedule={"now": 3, "operations": [running]})))[1:3] == [
        (
            "/reschedule/now",
            'It is now 3 h, and nothing new can happen before that; under way: task "1" of "A" batch 1 on "U".',
        ),
        ("/units/0/downtime/1", 'Unit "U" is down from 3 h to 8 h.'),
    ]


def test_a_cross_transfer_is_traced_to_storage_and_the_rule_against_swaps():
    problem = example("swap-nis")
    problem["orders"] = [order | {"deadline": 6} for order in problem["orders"]] + [{"product": "A", "batches": 3}]
    assert obvious_conflict(Instance(load(problem))) is None
    assert [cause.pointer for cause in explained(problem)][4:] == [
        "/products/0/tasks/0",
        "/products/1/tasks/0",
        "/swaps",
    ]


def test_a_recipe_that_cannot_be_carried_out_is_found_in_a_plant_too_large_for_the_model():
    join = [("U", 1), ("U", 1, {"after": []}), ("V", 1, {"after": ["1", "2"]})]
    problem = plant({"A": [("V", 1), ("U", 1)], "B": join}, [{"product": name, "batches": 9000} for name in "AB"])
    assert told(explained(problem)) == [
        ("/orders/1", 'Order 2 asks for 9,000 batches of "B".'),
        ("/products/1/tasks/0", 'The output of task "1" of "B" has no storage but "U" until it is taken (NIS).'),
        ("/products/1/tasks/1", 'The output of task "2" of "B" has no storage but "U" until it is taken (NIS).'),
    ]


def test_single_campaigns_can_be_the_cause():
    dates = [("A", 0, 1), ("B", 1, 2), ("A", 2, 3)]
    orders = [{"product": name, "batches": 1, "release": first, "deadline": last} for name, first, last in dates]
    assert explained(plant({name: [("U", 1)] for name in "AB"}, orders, campaigns="single"))[-1].pointer == "/campaigns"


def test_without_time_it_names_all_that_is_in_play_in_a_bounded_list():
    problem = example("swap-nis")
    problem["orders"] = [order | {"deadline": 6} for order in problem["orders"]] + [{"product": "A", "batches": 1}] * 99
    causes = explained(problem, seconds=0)
    assert len(causes) == 41
    assert causes[-1].message == "66 more orders, dates and rules are involved."
