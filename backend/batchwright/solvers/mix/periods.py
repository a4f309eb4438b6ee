"""The mix problem with its horizon cut into periods, as a linear program.

Each stock and each unit has to keep its limits only on average over each period, and batches may be fractions. Every
schedule does so, which makes this a relaxation. An event between two breaks counts towards both, each by its nearness.
A batch's effect is thus linear in its start until one of its events crosses a break, so only those starts need a
column. With a break at every tick and whole batches, the program is the problem itself.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import ceil

import numpy as np

from batchwright.model.instance.mix import Batch, MixInstance, Stock
from batchwright.solvers.mix.program import Program
from batchwright.solvers.mix.rules import lines, moves, occupation
from batchwright.solvers.mix.sizes import dearest_batch, largest_batch, turnover

# What a batch adds to a level, and how long after its start: (process, delay, amount).
Effect = tuple[int, int, float]
# The largest cost that HiGHS sees.
_LARGEST_COST = 10**5


def even_breaks(instance: MixInstance, periods: int, begin: int = 0) -> list[int]:
    """Breaks for about this many periods, and at each shipment unless there are more of those."""
    dues = {time for stock in instance.stocks for time in stock.given if time > begin}
    even = range(begin, instance.horizon, max(1, ceil((instance.horizon - begin) / periods)))
    return sorted({*even, *(dues if len(dues) <= periods else ()), instance.horizon})


class Periods(Program):
    """`breaks` rise to the horizon. New batches start at the first break or later, beside those that are `kept`."""

    def __init__(self, instance: MixInstance, breaks: Sequence[int], kept: Sequence[Batch] = ()) -> None:
        super().__init__()
        self.instance, self.breaks = instance, breaks
        # A cost of the instance is this many times the program's.
        self.scale = max(1, dearest_batch(instance) / _LARGEST_COST)
        made = Counter(batch.process for batch in kept)
        # By process and then by start, in order: the column of the number of batches.
        self.batches = [self._batch_columns(process) for process in range(len(instance.processes))]
        self.totals = [
            self.column(max(0, a.fewest - made[p]), a.most - made[p]) for p, a in enumerate(instance.processes)
        ]
        for total, columns in zip(self.totals, self.batches, strict=True):
            self.row([(total, -1), *((column, 1) for column in columns.values())], 0, 0)
        for members, line in zip(instance.units, lines(instance, kept), strict=True):
            self._add_unit(members, line)
        # By stock: its balance at each break.
        self.balances = [self._add_stock(stock, kept) for stock in instance.stocks]

    def planned(self, values: Sequence[float], process: int) -> tuple[list[int], list[float]]:
        """In a solution: the starts of a process that have a column, and how many batches have begun by each."""
        columns = self.batches[process]
        return list(columns), np.cumsum([values[column] for column in columns.values()]).tolist()

    def _batch_columns(self, process: int) -> dict[int, int]:
        activity = self.instance.processes[process]
        first, last = self.breaks[0], self.instance.horizon - activity.duration
        delays = {0, activity.duration, occupation(self.instance, process)}
        starts = sorted({time - delay for time in self.breaks for delay in delays})
        most = min(activity.most, 1) if len(self.breaks) > self.instance.horizon - first else activity.most
        return {
            start: self.column(0, most, (activity.fixed + activity.slope * start) / self.scale)
            for start in starts
            if first <= start <= last and most
        }

    def _add_unit(self, members: list[int], line: list[Batch]) -> None:
        if not members:
            return
        lasts = {process: occupation(self.instance, process) for process in members}
        effects = [effect for p in members for effect in ((p, 0, 1.0), (p, lasts[p], -1.0))]
        given = [event for start, p in line for event in ((start, 1.0), (start + lasts[p], -1.0))]
        self._add_level(effects, given, 1, 1)

    def _add_stock(self, stock: Stock, kept: Sequence[Batch]) -> list[int]:
        size, processes = largest_batch(stock), self.instance.processes
        effects = [(p, 0, -amount / size) for p, amount in stock.draws.items()]
        effects += [(p, processes[p].duration, amount / size) for p, amount in stock.yields.items()]
        given = [(time, amount / size) for time, amount in moves(self.instance, stock, kept).items()]
        ever = turnover(self.instance, stock)
        capacity, final = (ever if limit is None else min(limit, ever) for limit in (stock.capacity, stock.final))
        return self._add_level(effects, given, capacity / size, final / size)

    def _add_level(
        self, effects: list[Effect], given: Iterable[tuple[int, float]], most: float, final: float
    ) -> list[int]:
        """A column for the mean level in each period, the last being the horizon's own instant; returns the rows."""
        levels = [self.column(0, most) for _ in self.breaks[1:]] + [self.column(0, final)]
        terms = [[(level, 1.0)] for level in levels]
        for period, level in enumerate(levels[:-1], 1):
            terms[period].append((level, -1))
        for process, delay, amount in effects:
            for start, column in self.batches[process].items():
                for period, share in self._shares(start + delay):
                    terms[period].append((column, -amount * share))
        sides = [0.0] * len(levels)
        for time, amount in given:
            for period, share in self._shares(time):
                sides[period] += amount * share
        return [self.row(row, side, side) for row, side in zip(terms, sides, strict=True)]

    def _shares(self, time: int) -> Iterator[tuple[int, float]]:
        period = max(0, bisect_right(self.breaks, time) - 1)
        if time <= self.breaks[period] or period == len(self.breaks) - 1:
            yield period, 1
        else:
            late = (time - self.breaks[period]) / (self.breaks[period + 1] - self.breaks[period])
            yield from ((period, 1 - late), (period + 1, late))
