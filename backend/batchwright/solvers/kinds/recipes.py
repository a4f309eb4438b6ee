"""Recipe problems."""

from typing import Any

from batchwright.model.checker.layout import Layout
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.report import report_on
from batchwright.model.result import Result


class Recipes:
    def __init__(self, problem: RecipeProblem) -> None:
        self.instance = Instance(problem)

    def value(self, cost: int) -> float:
        return self.instance.value(cost)

    def listed(self, schedule: Schedule) -> dict[str, Any]:
        assert schedule.timetable is not None
        return {"operations": schedule.timetable.operations(self.instance)}

    def reported(self, schedule: Schedule, result: Result) -> dict[str, Any]:
        return {"report": report_on(Layout(self.instance.problem, _operations(result)))}

    def schedule_in(self, result: Result) -> Schedule | None:
        timetable = Timetable.of(self.instance, _operations(result))
        return Schedule.of(self.instance, timetable) if timetable else None


def _operations(result: Result) -> list[Operation]:
    return [operation for operation in result.operations or () if isinstance(operation, Operation)]
