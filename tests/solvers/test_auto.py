import pytest

from batchwright import MethodRefused, solve
from tests.support.cases import assert_valid, example, small_cases


@pytest.mark.parametrize(("problem", "optimum"), small_cases())
def test_proves_each_reference_case(problem, optimum):
    result = solve(problem, threads=2, time_limit=200)
    assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum)
    if optimum is None:
        assert result.conflict
    else:
        assert_valid(problem, result)


@pytest.mark.parametrize("threads", [1, 2, 4])
@pytest.mark.parametrize(("name", "optimum"), [("swap-tank", 6), ("sanmarti-case", 7740), ("kim-fis", 177)])
def test_proves_on_any_number_of_threads(name, optimum, threads):
    result = solve(example(name), threads=threads, time_limit=200)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_the_result_is_tidy():
    tasks = [{"name": "react", "units": {"R": 1}}, {"name": "dry", "units": {"D": 5}}]
    problem = {
        "storage": "FIS",
        "units": [{"name": "R"}, {"name": "D"}],
        "tanks": [{"name": "T"}],
        "products": [{"name": "A", "tasks": tasks}],
        "orders": [{"product": "A", "batches": 4}],
    }
    result = solve(problem)
    assert result.objective == 21
    assert all(operation.release == operation.end and not operation.tank for operation in result.operations)


def test_cycle_time_needs_a_zero_wait_line():
    with pytest.raises(MethodRefused, match="line"):
        solve(example("swap-zw") | {"objective": "cycle_time"})
