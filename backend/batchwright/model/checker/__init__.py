"""Judges a result against its problem. It works from the documents alone and shares no logic with any solver."""

from typing import Any

from batchwright.model.checker.mix import mix_violations
from batchwright.model.checker.recipes import recipe_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.mix import MixProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem, parse_problem, parse_result

__all__ = ["Violation", "check"]


def check(problem: Problem | dict[str, Any], result: Result | dict[str, Any]) -> list[Violation]:
    """Return every rule that the result breaks. An empty list means that the schedule can be carried out."""
    problem, result = parse_problem(problem), parse_result(result)
    if not result.has_schedule:
        return [Violation("status", f"the result has no schedule: its status is {result.status}")]
    if isinstance(problem, MixProblem):
        return mix_violations(problem, result)
    return recipe_violations(problem, result)
