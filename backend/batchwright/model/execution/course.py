"""The course of one batch, planned against actual, as lists and reports show it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal

from batchwright.model.execution.clock import Instant
from batchwright.model.execution.records import BatchRecord, Outcome, Times
from batchwright.model.recipes import Product

OperationState = Literal["planned", "running", "done", "held", "scrapped", "given_up"]
NOTHING_KNOWN = Times()


def seconds_of(instant: Instant) -> float:
    """An instant as a number by which it can be sorted and looked up."""
    return datetime.fromisoformat(instant).timestamp() if isinstance(instant, str) else instant


def _later(instant: Instant, seconds: float) -> Instant:
    if isinstance(instant, str):
        return (datetime.fromisoformat(instant) + timedelta(seconds=seconds)).isoformat()
    return instant + seconds


def _anchor(times: Times) -> str | None:
    """The first of an operation's own times that is known."""
    return next((key for key in ("start", "end", "release") if getattr(times, key) is not None), None)


@dataclass(frozen=True)
class Course:
    """`promised` has the times published when each task began or fell due; `settled`, those that closed the batch."""

    record: BatchRecord
    promised: Mapping[str, Times] = field(default_factory=dict)
    settled: Mapping[str, Times] = field(default_factory=dict)
    outcome: Outcome | None = None

    @property
    def tasks(self) -> list[str]:
        """The tasks that have times. Of a batch that was lost, only those that took place."""
        record = self.record
        timed = (task for task, times in record.reported.items() if _anchor(times) or task in record.planned)
        took_place = [*self.settled, *timed]
        if record.fate in ("scrapped", "given_up"):
            return list(dict.fromkeys(took_place))
        own = {task.name for task in record.tasks or ()}
        return list(dict.fromkeys([*(task for task in record.planned if not own or task in own), *took_place]))

    @property
    def is_made(self) -> bool:
        """Whether it closed as made, or else every task that feeds nothing is reported to have ended."""
        if self.outcome or self.record.fate or not self.record.tasks:
            return self.outcome == "made"
        feeding = {name for suppliers in self._suppliers.values() for name in suppliers}
        last = [self.record.reported.get(task, NOTHING_KNOWN) for task in self._suppliers if task not in feeding]
        return all(times.end is not None or times.release is not None for times in last)

    @property
    def finish(self) -> Instant | None:
        """When its last unit was, or is to be, free."""
        releases = (self.best_known(task).release for task in self.tasks)
        return max((release for release in releases if release is not None), key=seconds_of, default=None)

    def best_known(self, task: str) -> Times:
        """A unit, a start, an end and a release. What is not reported or settled keeps its published length."""
        reported = self.record.reported.get(task, NOTHING_KNOWN)
        planned = self.record.planned.get(task, NOTHING_KNOWN)
        known = {**self.settled.get(task, NOTHING_KNOWN).document(), **reported.document()}
        if not (anchor := _anchor(Times(**known))):
            return Times(**planned.document() | known)
        length = 0.0
        if planned.start is not None and planned.end is not None:
            length = seconds_of(planned.end) - seconds_of(planned.start)
        end = known.get("end", known.get("release", _later(known[anchor], length)))
        start = known.get("start", _later(end, -length))
        if self._lost_at is not None and not known.keys() & {"end", "release"}:
            end = sorted((start, self._lost_at, end), key=seconds_of)[1]
        release = max(end, known.get("release", end), key=seconds_of)
        return Times(**known | {"start": start, "end": end, "release": release})

    def state_of(self, task: str, now: float) -> OperationState:
        """`now` is in seconds. An end after it is a forecast."""
        if self.record.fate == "scrapped" or self.record.fate == "given_up":
            return self.record.fate
        reported = self.record.reported.get(task, NOTHING_KNOWN)
        end = reported.release if reported.end is None else reported.end
        if self.outcome == "made" or task in self._passed or (end is not None and seconds_of(end) <= now):
            return "done"
        if self.record.fate == "held":
            return "held"
        return "planned" if reported.start is None and end is None else "running"

    @property
    def _lost_at(self) -> Instant | None:
        """Work on a batch stops when it is scrapped or given up."""
        return self.record.fate_at if self.record.fate in ("scrapped", "given_up") else None

    @cached_property
    def _suppliers(self) -> dict[str, list[str]]:
        if not self.record.tasks:
            return {}
        recipe = Product.model_construct(name=self.record.product, tasks=self.record.tasks)
        return {task.name: recipe.suppliers(position) for position, task in enumerate(recipe.tasks)}

    @cached_property
    def _passed(self) -> set[str]:
        """The tasks whose output a later one is reported to have taken."""
        passed: set[str] = set()
        waiting = list(self._having_all_inputs())
        while waiting:
            fresh = set(self._suppliers.get(waiting.pop(), ())) - passed
            passed |= fresh
            waiting += fresh
        return passed

    def _having_all_inputs(self) -> Iterator[str]:
        for task in self.record.tasks or ():
            reported = self.record.reported.get(task.name, NOTHING_KNOWN)
            # A task with `feeds` may begin before its suppliers end.
            if reported.end is not None or (reported.start is not None and not task.feeds):
                yield task.name
