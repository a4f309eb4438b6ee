"""The problem that reschedules a draft around breakdowns and rush orders."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf
from typing import Literal

from batchwright.model.calendars import Window
from batchwright.model.checker.layout import Placed
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.fields import Amount, Document, Name
from batchwright.model.operations import OperationId
from batchwright.model.recipes import Order, RecipeProblem
from batchwright.model.ticks import from_millionths, millionths
from batchwright.model.validation import parse_problem
from batchwright.planning.editing.draft import Draft
from batchwright.planning.editing.wording import moment, named

Batch = tuple[str, int]


class Breakdown(Document):
    """If it meets an operation that has begun, that batch is made again (`repeat`) or may leave first (`finish`)."""

    unit: Name
    start: Amount
    end: Amount
    interrupted: Literal["repeat", "finish"] = "repeat"


def revised(
    draft: Draft, breakdowns: Sequence[Breakdown], orders: Sequence[Order], failed: Sequence[OperationId] = ()
) -> tuple[RecipeProblem, list[str]]:
    """The problem, and a sentence for each thing that it assumes. New orders go last, so batches keep their numbers."""
    if faults := list(_faults(draft, breakdowns)):
        raise BadInput(faults)
    revision = _Revision(draft)
    for position, operation in enumerate(failed):
        draft.require(operation, "failed", position)
        revision.lose(draft.layout.placed[operation.key], f"{named(operation)} has failed")
    for breakdown in breakdowns:
        revision.add(breakdown)
    revision.drop_spoiled()
    document = draft.problem.document()
    for unit in document["units"]:
        for start, end in revision.closed[unit["name"]]:
            unit.setdefault("downtime", []).append({"start": from_millionths(start), "end": from_millionths(end)})
    document["orders"] += [order.document() for order in orders]
    document["reschedule"] = {
        "now": draft.now,
        "operations": [each.document() for each in draft.operations if each.key[:2] not in revision.lost],
        "pinned": [pin.document() for key, pin in revision.pinned.items() if key[:2] not in revision.lost],
    }
    try:
        problem = parse_problem(document)
    except BadInput as refusal:
        raise BadInput(_among_new_orders(fault, len(draft.problem.orders)) for fault in refusal.faults) from None
    assert isinstance(problem, RecipeProblem)
    return problem, revision.notes


def _faults(draft: Draft, breakdowns: Sequence[Breakdown]) -> Iterator[Fault]:
    units = [unit.name for unit in draft.problem.units]
    for position, breakdown in enumerate(breakdowns):
        if breakdown.unit not in units:
            yield Fault(("breakdowns", position, "unit"), unknown("unit", breakdown.unit, units))
        if millionths(breakdown.end) <= millionths(breakdown.start):
            yield Fault(("breakdowns", position), "must end after it starts")


def _among_new_orders(fault: Fault, planned: int) -> Fault:
    match fault.path:
        case ("orders", int(position), *rest):
            return Fault(("orders", position - planned, *rest), fault.message)
    return fault


class _Revision:
    """Times are in millionths."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._now = millionths(draft.now)
        self.pinned = {pin.key: pin for pin in draft.pinned}
        self.closed: dict[str, list[Window]] = defaultdict(list)
        self.lost: set[Batch] = set()
        self.notes: list[str] = []

    def add(self, breakdown: Breakdown) -> None:
        unit = breakdown.unit
        start = millionths(breakdown.start)
        end = millionths(breakdown.end)
        for placed in self._draft.layout.units.get(unit, ()):
            name = named(placed.operation)
            if placed.release <= start or placed.start >= end:
                continue
            if placed.start >= self._now:
                if self.pinned.pop(placed.operation.key, None):
                    self.notes.append(f"{name} is no longer pinned, as {unit} is down then.")
            elif breakdown.interrupted == "finish":
                start = placed.release
                self.notes.append(f"{name} runs on, and leaves {unit} by {self._at(start)}, before the unit goes down.")
            else:
                self.lose(placed, f"The breakdown of {unit} interrupts {name}")
        if start < end:
            self.closed[unit].append((start, end))

    def drop_spoiled(self) -> None:
        """Find the begun batches whose material cannot wait for a repair, even with the plant to themselves."""
        calendar = self._draft.layout.calendar
        downtime = {u.name: sorted(calendar.downtime(u) + self.closed[u.name]) for u in self._draft.problem.units}
        for placed in self._draft.layout.placed.values():
            begun = placed.start < self._now and not placed.task.feeds
            if begun and (stuck := self._stuck_after(placed, placed.end, placed.end, downtime)):
                self.lose(placed, f"{named(stuck.operation)} has no unit in time for material that cannot wait")

    def _stuck_after(self, placed: Placed, early: int, late: float, downtime: dict[str, list[Window]]) -> Placed | None:
        """A later task that no unit can take in time, if this one ends between `early` and `late`."""
        wait = 0 if placed.storage == "ZW" else placed.task.max_wait
        if wait is None:
            return None
        for taker in (link.taker for link in placed.outputs if link.taker.start >= self._now):
            last = late + millionths(wait)
            lengths = {unit: millionths(time) for unit, time in taker.task.units.items()}
            starts = {unit: _first_fit(downtime[unit], max(early, self._now), lengths[unit]) for unit in lengths}
            if not (open_units := [unit for unit, start in starts.items() if start <= last]):
                return taker
            filling = inf if taker.task.feeds else max(link.supplier.transfer for link in taker.inputs)
            soonest = min(starts[unit] + lengths[unit] for unit in open_units)
            latest = last + filling + max(lengths[unit] for unit in open_units)
            if stuck := self._stuck_after(taker, soonest, latest, downtime):
                return stuck
        return None

    def lose(self, placed: Placed, why: str) -> None:
        if (batch := placed.operation.key[:2]) not in self.lost:
            self.lost.add(batch)
            self.notes.append(f"{why}, so {batch[0]} #{batch[1]} is made again from its first task.")

    def _at(self, time: int) -> str:
        return moment(self._draft.problem, from_millionths(time))


def _first_fit(windows: list[Window], start: int, length: int) -> int:
    for closes, opens in windows:
        if closes >= start + length:
            break
        start = max(start, opens)
    return start
