"""The problem that reschedules a draft around breakdowns and rush orders."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import Literal, NamedTuple

from batchwright.model.batch_names import BatchId
from batchwright.model.calendars import Window
from batchwright.model.checker.layout import Placed
from batchwright.model.execution.records import BatchRecord, Log
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.fields import Amount, Document, Name
from batchwright.model.operations import OperationId
from batchwright.model.recipes import Order, RecipeProblem
from batchwright.model.ticks import from_millionths, millionths
from batchwright.model.validation import parse_problem
from batchwright.planning.editing.draft import Draft
from batchwright.planning.editing.draft_log import log_with
from batchwright.planning.editing.wording import moment, named
from batchwright.planning.state import Assumptions, Options, PlantState, problem_from, state_at


class Breakdown(Document):
    """If it meets an operation that has begun, that batch is made again (`repeat`) or may leave first (`finish`)."""

    unit: Name
    start: Amount
    end: Amount
    interrupted: Literal["repeat", "finish"] = "repeat"


class Revised(NamedTuple):
    """The problem, a sentence for each thing that it assumes, the batches that it scraps now, and the state then."""

    problem: RecipeProblem
    notes: list[str]
    lost: list[BatchId]
    state: PlantState


class Known(NamedTuple):
    """A plant's log, the time from which to go on, and what to assume of work that the log does not tell of."""

    log: Log
    now: float
    assumptions: Assumptions


def revised(
    draft: Draft,
    breakdowns: Sequence[Breakdown],
    orders: Sequence[Order],
    failed: Sequence[OperationId] = (),
    *,
    options: Options | None = None,
    known: Known | None = None,
) -> Revised:
    """If the plant is `known`, its reports say what has begun. If not, the draft has gone as planned until its `now`.

    New orders go last and finished batches stay, so that every batch keeps its place in the problem.
    """
    if faults := list(_faults(draft, breakdowns)):
        raise BadInput(faults)
    log = log_with(draft, known.log if known else None)
    now = known.now if known else draft.now
    assumptions = known.assumptions if known else Assumptions()
    disruption = _Disruption(draft, state_at(draft.problem, log, now, assumptions))
    for position, operation in enumerate(failed):
        draft.require(operation, "failed", position)
        disruption.lose(draft.names.of(*operation.key[:2]), f"{named(operation, draft.names)} has failed")
    for breakdown in breakdowns:
        disruption.add(breakdown)
    disruption.drop_spoiled()
    problem = _disrupted(draft, disruption.closed, orders)
    state = state_at(problem, replace(log, batches=[disruption.struck(each) for each in log.batches]), now, assumptions)
    revision = problem_from(problem, state, replace(options or Options(), keep_finished=known is None))
    revised_problem = parse_problem(revision.problem)
    assert isinstance(revised_problem, RecipeProblem)
    return Revised(revised_problem, [*disruption.notes, *revision.notes], disruption.lost, state)


def _disrupted(draft: Draft, closed: dict[str, list[Window]], orders: Sequence[Order]) -> RecipeProblem:
    """The draft's problem with the breakdowns and the new orders."""
    document = draft.problem.model_copy(update={"reschedule": None}).document()
    for unit in document["units"]:
        for start, end in closed[unit["name"]]:
            unit.setdefault("downtime", []).append({"start": from_millionths(start), "end": from_millionths(end)})
    document["orders"] += [order.document() for order in orders]
    try:
        problem = parse_problem(document)
    except BadInput as refusal:
        raise BadInput(_among_new_orders(fault, len(draft.problem.orders)) for fault in refusal.faults) from None
    assert isinstance(problem, RecipeProblem)
    return problem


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


class _Disruption:
    """What breakdowns and failures do to the batches of a state. Times are in millionths."""

    def __init__(self, draft: Draft, state: PlantState) -> None:
        self._draft = draft
        self._state = state
        self._now = millionths(state.now)
        self._unpinned: set[tuple[BatchId, str]] = set()
        self.closed: dict[str, list[Window]] = defaultdict(list)
        self.lost: list[BatchId] = []
        self.notes: list[str] = []

    def add(self, breakdown: Breakdown) -> None:
        unit = breakdown.unit
        start = millionths(breakdown.start)
        end = millionths(breakdown.end)
        schedule = [*((batch.id, batch.operations) for batch in self._state.batches), *self._state.planned.items()]
        on_unit = [
            (each, batch, task) for batch, tasks in schedule for task, each in tasks.items() if each.unit == unit
        ]
        for operation, batch, task in sorted(on_unit, key=lambda entry: entry[0].start):
            name = f"{batch} ({task})"
            if millionths(operation.release) <= start or millionths(operation.start) >= end:
                continue
            if operation.pinned:
                self._unpinned.add((batch, task))
                self.notes.append(f"{name} is no longer pinned, as {unit} is down then.")
            elif operation.state != "planned" and breakdown.interrupted == "finish":
                start = millionths(operation.release)
                self.notes.append(f"{name} runs on, and leaves {unit} by {self._at(start)}, before the unit goes down.")
            elif operation.state != "planned":
                self.lose(batch, f"The breakdown of {unit} interrupts {name}")
        if start < end:
            self.closed[unit].append((start, end))

    def struck(self, record: BatchRecord) -> BatchRecord:
        """The record once this has happened."""
        if record.id in self.lost:
            return record.model_copy(update={"fate": "scrapped", "fate_at": None})
        unpinned = {task for batch, task in self._unpinned if batch == record.id}
        planned = {task: record.planned[task].model_copy(update={"pinned": None}) for task in unpinned}
        return record.model_copy(update={"planned": record.planned | planned}) if planned else record

    def drop_spoiled(self) -> None:
        """Find the begun batches whose material cannot wait for a repair, even with the plant to themselves."""
        calendar = self._draft.layout.calendar
        usual = {unit.name: calendar.downtime(unit) for unit in self._draft.problem.units}
        downtime = {name: sorted(windows + self.closed.get(name, [])) for name, windows in usual.items()}
        names = self._draft.names
        begun = {(batch.id, task) for batch in self._state.batches for task in batch.operations}
        for key, placed in self._draft.layout.placed.items():
            batch = names.of(*key[:2])
            # One that was stuck already is a breach, and no fault of the breakdown.
            is_at_risk = (batch, key[2]) in begun and not placed.task.feeds
            is_at_risk = is_at_risk and not self._stuck_after(placed, placed.end, placed.end, usual)
            if is_at_risk and (stuck := self._stuck_after(placed, placed.end, placed.end, downtime)):
                self.lose(batch, f"{named(stuck.operation, names)} has no unit in time for material that cannot wait")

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

    def lose(self, batch: BatchId, why: str) -> None:
        if batch not in self.lost:
            self.lost.append(batch)
            self.notes.append(f"{why}, so {batch} is lost.")

    def _at(self, time: int) -> str:
        return moment(self._draft.problem, from_millionths(time))


def _first_fit(windows: list[Window], start: int, length: int) -> int:
    for closes, opens in windows:
        if closes >= start + length:
            break
        start = max(start, opens)
    return start
