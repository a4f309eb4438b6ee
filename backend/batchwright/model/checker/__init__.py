"""Judges a result against its problem. It works from the documents alone and shares no logic with any solver."""

from dataclasses import replace
from typing import Any

from batchwright.model.checker.mix import mix_violations
from batchwright.model.checker.recipes import recipe_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.mix import MixProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem, parse_problem, parse_result
from batchwright.model.whole_seconds import exactly

__all__ = ["Violation", "check"]


def check(problem: Problem | dict[str, Any], result: Result | dict[str, Any]) -> list[Violation]:
    """Return every rule that the result breaks. An empty list means that the schedule can be carried out."""
    problem, result = parse_problem(problem), parse_result(result)
    if not result.has_schedule:
        return [Violation("status", f"the result has no schedule: its status is {result.status}")]
    if isinstance(problem, MixProblem):
        return mix_violations(problem, result)
    exact = exactly(problem)
    violations = recipe_violations(exact.problem, exact.there(result))
    if not (violations and exact.is_rescaled):
        return violations
    # A schedule of the first release holds with its durations rounded to six decimals.
    if not recipe_violations(problem, result):
        return []
    return [replace(each, message=f"{each.message} (times in {exact.unit})") for each in violations]
