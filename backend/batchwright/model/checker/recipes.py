"""Every rule of a recipe problem."""

from batchwright.model import limits
from batchwright.model.checker.breaches import unlisted_breaches
from batchwright.model.checker.campaigns import campaign_coverage_violations, disagreements, split_campaign_violations
from batchwright.model.checker.claims import claim_violations
from batchwright.model.checker.layout import Layout, coverage_violations
from batchwright.model.checker.lines import Line
from batchwright.model.checker.objectives import objective_of
from batchwright.model.checker.sequences import sequence_violations
from batchwright.model.checker.timeline import Timeline
from batchwright.model.checker.timing import timing_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.operations import Campaign, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result


def recipe_violations(problem: RecipeProblem, result: Result) -> list[Violation]:
    if result.campaigns is None:
        return _operation_violations(problem, result, result.recipe_operations)
    line = Line.of(problem)
    if line is None or not line.zero_wait:
        return [Violation("campaigns", "the result has campaigns, but the problem is not a zero-wait line")]
    if violations := list(campaign_coverage_violations(line, result.campaigns)):
        return violations
    if result.operations is None:
        return _unlisted_violations(line, result.campaigns, result)
    return _operation_violations(problem, result, result.recipe_operations, line)


def _operation_violations(
    problem: RecipeProblem, result: Result, operations: list[Operation], line: Line | None = None
) -> list[Violation]:
    if violations := list(coverage_violations(problem, operations)):
        # The other rules mean nothing until each operation is there exactly once.
        return violations
    layout = Layout(problem, operations)
    violations = [*timing_violations(layout), *sequence_violations(layout)]
    return [
        *(violations or unlisted_breaches(layout, result.breaches or [])),
        *(disagreements(line, result.campaigns or [], layout) if line else ()),
        *claim_violations(result, objective_of(layout), maximised=False),
    ]


def _unlisted_violations(line: Line, campaigns: list[Campaign], result: Result) -> list[Violation]:
    timeline = Timeline(line, campaigns)
    if not line.dated:
        split = split_campaign_violations(campaigns) if line.problem.campaigns == "single" else ()
        return [*split, *claim_violations(result, timeline.objective, maximised=False)]
    if line.operation_count > limits.LISTED_OPERATIONS:
        return [Violation("campaigns", "campaigns alone cannot show that so many batches keep their dates")]
    return _operation_violations(line.problem, result, timeline.operations())
