"""What happens in each unit and tank, as the person who works there needs to know it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import Literal

from batchwright.charts.bars import GanttBar
from batchwright.charts.gantt import stated_downtime
from batchwright.handouts.excerpt import Excerpt, state_in_words
from batchwright.model.batch_names import BatchId
from batchwright.model.calendars import Calendar
from batchwright.model.mix import MixProblem
from batchwright.model.operations import MixOperation, Operation, OperationKey
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import from_millionths, shown

DutyKind = Literal["work", "wash", "down"]
_BEGUN = ("Done", "Running")
# Downtime may be stated to last for ever, which no date can hold.
_FURTHEST_AHEAD = 100


@dataclass(frozen=True, slots=True)
class Duty:
    """One row of a vessel's list. The vessel is `free` once it is empty again.

    A wash and a stretch of downtime have only their times, their `task` and a `note`.
    """

    kind: DutyKind
    start: float
    end: float | None
    task: str
    free: float | None = None
    state: str = ""
    batch: str = ""
    product: str = ""
    quantity: float | None = None
    measure: str = ""
    attributes: Mapping[str, str] = field(default_factory=dict)
    source: str = ""
    destination: str = ""
    note: str = ""


class Duties:
    """Works out the rows from the excerpt's chart. Operations are given by their position in it."""

    def __init__(self, excerpt: Excerpt) -> None:
        self._excerpt = excerpt
        self._gantt = excerpt.gantt
        self._takers: dict[int, list[int]] = defaultdict(list)
        for position, operation in enumerate(self._gantt.operations):
            for supplier in operation.suppliers:
                self._takers[supplier].append(position)
        self._breaches: dict[tuple[OperationKey, str], list[str]] = defaultdict(list)
        for breach in excerpt.result.breaches or ():
            self._breaches[breach.key, breach.vessel].append(sentence(breach.message))

    def by_vessel(self) -> dict[str, list[Duty]]:
        """For each vessel that was asked for, its duties within the excerpt, in order."""
        excerpt = self._excerpt
        listed: dict[str, list[Duty]] = {self._gantt.rows[row].name: [] for row in excerpt.rows}
        for position, operation in enumerate(excerpt.charted):
            if operation.unit in listed and self._is_inside(operation.start, self._gantt.operations[position].release):
                listed[operation.unit].append(self.work(position))
            stay = operation.tank if isinstance(operation, Operation) else None
            if stay and stay.name in listed and self._is_inside(stay.start, stay.release):
                listed[stay.name].append(self._stay(position))
        for bar in self._gantt.bars:
            vessel = self._gantt.rows[bar.row].name
            if bar.kind == "changeover" and vessel in listed and (wash := self._wash(bar, vessel)):
                listed[vessel].append(wash)
        for vessel, duty in (*self._downtime(), *self._finished()):
            if vessel in listed:
                listed[vessel].append(duty)
        return {vessel: sorted(duties, key=lambda duty: duty.start) for vessel, duties in listed.items()}

    def day_of(self, time: float) -> date | None:
        """The day under which a duty that starts then is listed. What began earlier comes under the first."""
        when = self._excerpt.when(max(time, self._excerpt.start))
        return when.date() if isinstance(when, datetime) else None

    def work(self, position: int) -> Duty:
        """An operation in its unit."""
        excerpt = self._excerpt
        problem = excerpt.problem
        operation = excerpt.charted[position]
        described = self._gantt.operations[position]
        if isinstance(operation, MixOperation):
            assert isinstance(problem, MixProblem)
            return _mix_batch(problem, operation, described.name)
        assert isinstance(problem, RecipeProblem)
        recipe = problem.recipe_of(operation.product, operation.batch)
        day = self.day_of(operation.start)
        return Duty(
            "work",
            operation.start,
            operation.end,
            operation.task,
            free=operation.release,
            state=excerpt.state_of(described),
            batch=described.name,
            product=excerpt.names.of(operation.product, operation.batch).product,
            quantity=recipe.batch_size,
            measure=recipe.unit_of_measure or "",
            attributes=excerpt.names.order_of(operation.product, operation.batch).attributes or {},
            source=self._source(position, day),
            destination=self._destination(position, day),
            note=" ".join(self._breaches.get((operation.key, operation.unit), ())),
        )

    def _stay(self, position: int) -> Duty:
        operation = self._operation(position)
        stay = operation.tank
        assert stay is not None
        work = self.work(position)
        state = work.state
        if state in _BEGUN:
            # The output may still be in its unit, so the stay is known to be over only once it has been taken.
            state = "Done" * all(self._state(taker) in _BEGUN for taker in self._takers[position])
        return replace(
            work,
            start=stay.start,
            end=stay.release,
            free=stay.release,
            task=f"Hold after {operation.task}",
            state=state,
            source=operation.unit,
            destination=self._onward(position, self.day_of(stay.start)),
            note=" ".join(self._breaches.get((operation.key, stay.name), ())),
        )

    def _wash(self, bar: GanttBar, vessel: str) -> Duty | None:
        """No one reports a wash. So it is listed with the work that needs it, and is done only once that has begun."""
        assert bar.following is not None
        following = self._excerpt.charted[bar.following]
        stay = following.tank if isinstance(following, Operation) and following.unit != vessel else None
        needed = stay.start if stay else following.start
        if not (self._is_inside(bar.start, bar.end) or self._excerpt.start <= needed < self._excerpt.end):
            return None
        name = self._gantt.operations[bar.following].name
        is_done = self._state(bar.following) in (("Done",) if stay else _BEGUN)
        note = f"Change over from {bar.previous} to {bar.note}"
        if not is_done:
            note += f", before {name} at {self._excerpt.moment(needed, self.day_of(bar.start))}"
        return Duty("wash", bar.start, bar.end, "Wash", state="Done" * is_done, note=note)

    def _downtime(self) -> Iterator[tuple[str, Duty]]:
        excerpt = self._excerpt
        if not isinstance(excerpt.problem, RecipeProblem):
            return
        calendar = Calendar(excerpt.problem)
        for unit in excerpt.problem.units:
            for window in stated_downtime(calendar, unit):
                start, end = map(from_millionths, window)
                if self._is_inside(start, end):
                    until = end if end <= _FURTHEST_AHEAD * max(self._gantt.end, 1) else None
                    yield (
                        unit.name,
                        Duty("down", start, until, "Unit down", note="Breakdown or maintenance: do not use it"),
                    )

    def _finished(self) -> Iterator[tuple[str, Duty]]:
        """Work that has left the schedule, as far as it lies on the days that are listed."""
        excerpt = self._excerpt
        since = excerpt.start
        if excerpt.calendar and (day := self.day_of(since)):
            since = from_millionths(excerpt.calendar.wall_clock(day, timedelta()))
        for each in excerpt.edition.finished:
            if each.release > since and each.start < excerpt.end:
                told = Duty("work", each.start, each.end, each.task, each.release, state_in_words(each.state))
                name = str(BatchId(each.order, each.product, each.batch))
                yield each.unit, replace(told, batch=name, product=each.product, attributes=each.attributes or {})

    def _source(self, position: int, day: date | None) -> str:
        taker = self._operation(position)
        suppliers = [self._operation(supplier) for supplier in self._gantt.operations[position].suppliers]
        places = []
        for supplier in sorted(suppliers, key=lambda supplier: _fed_at(supplier, taker)):
            if supplier.tank:
                place = supplier.tank.name
            elif _is_stored(supplier, taker):
                place = f"storage (made in {supplier.unit})"
            else:
                place = "this unit" if supplier.unit == taker.unit else supplier.unit
            if len(suppliers) > 1 or taker.feeds:
                place = f"{supplier.task} from {place} at {self._excerpt.moment(_fed_at(supplier, taker), day)}"
            places.append(place)
        return "; ".join(places) or "raw materials"

    def _destination(self, position: int, day: date | None) -> str:
        if stay := self._operation(position).tank:
            takers = ", ".join(self._operation(taker).unit for taker in self._takers[position])
            return f"{stay.name} at {self._excerpt.moment(stay.start, day)}, then {takers}"
        return self._onward(position, day)

    def _onward(self, position: int, day: date | None) -> str:
        supplier = self._operation(position)
        places = []
        for taker in map(self._operation, self._takers[position]):
            place = f"{taker.unit} at {self._excerpt.moment(_fed_at(supplier, taker), day)}"
            if _is_stored(supplier, taker):
                place = f"storage, then {place}"
            elif taker.unit == supplier.unit and not supplier.tank:
                place = f"stays for {taker.task}"
            places.append(place)
        return "; ".join(places) or "finished product"

    def _operation(self, position: int) -> Operation:
        operation = self._excerpt.charted[position]
        assert isinstance(operation, Operation)
        return operation

    def _state(self, position: int) -> str:
        return self._excerpt.state_of(self._gantt.operations[position])

    def _is_inside(self, start: float, end: float) -> bool:
        return start < self._excerpt.end and (end > self._excerpt.start or start >= self._excerpt.start)


def sentence(text: str) -> str:
    """A message with its full stop. Its first letter stays as it is, since that may be a name's."""
    return text if text.endswith((".", "?", "!")) else f"{text}."


def _fed_at(supplier: Operation, taker: Operation) -> float:
    return next((feed.start for feed in taker.feeds or () if feed.task == supplier.task), taker.start)


def _is_stored(supplier: Operation, taker: Operation) -> bool:
    """Whether the output waits outside the plant's vessels."""
    return not supplier.tank and supplier.release < _fed_at(supplier, taker)


def _mix_batch(problem: MixProblem, batch: MixOperation, name: str) -> Duty:
    process = next(process for process in problem.processes if process.name == batch.process)
    size = 1 if batch.size is None else batch.size

    def amounts(materials: Mapping[str, float]) -> str:
        return "; ".join(f"{material}: {shown(round(amount * size, 3))}" for material, amount in materials.items())

    quantity = None if batch.size is None else round(batch.size, 6)
    taken = amounts(process.consumes)
    given = amounts(process.produces)
    return Duty(
        "work", batch.start, batch.end, batch.process, batch=name, quantity=quantity, source=taken, destination=given
    )
