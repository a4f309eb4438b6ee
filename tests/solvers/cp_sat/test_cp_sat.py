import subprocess
import sys

import pytest

from batchwright import load, solve
from batchwright.model.instance import Instance
from batchwright.solvers.cp_sat.crossings import Crossings
from batchwright.solvers.cp_sat.draft import Abandoned
from batchwright.solvers.cp_sat.model import Model
from batchwright.solvers.cp_sat.scope import Scope
from batchwright.solvers.method import MethodRefused
from tests.support.cases import example, small_cases
from tests.support.problems import plant
from tests.support.timetables import proved

TWO_SWAPS = {"A": [("U", 3), ("V", 3)], "B": [("V", 3), ("U", 3)], "C": [("W", 3), ("X", 3)], "D": [("X", 3), ("W", 3)]}


@pytest.mark.parametrize(("problem", "optimum"), small_cases())
def test_proves_the_reference_cases(problem, optimum):
    assert proved(problem) == optimum


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("swap-nis", 12), ("swap-zw", 12), ("swap-tank", 6), ("sanmarti-3-05", 62), ("sanmarti-4", 52)],
)
def test_proves_the_examples(name, optimum):
    assert proved(example(name), threads=2) == optimum


@pytest.mark.parametrize("order", [("highs", "cp_sat"), ("cp_sat", "highs")])
def test_highs_and_or_tools_work_in_one_process(order):
    uses = {
        "highs": "import highspy; h = highspy.Highs(); h.silent(); h.maximize(h.addIntegral(0, 3));"
        "print(round(h.getObjectiveValue()))",
        "cp_sat": "from ortools.sat.python import cp_model as c; m = c.CpModel(); s = c.CpSolver();"
        "m.maximize(m.new_int_var(0, 3, '')); s.solve(m); print(round(s.objective_value))",
    }
    done = subprocess.run([sys.executable, "-c", "\n".join(map(uses.get, order))], capture_output=True, text=True)
    assert done.stdout.split() == ["3", "3"], done.stderr


def test_a_tank_that_needs_cleaning_cannot_serve_two_swaps_at_once():
    problem = plant(TWO_SWAPS, storage="FIS", tanks=[{"name": "T"}])
    assert proved(problem) == 6
    assert proved(problem | {"changeovers": [{"units": ["T"], "time": 1}]}) == 7


def test_stays_of_no_length_are_listed_in_the_order_that_the_changeovers_allow():
    changeovers = [{"units": ["T"], "time": 1}, {"units": ["T"], "from": "D", "to": "A", "time": 0}]
    assert proved(plant(TWO_SWAPS, storage="FIS", tanks=[{"name": "T"}], changeovers=changeovers)) == 6


def test_a_batch_in_between_can_be_quicker_than_a_changeover():
    changeovers = [{"time": 50}, {"from": "A", "to": "B", "time": 0}, {"from": "B", "to": "C", "time": 0}]
    assert proved(plant({name: [("U", 1)] for name in "CBA"}, changeovers=changeovers)) == 3


def test_finds_the_one_long_shift_of_the_year():
    night = {"shifts": [{"days": ["sat"], "start": "22:00", "end": "06:00"}]}
    problem = plant({"A": [("U", 9)]}, U=night, start="2027-01-04T00:00", time_zone="Europe/Berlin")
    # Saturday 30 October at 22:00 is 299 days and 21 hours after the start; the clocks go back that night.
    assert proved(problem) == 299 * 24 + 21 + 9


def test_proves_that_no_shift_of_the_whole_calendar_holds_a_chain():
    days = {"shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "22:00"}]}
    assert proved(plant({"A": [("U", 9), ("U", 9)]}, U=days, start="2027-01-04T00:00")) is None


def test_proves_tardiness_under_a_calendar_when_some_orders_have_no_due_date():
    days = {"shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "08:00", "end": "16:00"}]}
    orders = [{"product": "A", "batches": 2, "due": 20}, {"product": "A", "batches": 2}]
    assert proved(plant({"A": [("U", 5)]}, orders, U=days, start="2027-01-04T00:00", objective="tardiness")) == 17


def test_a_line_needs_no_ranks_even_with_a_tank_for_each_stage():
    tasks = [("U", 2, {"tanks": ["S"]}), ("V", 3, {"tanks": ["T"]}), ("W", 1)]
    line = plant({"A": tasks, "B": tasks}, storage="FIS", tanks=[{"name": "S"}, {"name": "T"}])
    assert not Crossings(Instance(load(line))).moves
    assert Crossings(Instance(load(example("swap-nis")))).moves


def test_building_ends_with_the_run():
    instance, looks = Instance(load(example("sanmarti-3-40"))), iter([False] * 20)
    with pytest.raises(Abandoned):
        Model(instance, Scope.whole(instance, 1000), Crossings(instance), lambda: next(looks, True), symmetry=True)


def test_refuses_what_would_not_fit():
    crossing = example("swap-nis") | {"orders": [{"product": name, "batches": 500} for name in "AB"]}
    with pytest.raises(MethodRefused, match="pairs of operations"):
        solve(crossing, method="cp-sat")
    orders = [{"product": "A", "batches": 9, "due": 0, "weight": weight} for weight in (1e9, 1e-6)]
    with pytest.raises(MethodRefused, match="64 bits"):
        solve(plant({"A": [("U", 1), ("V", 1.000001)]}, orders, objective="tardiness"), method="cp-sat")
    with pytest.raises(MethodRefused, match="cycle_time"):
        solve(plant({"A": [("U", 1)]}, storage="ZW", objective="cycle_time"), method="cp-sat")
