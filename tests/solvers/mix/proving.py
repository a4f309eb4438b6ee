"""The check that a method proves what it should."""

import pytest

from batchwright import solve
from tests.support.cases import assert_valid


def assert_proves(problem, optimum, **settings):
    result = solve(problem, **{"threads": 1, "time_limit": 200, **settings})
    sized = any("max_size" in process for process in problem["processes"])
    if optimum is None:
        assert result.status == "infeasible"
        assert result.conflict
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=2e-5 if sized else 1e-6))
        assert_valid(problem, result)
    return result
