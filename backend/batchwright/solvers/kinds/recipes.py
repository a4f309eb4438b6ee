"""Recipe problems."""

from functools import cached_property
from typing import Any

from batchwright.model import limits
from batchwright.model.campaigns import campaigns_of
from batchwright.model.checker.breaches import breaches_in
from batchwright.model.checker.layout import Layout
from batchwright.model.checker.lines import Line
from batchwright.model.checker.timeline import Timeline
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.model.line_report import batches_entering, line_report, report_on_campaigns
from batchwright.model.operations import Campaign, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.report import report_on
from batchwright.model.result import Result
from batchwright.model.terms import Term
from batchwright.planning.listed_order import listed_order_objective


class Recipes:
    def __init__(self, problem: RecipeProblem) -> None:
        self.instance = Instance(problem)

    def value(self, cost: int) -> float:
        return self.instance.value(cost)

    def listed(self, schedule: Schedule) -> dict[str, Any]:
        if schedule.campaigns is not None and self._too_many_to_list:
            return {"campaigns": schedule.campaigns}
        if schedule.timetable is None:
            return {"operations": self._timeline(schedule.campaigns).operations(), "campaigns": schedule.campaigns}
        operations = schedule.timetable.operations(self.instance)
        campaigns = schedule.campaigns or self._campaigns_in(operations)
        # Campaigns say nothing of idle time, so they replace only a timetable that has none to spare.
        if self._too_many_to_list and self._timeline(campaigns).objective == self.value(schedule.cost):
            return {"campaigns": campaigns}
        problem = self.instance.problem
        breaches = breaches_in(Layout(problem, operations)) if problem.reschedule else None
        return {"operations": operations, "campaigns": campaigns, "breaches": breaches or None}

    def reported(self, schedule: Schedule, result: Result) -> dict[str, Any]:
        line = self._line
        operations = result.recipe_operations
        if line and (schedule.timetable is None or result.operations is None):
            timeline = self._timeline(result.campaigns)
            return {"report": report_on_campaigns(timeline), "line": line_report(line, timeline, self._listed_order)}
        return {
            "report": report_on(Layout(self.instance.problem, operations)),
            "line": line and line_report(line, batches_entering(line, operations), self._listed_order),
        }

    def schedule_in(self, result: Result) -> Schedule | None:
        campaigns = result.campaigns or self._campaigns_in(result.recipe_operations)
        if self._too_many_to_list:
            return Schedule(self.instance.clock.ticks(self._timeline(campaigns).objective), campaigns=campaigns)
        operations = self._timeline(campaigns).operations() if result.operations is None else result.recipe_operations
        timetable = Timetable.of(self.instance, operations)
        if timetable is None:
            return None
        if self.instance.term is Term.CYCLE_TIME:
            return Schedule(self.instance.clock.ticks(result.objective or 0), timetable, campaigns)
        return Schedule(timetable.cost(self.instance), timetable, campaigns)

    @cached_property
    def _line(self) -> Line | None:
        problem = self.instance.problem
        # A begun batch may have a recipe of its own, or may have waited on a line that allows no waiting.
        return (
            None if problem.allows_breaches or (problem.reschedule and problem.reschedule.begun) else Line.of(problem)
        )

    @cached_property
    def _listed_order(self) -> float | None:
        return listed_order_objective(self._line, self.instance) if self._line else None

    @cached_property
    def _too_many_to_list(self) -> bool:
        """Campaigns stand in for the operations, which they can where no date fixes a time."""
        if self.instance.operation_count <= limits.LISTED_OPERATIONS or self._line is None:
            return False
        return self._line.zero_wait and not self._line.dated

    def _timeline(self, campaigns: list[Campaign] | None) -> Timeline:
        assert self._line is not None and campaigns is not None
        return Timeline(self._line, campaigns)

    def _campaigns_in(self, operations: list[Operation]) -> list[Campaign] | None:
        if self._line is None or not self._line.zero_wait:
            return None
        return campaigns_of([batch.product for batch in batches_entering(self._line, operations)])
