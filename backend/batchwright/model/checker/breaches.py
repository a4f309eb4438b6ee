"""The limits that a schedule breaks because of the past. A result must list each one."""

from collections.abc import Iterator
from functools import cached_property

from batchwright.model.batch_names import BatchNames
from batchwright.model.calendars import closed_within
from batchwright.model.checker.layout import Layout, Placed, broken
from batchwright.model.checker.rescheduling import has_moved
from batchwright.model.checker.sequences import order_violations
from batchwright.model.checker.violations import Violation
from batchwright.model.result import Breach, BreachRule
from batchwright.model.ticks import from_millionths, millionths
from batchwright.model.time_words import TimeWords


def breaches_in(layout: Layout) -> list[Breach]:
    """For a schedule that breaks no other rule. The earliest come first."""
    return sorted(_Finder(layout).breaches(), key=lambda breach: breach.start) if layout.problem.reschedule else []


def unlisted_breaches(layout: Layout, listed: list[Breach]) -> Iterator[Violation]:
    """A breach is allowed only if the result owns up to it."""
    owned = {(breach.rule, breach.key) for breach in listed}
    for breach in breaches_in(layout):
        if (breach.rule, breach.key) not in owned:
            message = f"the result does not list this breach: {breach.message}"
            yield broken("breaches", message, layout.placed[breach.key])


class _Finder:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._words = TimeWords(layout.problem)

    def breaches(self) -> Iterator[Breach]:
        layout = self._layout
        for placed in layout.placed.values():
            if placed.stated:
                yield from self._storage(placed)
            if layout.may_breach(placed):
                yield from self._wait(placed)
                yield from self._closed(placed)
        if layout.problem.allows_breaches:
            yield from self._deadlines()
            yield from self._pins()
            yield from self._sequences()

    def _storage(self, placed: Placed) -> Iterator[Breach]:
        coming = [link for link in placed.outputs if not link.has_begun and not link.in_place]
        if placed.storage != "UIS" and not placed.operation.tank:
            taken = max((link.done for link in coming), default=0)
            if placed.release < taken:
                span = self._span(placed.release, taken)
                text = f"must be kept outside the plant's vessels {span}, as it cannot stay in {placed.operation.unit}"
                yield self._breach("storage", placed, placed.release, taken, f"The output of {{}} {text}")

    def _wait(self, placed: Placed) -> Iterator[Breach]:
        taken = max((link.start for link in placed.outputs if not link.has_begun), default=0)
        longest = placed.longest_wait
        if longest is not None and taken > placed.end + longest:
            length = self._words.length
            allowed = f"at most {length(longest)}" if longest else "not at all"
            text = f"waits {length(taken - placed.end)}, until {self._words.moment(taken)}, and should wait {allowed}"
            yield self._breach("max_wait", placed, placed.end + longest, taken, f"The output of {{}} {text}")

    def _closed(self, placed: Placed) -> Iterator[Breach]:
        layout = self._layout
        unit = next(unit for unit in layout.problem.units if unit.name == placed.operation.unit)
        since = max(placed.start, layout.past.now)
        if closed := closed_within(layout.calendar.downtime(unit), since, placed.release):
            start = closed[0][0]
            end = closed[-1][1]
            size = sum(last - first for first, last in closed)
            doing = "is still running" if placed.end > start else "waits"
            text = f"{doing} in {unit.name} while that is closed or down, for {self._words.length(size)}"
            yield self._breach("closed", placed, start, end, f"{{}} {text} {self._between(start, end)}", size)

    def _deadlines(self) -> Iterator[Breach]:
        layout = self._layout
        with_deadline = (placed for placed in layout.placed.values() if placed.order.deadline is not None)
        by_release = sorted(with_deadline, key=lambda placed: placed.release)
        for placed in {placed.operation.key[:2]: placed for placed in by_release}.values():
            deadline = layout.calendar.time(placed.order.deadline or 0)
            if placed.release > deadline:
                words = self._words
                late = f"{words.length(placed.release - deadline)} after its deadline of {words.moment(deadline)}"
                text = f"{{}} finishes at {words.moment(placed.release)}, {late}"
                yield self._breach("deadline", placed, deadline, placed.release, text)

    def _pins(self) -> Iterator[Breach]:
        past = self._layout.past
        for key in sorted(past.pinned):
            placed = self._layout.placed[key]
            if has_moved(past, placed):
                was = past.earlier[key]
                pin = millionths(was.start)
                moment = self._words.moment
                instead = f"starts on {placed.operation.unit} at {moment(placed.start)}"
                text = f"{{}} cannot keep its pin on {was.unit} at {moment(pin)}, and {instead}"
                yield self._breach("pin", placed, min(pin, placed.start), max(pin, placed.start), text)

    def _sequences(self) -> Iterator[Breach]:
        for violation in order_violations(self._layout):
            placed = self._layout.placed[violation.operations[0]]
            rule = "splits a campaign" if violation.rule == "campaigns" else "is out of the common order"
            text = f"{{}} {rule} on {placed.operation.unit}"
            yield self._breach("sequence", placed, placed.start, placed.release, text)

    def _breach(
        self, rule: BreachRule, placed: Placed, start: int, end: int, text: str, size: int | None = None
    ) -> Breach:
        """The first `{}` in the text stands for the operation."""
        operation = placed.operation
        name = f"{self._names.of(operation.product, operation.batch)} ({operation.product}, {operation.task})"
        return Breach(
            rule=rule,
            product=operation.product,
            batch=operation.batch,
            task=operation.task,
            **self._names.keys(operation.product, operation.batch),
            vessel=operation.tank.name if operation.tank and rule == "max_wait" else operation.unit,
            start=from_millionths(start),
            end=from_millionths(end),
            size=from_millionths(end - start if size is None else size),
            message=f"{text.replace('{}', name, 1)}.",
        )

    def _span(self, start: int, end: int) -> str:
        return f"for {self._words.length(end - start)} {self._between(start, end)}"

    def _between(self, start: int, end: int) -> str:
        return f"between {self._words.moment(start)} and {self._words.moment(end)}"

    @cached_property
    def _names(self) -> BatchNames:
        return BatchNames(self._layout.problem)
