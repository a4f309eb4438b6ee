"""Conflicts that show without a solver. Each rests on lower bounds that hold in any schedule of the whole problem."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple

from batchwright.model.calendars import Calendar
from batchwright.model.faults import quoted
from batchwright.model.instance import Instance, Lot
from batchwright.model.result import Cause
from batchwright.model.rules import Rule
from batchwright.planning.conflict.demands import Demand, Demands, Kind, calendar_demands, kept_demands, unit_with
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
    return next(chain(plain.long_tasks(), plain.kept_clashes(), plain.late_batches(), plain.overloaded_units()), None)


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
        for product, lot in {lot.product: lot for lot in reversed(instance.lots)}.items():
            for task in (instance.tasks[index] for index in instance.recipes[product]):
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

    def kept_clashes(self) -> Iterator[Conflict]:
        """A started or pinned operation that meets downtime, its order's dates, or another such operation."""
        instance = self._instance
        table = self._instance.operations
        pins = kept_demands(self._instance)
        spans = sorted(
            (kept.unit, kept.start, kept.start + self._occupation(int(table.task[index]), kept.unit), index)
            for index, kept in instance.kept.items()
        )

        def clash(index: int, others: Iterable[Demand], why: str) -> Conflict:
            demands = frozenset([pins[index], Demand(Kind.ORDER, lot_of(index).order), *others])
            message = f"{self._words.operation(instance.earlier[index])} {why}"
            return Conflict(demands, cause(("reschedule", "operations", pins[index].owner), message))

        def lot_of(index: int) -> Lot:
            return instance.lots[int(table.lot[table.batch[index]])]

        for unit, start, end, index in spans:
            lot = lot_of(index)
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
                others = [pins[other], Demand(Kind.ORDER, lot_of(other).order)]
                yield clash(index, others, f"needs its unit until {self._words.tick(end)}")

    def late_batches(self) -> Iterator[Conflict]:
        """A batch that misses its deadline with the plant to itself."""
        instance = self._instance
        heads = cache(self._relaxation.heads)
        for lot, waiting in self._waiting.items():
            release = max(lot.release, instance.now if waiting else 0)
            if lot.deadline is not None and (finish := heads(lot.product, release)[1]) > lot.deadline:
                units = {unit for task in instance.recipes[lot.product] for unit in instance.tasks[task].times}
                demands = [*self._dated(lot, release), *self._closures(units, release, lot.deadline)]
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
