"""A schedule for an MES: by order, and in dates."""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime, timedelta

from pydantic import Field

from batchwright.model.batch_names import BatchId, BatchNames, Origin
from batchwright.model.calendars import SECONDS, Calendar
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Document, Number, absent
from batchwright.model.operations import MixOperation, TankStay
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem
from batchwright.model.window import operations_in_window


class Dispatched(Document):
    """The dates are null if the problem has no `start`. In a mix, the process is order, product and task."""

    order: str
    batch: int = Field(description="From 1 within the order. With `order` and `task`, it never changes.")
    task: str
    product: str
    unit: str
    start: Number
    end: Number
    release: Number
    starts_at: datetime | None
    ends_at: datetime | None
    releases_at: datetime | None
    tank: TankStay | None
    size: Number | None = Field(None, exclude_if=absent, description="In a mix, the size chosen for the batch.")


class Dispatch:
    def __init__(
        self, problem: Problem, result: Result, origins: Mapping[str, Origin], start: datetime | None = None
    ) -> None:
        """`start` dates a problem that has no date of its own."""
        self.problem, self._result, self._origins = problem, result, origins
        calendar = Calendar(problem) if isinstance(problem, RecipeProblem) else None
        self.origin = (calendar and calendar.origin) or start
        self._zone = calendar.zone if calendar and calendar.origin else None
        self.total = operations_in_window(problem, result, limit=0).total

    def date(self, time: float) -> datetime | None:
        if self.origin is None:
            return None
        try:
            moment = self.origin + timedelta(seconds=round(time * SECONDS[self.problem.time_unit]))
            return moment.astimezone(self._zone or self.origin.tzinfo)
        except OverflowError:
            raise BadInput([Fault((), "the schedule runs past the last date that can be written")]) from None

    def operations(self, offset: int = 0, limit: int | None = None) -> list[Dispatched]:
        """By start, or batch by batch where the result has only campaigns."""
        if self._result.operations is None:
            chosen = operations_in_window(self.problem, self._result, offset=offset, limit=limit).operations
            ahead = []
        else:
            listed = sorted(operations_in_window(self.problem, self._result).operations, key=lambda each: each.start)
            ahead, chosen = listed[:offset], listed[offset:][:limit]
        made = Counter(each.process for each in ahead if isinstance(each, MixOperation))
        batches = BatchNames(self.problem, self._origins) if isinstance(self.problem, RecipeProblem) else None
        rows = []
        for each in chosen:
            if isinstance(each, MixOperation):
                made[each.process] += 1
                batch = BatchId(each.process, each.process, made[each.process])
                task, release, tank = each.process, each.end, None
            else:
                assert batches is not None
                batch, task, release, tank = (
                    batches.of(each.product, each.batch),
                    each.task,
                    each.release,
                    each.tank,
                )
            times = {"start": each.start, "end": each.end, "release": release}
            dates = {f"{name}s_at": self.date(time) for name, time in times.items()}
            size = each.size if isinstance(each, MixOperation) else None
            rows.append(
                Dispatched(**batch._asdict(), task=task, unit=each.unit, tank=tank, size=size, **times, **dates)
            )
        return rows
