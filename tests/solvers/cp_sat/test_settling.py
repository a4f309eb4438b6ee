import pytest

from batchwright import load
from batchwright.model.instance import Instance
from batchwright.solvers.cp_sat import settle, settling
from batchwright.solvers.cp_sat.movement import Movement
from tests.support.problems import plant, random_problem, rescheduled
from tests.support.timetables import CheckingRun, any_schedule, checked, feasible_case, timetable_in


def revising(problem, rows, **changes):
    earlier = Instance(load(problem))
    operations = checked(earlier, timetable_in(earlier, *rows)).document()["operations"]
    return Instance(load(problem | {"reschedule": {"operations": operations}} | changes))


def disturbed_problem(seed):
    problem = random_problem(seed, operations=10)
    earlier = any_schedule(problem, seed)
    return rescheduled(problem, earlier, seed) if earlier else problem


def in_turn(products, first=0):
    return [(name, 1, "1", "U", first + turn, first + turn + 1, first + turn + 1) for turn, name in enumerate(products)]


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_moves_no_more_and_costs_no_more(seed, windows, monkeypatch):
    if windows:
        monkeypatch.setattr(settling, "_WINDOWS", (4,))
        monkeypatch.setattr(settling, "_WHOLE", 0)
    instance, timetable = feasible_case(disturbed_problem, seed)
    run, movement = CheckingRun.starting(instance, timetable), Movement(instance)
    settle(instance, run)
    assert run.best.cost <= timetable.cost(instance)
    assert movement.of(run.best.timetable) <= movement.of(timetable)


def test_keeps_a_better_schedule_than_the_earlier_one():
    instance = revising(plant({name: [("U", 1)] for name in "ABC"}), in_turn("ABC", first=5))
    run = CheckingRun.starting(instance, timetable_in(instance, *in_turn("CBA")))
    settle(instance, run)
    assert run.best.cost == 3


def test_windows_undo_needless_changes_in_a_long_schedule():
    products = [f"P{number}" for number in range(240)]
    problem = plant({name: [("U", 1)] for name in [*products, "New"]})
    instance = revising(problem | {"orders": problem["orders"][:-1]}, in_turn(products), orders=problem["orders"])
    shuffled = [
        *products[:50],
        *reversed(products[50:56]),
        *products[56:200],
        *reversed(products[200:204]),
        *products[204:],
    ]
    run = CheckingRun.starting(instance, timetable_in(instance, *in_turn([*shuffled, "New"])))
    settle(instance, run)
    assert run.best.timetable.start.tolist() == list(range(241))


def test_an_operation_keeps_its_unit_where_that_costs_nothing():
    problem = plant({"A": [("U", 2, {"units": {"U": 2, "V": 2}})], "B": [("W", 2)]})
    instance = revising(
        problem | {"orders": problem["orders"][:1]}, [("A", 1, "1", "V", 0, 2, 2)], orders=problem["orders"]
    )
    run = CheckingRun.starting(
        instance, timetable_in(instance, ("A", 1, "1", "U", 0, 2, 2), ("B", 1, "1", "W", 0, 2, 2))
    )
    settle(instance, run)
    assert instance.units[run.best.timetable.unit[0]] == "V"
