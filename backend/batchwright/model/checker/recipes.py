"""Every rule of a recipe problem."""

from batchwright.model.checker.claims import claim_violations
from batchwright.model.checker.layout import Layout, coverage_violations
from batchwright.model.checker.objectives import objective_of
from batchwright.model.checker.sequences import sequence_violations
from batchwright.model.checker.timing import timing_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result


def recipe_violations(problem: RecipeProblem, result: Result) -> list[Violation]:
    operations = [operation for operation in result.operations or () if isinstance(operation, Operation)]
    if violations := list(coverage_violations(problem, operations)):
        # The other rules mean nothing until each operation is there exactly once.
        return violations
    layout = Layout(problem, operations)
    return [
        *timing_violations(layout),
        *sequence_violations(layout),
        *claim_violations(result, objective_of(layout), maximised=False),
    ]
