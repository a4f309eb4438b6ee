import subprocess
import sys

import numpy as np
import pytest

from batchwright import check, load
from batchwright.model.instance import Instance
from batchwright.planning.tidy import tidied
from tests.support.cases import example
from tests.support.problems import plant, varied_problem
from tests.support.timetables import checked, feasible_case, timetable_in


def tidy_rows(problem, *rows):
    instance = Instance(load(problem))
    operations = checked(instance, tidied(instance, timetable_in(instance, *rows))).operations
    return sorted(
        (
            *each.key,
            each.unit,
            each.start,
            each.end,
            each.release,
            *(each.tank.document().values() if each.tank else ()),
        )
        for each in operations
    )


def finishes(instance, timetable):
    """Lot by lot, in order of time."""
    finish = np.maximum.reduceat(timetable.release, instance.operations.first)
    return finish[np.lexsort((finish, instance.operations.lot))]


def small_gains(operation, tick):
    """The operation with a vessel released a tick sooner, with all of it a tick sooner, or without its tank."""
    yield operation | {"release": operation["release"] - tick}
    if stay := operation.get("tank"):
        yield operation | {"tank": stay | {"release": stay["release"] - tick}}
        yield operation | {"tank": stay | {"start": stay["start"] - tick}}
        yield operation | {"tank": None, "release": stay["release"]}
    elif not operation["takers"] and "feeds" not in operation:
        yield operation | {key: operation[key] - tick for key in ("start", "end", "release")}


@pytest.mark.parametrize("seed", range(50))
def test_any_timetable_stays_valid_and_leaves_no_small_gain(seed):
    instance, before = feasible_case(lambda seed: varied_problem(seed, operations=10), seed)
    after = tidied(instance, before)
    result = checked(instance, after).document()
    assert (finishes(instance, after) <= finishes(instance, before)).all()
    again = tidied(instance, after)
    assert (again.start == after.start).all() and (again.release == after.release).all()
    if instance.problem.reschedule:
        for index, was in instance.earlier.items():
            planned = instance.clock.ticks(was.start)
            assert abs(after.start[index] - planned) <= abs(before.start[index] - planned)
        return
    begins = np.minimum.reduceat(after.start, instance.operations.first)
    assert (np.diff(begins)[np.diff(instance.operations.lot) == 0] >= 0).all()
    takers = {(instance.products[task.product], task.name): task.takers for task in instance.tasks}
    for position, operation in enumerate(result["operations"]):
        for gain in small_gains(
            operation | {"takers": takers[operation["product"], operation["task"]]}, instance.clock.time(1)
        ):
            del gain["takers"]
            operations = [*result["operations"][:position], gain, *result["operations"][position + 1 :]]
            assert any(
                each.rule != "objective" for each in check(instance.problem, result | {"operations": operations})
            )


def test_an_upstream_operation_starts_late_rather_than_holding():
    problem = plant({"A": [("V", 9)], "B": [("U", 2), ("V", 1)]})
    rows = [("A", 1, "1", "V", 3, 12, 12), ("B", 1, "1", "U", 0, 2, 14), ("B", 1, "2", "V", 14, 15, 16)]
    assert tidy_rows(problem, *rows) == [
        ("A", 1, "1", "V", 0, 9, 9),
        ("B", 1, "1", "U", 7, 9, 9),
        ("B", 1, "2", "V", 9, 10, 10),
    ]


def test_a_trip_to_a_tank_goes_if_the_next_operation_has_time_to_wait():
    recipes = {"A": [("U", 1), ("V", 1)], "B": [("U", 1), ("W", 1)]}
    closed = {"V": {"downtime": [{"start": 0, "end": 5}]}, "W": {"downtime": [{"start": 0, "end": 9}]}}
    problem = plant(recipes, storage="FIS", tanks=[{"name": "T"}], **closed)
    rows = [("A", 1, "1", "U", 0, 1, 1, "T", 1, 5), ("A", 1, "2", "V", 5, 6, 6)]
    rows += [("B", 1, "1", "U", 1, 2, 9), ("B", 1, "2", "W", 9, 10, 10)]
    assert tidy_rows(problem, *rows)[::2] == [("A", 1, "1", "U", 4, 5, 5), ("B", 1, "1", "U", 8, 9, 9)]


def test_the_one_trip_that_breaks_a_swap_stays():
    rows = [("A", 1, "1", "E1", 0, 3, 3, "T1", 3, 3), ("A", 1, "2", "E2", 3, 6, 6)]
    rows += [("B", 1, "1", "E2", 0, 3, 3), ("B", 1, "2", "E1", 3, 6, 6)]
    assert tidy_rows(example("swap-tank"), *rows) == rows


def test_material_stays_in_a_unit_that_it_would_come_straight_back_to():
    problem = plant({"A": [("U", 2, {"transfer": 1}), ("U", 2)]}, storage="UIS", changeovers=[{"time": 3}])
    rows = [("A", 1, "1", "U", 0, 2, 3), ("A", 1, "2", "U", 6, 9, 9)]
    assert tidy_rows(problem, *rows) == [("A", 1, "1", "U", 0, 2, 2), ("A", 1, "2", "U", 2, 4, 4)]


def test_a_chain_without_waiting_moves_to_an_earlier_gap_as_a_whole():
    downtime = {"downtime": [{"start": 1, "end": 4}, {"start": 8, "end": 20}]}
    problem = plant({"A": [("U", 2), ("V", 3)]}, storage="ZW", V=downtime)
    rows = [("A", 1, "1", "U", 30, 32, 32), ("A", 1, "2", "V", 32, 35, 35)]
    assert tidy_rows(problem, *rows) == [("A", 1, "1", "U", 2, 4, 4), ("A", 1, "2", "V", 4, 7, 7)]


def test_importing_loads_no_solver_library():
    code = "import sys, batchwright.planning.tidy; print(sorted({'ortools', 'numba', 'highspy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"
