"""Operations, times and limits in a planner's words."""

from contextlib import suppress
from typing import Literal

from batchwright.model.batch_names import BatchNames
from batchwright.model.calendars import Calendar
from batchwright.model.instance import Instance
from batchwright.model.operations import OperationId
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import shown
from batchwright.model.time_words import TimeWords

Limit = Literal["pin", "started", "release", "now", "plan_start"]


def named(operation: OperationId, names: BatchNames) -> str:
    """By its batch's lasting name."""
    task = f"task {operation.task}" if len(operation.task) <= 2 else operation.task
    return f"{names.of(operation.product, operation.batch)} ({task})"


def moment(problem: RecipeProblem, time: float) -> str:
    if problem.start:
        with suppress(OverflowError):
            date = Calendar(problem).local_date(time)
            return f"{date:%a} {date.day} {date:%b %H:%M}"
    return f"{shown(time)} {problem.time_unit}"


class Words:
    """For an instance's indices and ticks."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._names = BatchNames(instance.problem)

    def identity(self, operation: int) -> OperationId:
        instance = self.instance
        table = self.instance.operations
        task = instance.tasks[int(table.task[operation])]
        number = int(table.number[table.batch[operation]])
        return OperationId(product=instance.products[task.product], batch=number, task=task.name)

    def name(self, operation: int) -> str:
        return named(self.identity(operation), self._names)

    def at(self, ticks: int) -> str:
        return moment(self.instance.problem, self.instance.clock.time(ticks))

    def length(self, ticks: int) -> str:
        return TimeWords(self.instance.problem).length(ticks * self.instance.clock.step)

    def outage(self, unit: int, window: tuple[int, int]) -> str:
        """Off shift and on holidays a unit is closed. It is down only for a breakdown or maintenance."""
        problem = self.instance.problem
        stated = problem.units[unit].model_copy(update={"shifts": None, "holidays": None})
        closes, opens = (ticks * self.instance.clock.step for ticks in window)
        is_down = any(start < opens and closes < end for start, end in Calendar(problem).downtime(stated))
        return "down" if is_down else "closed"

    def opening(self, vessel: str, ticks: int) -> str:
        """Why a vessel's first stay cannot come sooner."""
        return f"{vessel} is not ready after its last use until {self.at(ticks)}"

    def waiting_limit(self, operation: int) -> str:
        longest = self.instance.tasks[int(self.instance.operations.task[operation])].max_wait
        allowed = f"may wait at most {self.length(longest)}" if longest else "may not wait"
        return f"the output of {self.name(operation)} {allowed}"

    def floor(self, operation: int) -> tuple[Limit, str]:
        """What keeps an operation from starting earlier, whatever the others do."""
        instance = self.instance
        name = self.name(operation)
        table = self.instance.operations
        if kept := instance.kept.get(operation):
            if operation in instance.begun:
                return "started", f"{name} has already started, at {self.at(kept.start)}"
            if operation not in instance.pinned:
                return (
                    "pin",
                    f"{name} has to stay at {self.at(kept.start)}, as it keeps its unit full while that is closed",
                )
            return "pin", f"{name} is pinned at {self.at(kept.start)}"
        release = instance.lots[int(table.lot[table.batch[operation]])].release
        if (held := instance.task_of(operation).not_before) > max(release, instance.now):
            return "release", f"{name} cannot start while its batch is on hold, until {self.at(held)}"
        if release > instance.now:
            return "release", f"{name} cannot start before its order's release at {self.at(release)}"
        if instance.now:
            return "now", f"{name} cannot start before now, {self.at(instance.now)}"
        return "plan_start", f"{name} cannot start before the plan does, at {self.at(0)}"


def sentence(text: str) -> str:
    """Names keep their case, so only an opening "the" is raised."""
    return f"{'T' + text[1:] if text.startswith('the ') else text}."
