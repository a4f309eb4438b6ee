"""The continuous-time model: each unit has a row of slots, and each slot has a start, an end and a size as columns.

A slot holds a batch that is kept, or is open to any task of its unit. With only kept batches the model is an LP for
their sizes and times. With an open slot for every batch that could fit, it is the problem itself, but for holding
costs: those multiply a size by a time, and open slots bound them from below.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from batchwright.model.instance.network import Network, SizedBatch
from batchwright.model.ticks import MILLION
from batchwright.solvers.mix.network.pegging import Event, Moment, Pegging
from batchwright.solvers.mix.network.reach import Reach
from batchwright.solvers.mix.network.record import Draft
from batchwright.solvers.mix.network.rules import changeover, given_at, lines
from batchwright.solvers.mix.network.steps import slot_counts
from batchwright.solvers.mix.network.totals import Load, limit_units
from batchwright.solvers.mix.program import Program


class Opening(NamedTuple):
    """So many open slots on a unit between two times. They follow the kept batches that start before `place`."""

    unit: int
    slots: int
    place: int
    begin: int
    end: int


class Slot(NamedTuple):
    """`loads` has the columns of each task that it may hold: whether it does, and the size."""

    start: Moment
    end: Moment
    loads: list[Load]
    kept: SizedBatch | None


class Slots(Program):
    """`kept` maps each batch to how far it may move. One that may not move at all keeps its size too.

    `freed` are the other batches of the schedule at hand, whose places the open slots take.
    """

    def __init__(
        self,
        network: Network,
        reaches: Sequence[Reach],
        kept: dict[SizedBatch, int],
        openings: Sequence[Opening] = (),
        freed: Sequence[SizedBatch] = (),
    ) -> None:
        super().__init__()
        self.offset = network.idle_cost
        self._network = network
        self._reaches = reaches
        self._slots: list[Slot] = []
        opening_on = {opening.unit: opening for opening in openings}
        for unit, line in enumerate(lines(network, kept)):
            self._add_unit(unit, line, kept, opening_on.get(unit))
        if openings:
            self._add_counts(whole_horizon=not kept)
        self._add_stocks(freed)

    def drafts(self, values: Sequence[float]) -> list[Draft]:
        """The batches of a solution."""
        return [
            Draft(values[slot.start.column] * MILLION, load.task, values[load.size])
            for slot in self._slots
            for load in slot.loads
            if slot.start.column is not None and values[load.batches] > 0.5
        ]

    def _add_unit(
        self, unit: int, line: list[SizedBatch], kept: dict[SizedBatch, int], opening: Opening | None
    ) -> None:
        place = sum(batch.start < opening.place for batch in line) if opening else len(line)
        before = [self._kept_slot(batch, rank, kept[batch]) for rank, batch in enumerate(line[:place])]
        free = list(self._open_slots(opening, place)) if opening else []
        after = [
            self._kept_slot(batch, rank, kept[batch]) for rank, batch in enumerate(line[place:], place + len(free))
        ]
        self._slots += [*before, *free, *after]
        for row in [before, free, after] if free else [before + after]:
            for first, second in pairwise(row):
                self._follow(first, second)
        if not free:
            return
        for first, second in pairwise(free):
            self.row([*_used(second, 1), *_used(first, -1)], upper=0)
        if before:
            self._follow(before[-1], free[0], only_if=free[0])
        if after:
            for slot, following in zip(free, [*free[1:], None], strict=True):
                self._follow(slot, after[0], only_if=slot, unless=following)
        if before and after:
            self._follow(before[-1], after[0], unless=free[0])

    def _moment(self, unit: int, rank: int, earliest: int, latest: int, *, opens: bool) -> Moment:
        column = self.column(earliest / MILLION, latest / MILLION)
        return Moment(column, 0, earliest, latest, unit, rank, opens)

    def _kept_slot(self, batch: SizedBatch, rank: int, radius: int) -> Slot:
        """Holding costs are taken to first order about where it is now."""
        task = self._network.tasks[batch.task]
        horizon = self._network.horizon
        start = self._moment(
            task.unit, rank, max(0, batch.start - radius), min(horizon, batch.start + radius), opens=True
        )
        end = self._moment(task.unit, rank, max(0, batch.end - radius), min(horizon, batch.end + radius), opens=False)
        sizes = (task.smallest, task.largest) if radius else (batch.size, batch.size)
        size = self.column(*sizes, task.tariff.rate(batch.start, batch.end))
        for moment, time, slope in ((start, batch.start, task.tariff.per_start), (end, batch.end, task.tariff.per_end)):
            self.costs[_column(moment)] += slope * batch.size * MILLION
            self.offset -= slope * batch.size * time
        slot = Slot(start, end, [Load(batch.task, self.column(1, 1, task.tariff.fixed), size)], batch)
        if radius:
            self._add_duration(slot)
        return slot

    def _open_slots(self, opening: Opening, first_rank: int) -> Iterator[Slot]:
        network = self._network
        spans = {}
        for task in network.units[opening.unit]:
            reach = self._reaches[task]
            begin = max(opening.begin, reach.earliest)
            end = min(opening.end, reach.latest)
            if reach.most and end - begin >= network.tasks[task].shortest:
                spans[task] = (begin, end)
        if not spans:
            return
        shortest = min(network.tasks[task].shortest for task in spans)
        begin = min(begin for begin, _ in spans.values())
        end = max(end for _, end in spans.values())
        for number in range(min(opening.slots, (end - begin) // shortest)):
            earliest = begin + number * shortest
            slot = Slot(
                self._moment(opening.unit, first_rank + number, earliest, end, opens=True),
                self._moment(opening.unit, first_rank + number, earliest + shortest, end, opens=False),
                [],
                None,
            )
            for task, (_, latest) in spans.items():
                if earliest + network.tasks[task].shortest <= latest:
                    slot.loads.append(self._open_load(slot, task))
            self.row(_used(slot, 1), upper=1)
            self._add_duration(slot)
            waits = [(load.batches, -max(0, spans[load.task][0] - earliest) / MILLION) for load in slot.loads]
            self.row([(_column(slot.start), 1), *waits], lower=earliest / MILLION)
            yield slot

    def _open_load(self, slot: Slot, index: int) -> Load:
        task = self._network.tasks[index]
        largest = self._reaches[index].largest
        tariff = task.tariff
        slope = tariff.per_start + tariff.per_end
        cheapest = slot.start.earliest if slope > 0 else slot.start.latest
        # A longer batch gives its outputs later. That saving is concave in the size, so its chord lies below it.
        curvature = tariff.per_end * task.growth
        rate = tariff.rate(cheapest, cheapest + task.duration) + curvature * (task.smallest + largest)
        made = self.column(0, 1, tariff.fixed - curvature * task.smallest * largest, whole=True)
        size = self.column(0, largest, rate)
        self.row([(size, 1), (made, -largest)], upper=0)
        if task.smallest:
            self.row([(size, 1), (made, -task.smallest)], lower=0)
        if slope:
            # McCormick's envelope of the size times the distance from the cheapest start. It is exact at full size.
            sign = 1 if slope > 0 else -1
            width = (slot.start.latest - slot.start.earliest) / MILLION
            product = self.column(0, inf, abs(slope) * MILLION)
            terms = [(product, 1), (size, -width), (_column(slot.start), -sign * largest)]
            self.row(terms, lower=-largest * (width + sign * cheapest / MILLION))
        return Load(index, made, size)

    def _add_duration(self, slot: Slot) -> None:
        terms = [(_column(slot.end), -1.0), (_column(slot.start), 1.0)]
        for load in slot.loads:
            task = self._network.tasks[load.task]
            terms += [(load.batches, task.duration / MILLION), (load.size, task.growth / MILLION)]
        self.row(terms, 0, 0)

    def _follow(self, first: Slot, second: Slot, only_if: Slot | None = None, unless: Slot | None = None) -> None:
        """The second starts after the first and its changeover. With `unless` in use, they are not neighbours."""
        gaps = {
            load.batches: [changeover(self._network, load.task, other.task) / MILLION for other in second.loads]
            for load in first.loads
        }
        longest = max((gap for row in gaps.values() for gap in row), default=0)
        apart = [(_column(second.start), 1.0), (_column(first.end), -1.0)]
        lower = 0.0
        if only_if:
            leeway = max(0, first.end.latest - second.start.earliest) / MILLION + longest
            apart += _used(only_if, -leeway)
            lower = -leeway
        self.row(apart, lower)
        for made, row in gaps.items():
            if most := max(row, default=0):
                waits = [(other.batches, -gap) for other, gap in zip(second.loads, row, strict=True)]
                self.row([*apart, *waits, (made, -most), *(_used(unless, most) if unless else ())], lower - most)

    def _add_counts(self, *, whole_horizon: bool) -> None:
        network = self._network
        loads: list[list[Load]] = [[] for _ in network.tasks]
        for slot in self._slots:
            for load in slot.loads:
                loads[load.task].append(load)
        totals = []
        for index, (task, listed) in enumerate(zip(network.tasks, loads, strict=True)):
            totals.append(total := Load(index, self.column(0, task.most), self.column(0, inf)))
            self.row([(total.batches, -1), *((load.batches, 1) for load in listed)], 0, 0)
            self.row([(total.size, -1), *((load.size, 1) for load in listed)], 0, 0)
            self.row([(total.batches, 1)], task.fewest)
        if whole_horizon:
            limit_units(self, network, self._reaches, totals)

    def _add_stocks(self, freed: Sequence[SizedBatch]) -> None:
        network = self._network
        rises: list[list[Event]] = [[] for _ in network.states]
        falls: list[list[Event]] = [[] for _ in network.states]
        for slot in self._slots:
            for (state, rising, _), event in self._events(slot).items():
                (rises if rising else falls)[state].append(event)
        changes: list[list[tuple[int, float]]] = [[] for _ in network.states]
        for batch in freed:
            for state, amount in network.tasks[batch.task].inputs.items():
                changes[state].append((batch.start, -amount * batch.size))
            for output in network.tasks[batch.task].outputs:
                changes[output.state].append((given_at(batch, output), output.amount * batch.size))
        pegging = Pegging(self)
        for stock, up, down, extra in zip(network.states, rises, falls, changes, strict=True):
            terms = [term for event in up for term in event.terms]
            terms += [(column, -amount) for event in down for column, amount in event.terms]
            given = sum(stock.given.values())
            self.row(terms, stock.least_final - given, stock.most_final - given)
            for time, change in stock.given.items():
                if change:
                    (up if change > 0 else down).append(_fixed_event(time, abs(change)))
            if down:
                pegging.cover(up, down, extra)
            if stock.capacity < inf:
                pegging.cover([_fixed_event(0, stock.capacity), *down], up, [(time, -change) for time, change in extra])
        pegging.chain_orders()

    def _events(self, slot: Slot) -> dict[tuple[int, bool, int | None], Event]:
        """By state, by whether the stock rises, and by the time after the start, which is None at the end."""
        events: dict[tuple[int, bool, int | None], Event] = {}
        for load in slot.loads:
            task = self._network.tasks[load.task]
            flows: list[tuple[int, bool, int | None, float]] = [(s, False, 0, a) for s, a in task.inputs.items()]
            flows += [(state, True, ready, amount) for state, amount, ready in task.outputs]
            for state, rising, delay, amount in flows:
                event = events.setdefault((state, rising, delay), Event(_after(slot, delay), [], 0))
                event.terms.append((load.size, amount))
                event.most = max(event.most, amount * self.upper[load.size])
                if slot.kept:
                    event.known = (slot.kept.end if delay is None else slot.kept.start + delay, amount * slot.kept.size)
        return events


def every_slot(network: Network, reaches: Sequence[Reach]) -> list[Opening]:
    """As many open slots on each unit as it could ever run batches."""
    return [Opening(unit, slots, 0, 0, network.horizon) for unit, slots in enumerate(slot_counts(network, reaches))]


def _after(slot: Slot, delay: int | None) -> Moment:
    if delay is None:
        return slot.end
    start = slot.start
    return start._replace(delay=delay, earliest=start.earliest + delay, latest=start.latest + delay, opens=not delay)


def _fixed_event(time: int, amount: float) -> Event:
    return Event(Moment(None, time, time, time), [], amount, (time, amount))


def _column(moment: Moment) -> int:
    assert moment.column is not None
    return moment.column


def _used(slot: Slot, weight: float) -> list[tuple[int, float]]:
    return [(load.batches, weight) for load in slot.loads]
