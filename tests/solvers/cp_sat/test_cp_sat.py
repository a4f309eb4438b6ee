import subprocess
import sys

import pytest

from batchwright import solve
from tests.support.cases import assert_valid, example, small_cases


def proved(problem, **arguments):
    """The optimum, or None if there is no schedule."""
    result = solve(problem, **{"method": "cp-sat", "threads": 1, "time_limit": 200, **arguments})
    assert result.status in ("optimal", "infeasible")
    if result.has_schedule:
        assert_valid(problem, result)
    return result.objective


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
