"""Conflicts that show without a solver. Each rests on lower bounds that hold in any schedule of the whole problem."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import chain, pairwise
from typing import NamedTuple

from batchwright.model.calendars import Calendar
from batchwright.model.faults import quoted
from batchwright.model.instance import Instance, Lot
from batchwright.model.result import Cause
from batchwright.model.rules import Rule
from batchwright.planning.conflict.demands import Demand, Demands, Kind, calendar_demands, listed_positions, unit_with
from batchwright.planning.conflict.overloads import overloads
from batchwright.planning.conflict.wording import Words, cause, listing
from batchwright.timing.relaxation import Relaxation


class Conflict(NamedTuple):
    demands: Demands
    remark: Cause


def plain_conflict(instance: Instance) -> Conflict | None:
    if instance.rules.isdisjoint({Rule.DEADLINES, Rule.DOWNTIME, Rule.RESCHEDULING}):
        return None
    plain = _Plain(instance)
    return next(
        chain(
            plain.long_tasks(),
            plain.unfed_operations(),
            plain.kept_clashes(),
            plain.late_batches(),
            plain.overloaded_units(),
        ),
        None,
    )


class _Plain:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._problem = instance.problem
        self._relaxation = Relaxation(instance)
        self._words = Words(instance)
        self._calendar = Calendar(instance.problem)
        begun = {int(instance.operations.batch[operation]) for operation in instance.kept}
        counts = Counter(int(instance.operations.lot[batch]) for batch in begun)
        # By lot, the batches of which nothing is kept.
        self._waiting = {lot: lot.batches - counts[index] for index, lot in enumerate(instance.lots)}

    def long_tasks(self) -> Iterator[Conflict]:
        """A task that is longer than every shift of its units."""
        instance = self._instance
        longest_shift = cache(self._longest_shift)
        for recipe, lot in {lot.recipe: lot for lot in reversed(instance.lots)}.items():
            product = lot.product
            for task in (instance.tasks[index] for index in instance.recipes[recipe] if recipe == product):
                needs = {unit: self._occupation(task.index, unit) for unit in task.times}
                if all(self._problem.units[unit].shifts and need > longest_shift(unit) for unit, need in needs.items()):
                    unit = min(needs, key=lambda unit: needs[unit] - longest_shift(unit))
                    message = (
                        f"task {quoted(task.name)} of {quoted(instance.products[product])} fits into no shift: on "
                        f"{quoted(instance.units[unit])} it needs {self._words.span(needs[unit])} without a break, "
                        f"and the longest shift has {self._words.span(longest_shift(unit))}"
                    )
                    demands = [Demand(Kind.ORDER, lot.order), *(Demand(Kind.SHIFTS, unit) for unit in needs)]
                    yield Conflict(frozenset(demands), cause(("products", product), message))

    def unfed_operations(self) -> Iterator[Conflict]:
        """An operation that has begun, though a task that must feed it first has not."""
        instance = self._instance
        for index in instance.begun:
            waits_for = [] if instance.task_of(index).feeds else instance.suppliers_of(index)
            for supplier in waits_for[:1]:
                name = quoted(instance.task_of(supplier).name)
                yield self._clash(index, [], f"has begun, but {name}, which feeds it, is not listed as having ended")

    def kept_clashes(self) -> Iterator[Conflict]:
        """A started or pinned operation that meets downtime, its order's dates, or another such operation."""
        instance = self._instance
        table = self._instance.operations
        spans = sorted(
            (kept.unit, kept.start, kept.start + self._occupation(int(table.task[index]), kept.unit), index)
            for index, kept in instance.kept.items()
        )

        clash = self._clash
        for unit, start, end, index in spans:
            lot = self._lot_of(index)
            windows = instance.downtime[unit]
            task = int(table.task[index])
            finish = end + self._relaxation.stays[task][unit].tail + self._relaxation.stays[task][unit].gap
            coming = bisect_right(windows, start, key=lambda window: window[1])
            if coming < len(windows) and windows[coming][0] < end:
                yield clash(index, self._closures([unit], start, end), f"needs its unit until {self._words.tick(end)}")
            if start < lot.release:
                yield clash(index, [Demand(Kind.RELEASE, lot.order)], "starts before its order's release")
            if lot.deadline is not None and finish > lot.deadline:
                why = f"keeps its batch from finishing before {self._words.tick(finish)}"
                yield clash(index, [Demand(Kind.DEADLINE, lot.order)], why)
        for (unit, _, end, index), (same, start, _, other) in pairwise(spans):
            if unit == same and start < end:
                others = self._keeping(other)
                yield clash(index, others, f"needs its unit until {self._words.tick(end)}")

    def _clash(self, index: int, others: Iterable[Demand], why: str) -> Conflict:
        message = f"{self._words.operation(self._instance.earlier[index])} {why}"
        place = ("reschedule", "operations", self._positions[index])
        return Conflict(frozenset([*self._keeping(index), *others]), cause(place, message))

    def _keeping(self, index: int) -> list[Demand]:
        """The demands that hold a started or pinned operation where it is."""
        fixed = Demand(Kind.NOW) if index in self._instance.begun else Demand(Kind.KEPT, self._positions[index])
        return [fixed, Demand(Kind.ORDER, self._lot_of(index).order)]

    def _lot_of(self, index: int) -> Lot:
        table = self._instance.operations
        return self._instance.lots[int(table.lot[table.batch[index]])]

    @cached_property
    def _positions(self) -> dict[int, int]:
        return listed_positions(self._instance)

    def late_batches(self) -> Iterator[Conflict]:
        """A batch that misses its deadline with the plant to itself."""
        instance = self._instance
        heads = cache(self._relaxation.heads)
        for lot, waiting in self._waiting.items():
            release = max(lot.release, instance.now if waiting else 0)
            if lot.deadline is not None and (finish := heads(lot.recipe, release)[1]) > lot.deadline:
                units = {unit for task in instance.recipes[lot.recipe] for unit in instance.tasks[task].times}
                demands = [Demand(Kind.NOW)] * (lot.recipe != lot.product)
                demands += [*self._dated(lot, release), *self._closures(units, release, lot.deadline)]
                when = f"before {self._words.tick(finish)}" if finish <= instance.horizon else "within the calendar"
                message = f"even alone in the plant, a batch of {quoted(instance.products[lot.product])} cannot finish"
                yield Conflict(frozenset(demands), cause(("products", lot.product), f"{message} {when}"))

    def overloaded_units(self) -> Iterator[Conflict]:
        instance = self._instance
        words = self._words
        for overload in overloads(self._relaxation, self._waiting):
            demands = [demand for lot in overload.lots for demand in self._dated(lot, max(lot.release, instance.now))]
            demands += self._closures(overload.units, overload.start, overload.end)
            demands += [Demand(Kind.CHANGEOVERS)] * overload.with_changeovers
            message = (
                f"between {words.tick(overload.start)} and {words.tick(overload.end)} this takes "
                f"{words.span(overload.work)} on {listing([quoted(instance.units[unit]) for unit in overload.units])}, "
                f"where there is time for {words.span(overload.time)}"
            )
            yield Conflict(frozenset(demands), cause(("units", overload.units[0]), message))

    def _occupation(self, task: int, unit: int) -> int:
        stay = self._relaxation.stays[task][unit]
        return stay.work - stay.gap

    def _longest_shift(self, unit: int) -> int:
        windows = self._calendar.downtime(unit_with(self._problem, unit, frozenset([Demand(Kind.SHIFTS, unit)])))
        open_for = (start - end for (_, end), (start, _) in pairwise([(0, 0), *windows]))
        return max(open_for) // self._instance.clock.step

    def _dated(self, lot: Lot, release: int) -> list[Demand]:
        start = [Demand(Kind.RELEASE, lot.order) if release == lot.release else Demand(Kind.NOW)] if release else []
        return [Demand(Kind.ORDER, lot.order), Demand(Kind.DEADLINE, lot.order), *start]

    def _closures(self, units: Iterable[int], start: int, end: int) -> Iterator[Demand]:
        """The downtime, holidays and shifts that close one of these units between two times."""
        step = self._instance.clock.step
        for unit in units:
            for demand in calendar_demands(self._problem, unit):
                windows = self._calendar.downtime(unit_with(self._problem, unit, frozenset([demand])))
                if any(first < end * step and last > start * step for first, last in windows):
                    yield demand
