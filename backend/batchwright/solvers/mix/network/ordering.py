"""The LP of sizes and times for a given order of events. It is small and quick to build, for a search to call often."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from highspy import HighsModelStatus

from batchwright.model.instance.network import Network, SizedBatch
from batchwright.model.ticks import MILLION
from batchwright.solvers.highs import new_highs
from batchwright.solvers.mix.network.rules import changeover, lines
from batchwright.solvers.mix.program import Program

_NO_UNIT = -1


class _Move(NamedTuple):
    """A change of a stock by `amount` times the size of a batch.

    It is sketched at `time`, and happens `delay` + `growth` × the size after the batch's start.
    """

    time: int
    batch: int
    amount: float
    delay: float
    growth: float


class Sketch(NamedTuple):
    """Batches whose times are only rounded, and which may be empty. The cost is in money.

    `overrun` is how much later the horizon and all shipments would have to be, in millionths.
    """

    batches: list[SizedBatch]
    cost: float
    overrun: int = 0


class Ordering:
    """The times of the batches that it is given need only say which events come first.

    If `elastic`, the horizon and the shipments may slip, and the LP makes that overrun least whatever it costs.
    """

    def __init__(self, network: Network, *, elastic: bool = False) -> None:
        self._network = network
        self._elastic = elastic
        self._highs = new_highs()
        self._highs.setOptionValue("presolve", "off")

    def best(self, batches: Sequence[SizedBatch], overrun: int, *, sparing: bool) -> Sketch | None:
        """Each draw waits for all earlier supplies, or if `sparing` only for as many as its present size needs."""
        network = self._network
        program = self._program(batches, overrun, sparing)
        program.loaded(self._highs).run()
        if self._highs.getModelStatus() != HighsModelStatus.kOptimal:
            return None
        values = self._highs.getSolution().col_value
        timed = []
        cost = network.idle_cost
        for batch, start, size in zip(batches, values[0:-2:2], values[1:-2:2], strict=True):
            task = network.tasks[batch.task]
            start *= MILLION
            end = start + task.lasts(size)
            timed.append(SizedBatch(round(start), batch.task, round(end), size))
            cost += task.tariff.fixed + size * task.tariff.rate(start, end)
        return Sketch(timed, cost, round(values[-2] * MILLION))

    def _program(self, batches: Sequence[SizedBatch], overrun: int, sparing: bool) -> Program:
        """Column 2n is the start of batch n, and the next is its size.

        The problem's own amounts belong to a last batch of size 1 on no unit, whose start is the overrun.
        """
        network = self._network
        program = Program()
        rises: list[list[_Move]] = [[] for _ in network.states]
        falls: list[list[_Move]] = [[] for _ in network.states]
        ends = []
        for number, batch in enumerate(batches):
            task = network.tasks[batch.task]
            tariff = task.tariff
            program.column(0, inf, (tariff.per_start + tariff.per_end) * batch.size * MILLION)
            rate = tariff.rate(batch.start, batch.end) + tariff.per_end * task.growth * batch.size
            program.column(task.smallest, task.largest, rate)
            ends.append(end := _Move(batch.end, number, 0, task.duration / MILLION, task.growth / MILLION))
            for state, amount in task.inputs.items():
                falls[state].append(_Move(batch.start, number, amount, 0, 0))
            for state, amount, ready in task.outputs:
                if ready is None:
                    rises[state].append(_Move(batch.end, number, amount, end.delay, end.growth))
                else:
                    rises[state].append(_Move(min(batch.end, batch.start + ready), number, amount, ready / MILLION, 0))
        own = len(batches)
        if self._elastic:
            program.costs = [0.0] * len(program.costs)
        program.column(0, inf if self._elastic else 0, 1)
        program.column(1, 1)

        def given(time: int, amount: float) -> _Move:
            return _Move(time + overrun if time else 0, own, amount, time / MILLION, 0)

        numbers = {batch: number for number, batch in enumerate(batches)}
        for line in lines(network, batches):
            for first, second in pairwise(line):
                gap = changeover(network, first.task, second.task) / MILLION
                _precede(program, ends[numbers[first]], _Move(0, numbers[second], 0, -gap, 0))
            if line:
                _precede(program, ends[numbers[line[-1]]], given(network.horizon, 0))
        units = [network.tasks[batch.task].unit for batch in batches] + [_NO_UNIT]
        sizes = [batch.size for batch in batches] + [1.0] if sparing else None
        for stock, up, down in zip(network.states, rises, falls, strict=True):
            for time, change in stock.given.items():
                if change:
                    (up if change > 0 else down).append(given(time, abs(change)))
            if stock.least_final or stock.most_final < stock.capacity:
                _limit_sum(program, up, down, stock.least_final, stock.most_final)
            _cover(program, up, down, units, sizes)
            if stock.capacity < inf:
                _cover(program, [given(0, stock.capacity), *down], up, units, sizes)
        return program


def _cover(
    program: Program, supplies: list[_Move], demands: list[_Move], units: list[int], sizes: list[float] | None
) -> None:
    """Each demand comes after a first part of the supplies, which is enough for it and for the demands before it."""
    supplies = sorted(supplies)
    demands = sorted(demands)
    reached = 0
    spare = 0.0
    reaches = []
    for demand in demands:
        spare -= demand.amount * sizes[demand.batch] if sizes else inf
        while reached < len(supplies) and supplies[reached].time <= demand.time + 1:
            supply = supplies[reached]
            if spare > -1e-6 and supply.time > 0:
                break
            spare += supply.amount * sizes[supply.batch] if sizes else 0
            reached += 1
        reaches.append(reached)
    # By the unit of a demand: the supplies that an earlier demand on it already waits for.
    awaited: dict[int, int] = {}
    for position, (demand, reached) in enumerate(zip(demands, reaches, strict=True)):
        unit = units[demand.batch]
        latest = {units[supply.batch]: supply for supply in supplies[awaited.get(unit, 0) : reached]}
        awaited[unit] = reached
        for source, supply in latest.items():
            if (source != unit or supply.time >= demand.time) and (supply.time or source != _NO_UNIT):
                _precede(program, supply, demand)
        if reaches[position + 1 : position + 2] != [reached]:
            _limit_sum(program, supplies[:reached], demands[: position + 1], 0, inf)


def _limit_sum(program: Program, rises: list[_Move], falls: list[_Move], lower: float, upper: float) -> None:
    terms = [(2 * move.batch + 1, move.amount) for move in rises]
    terms += [(2 * move.batch + 1, -move.amount) for move in falls]
    program.row(terms, lower, upper)


def _precede(program: Program, first: _Move, second: _Move) -> None:
    terms = [(2 * first.batch, 1.0), (2 * first.batch + 1, first.growth)]
    terms += [(2 * second.batch, -1.0), (2 * second.batch + 1, -second.growth)]
    program.row(terms, upper=second.delay - first.delay)
