"""A network seen only through its totals: the number of batches of each task in a period, and the sum of sizes."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from batchwright.model.instance.network import Network, Task
from batchwright.model.ticks import MILLION
from batchwright.solvers.mix.network.balance import Balance
from batchwright.solvers.mix.network.reach import Reach
from batchwright.solvers.mix.network.rules import least_changeover
from batchwright.solvers.mix.program import Program


class Load(NamedTuple):
    """The columns for a number of batches of a task, and for the sum of their sizes."""

    task: int
    batches: int
    size: int


class Quota(NamedTuple):
    """How many batches a task should run, and the sum of their sizes."""

    batches: int
    size: float


def add_load(program: Program, network: Network, task: int, reach: Reach, rate: float, *, whole: bool) -> Load:
    """`rate` is the cost for each unit of size."""
    count = program.column(0, reach.most, network.tasks[task].tariff.fixed, whole=whole)
    size = program.column(0, reach.most * reach.largest, rate)
    program.row([(size, 1), (count, -reach.largest)], upper=0)
    if smallest := network.tasks[task].smallest:
        program.row([(size, 1), (count, -smallest)], lower=0)
    return Load(task, count, size)


def limit_time(program: Program, network: Network, loads: Sequence[Load], room: int) -> None:
    """These batches of one unit, and the changeovers between them, take no more than `room`."""
    terms = []
    changeovers = [least_changeover(network, load.task) for load in loads]
    for load, changeover in zip(loads, changeovers, strict=True):
        task = network.tasks[load.task]
        terms += [(load.batches, (task.duration + changeover) / MILLION), (load.size, task.growth / MILLION)]
    program.row(terms, upper=(max(0, room) + max(changeovers, default=0)) / MILLION)


def limit_units(program: Program, network: Network, reaches: Sequence[Reach], loads: Sequence[Load]) -> None:
    """Tasks whose reaches lie within a span must fit into it together. `loads` has one entry for each task."""
    for members in network.units:
        used = [task for task in members if reaches[task].most]
        spans = {(reaches[task].earliest, reaches[task].latest) for task in used}
        if spans:
            spans.add((min(begin for begin, _ in spans), max(end for _, end in spans)))
        for begin, end in sorted(spans):
            within = [task for task in used if begin <= reaches[task].earliest and reaches[task].latest <= end]
            limit_time(program, network, [loads[task] for task in within], end - begin)


def limit_final_stocks(program: Program, network: Network, loads: Sequence[Load]) -> None:
    """Keep the stocks at the horizon within limits, and count the worth of what is there without any batch."""
    changes: list[list[tuple[int, float]]] = [[] for _ in network.states]
    for load in loads:
        for state, amount in network.tasks[load.task].net.items():
            changes[state].append((load.size, amount))
    for stock, terms in zip(network.states, changes, strict=True):
        given = sum(stock.given.values())
        program.row(terms, stock.least_final - given, stock.most_final - given)
        program.offset -= stock.price * given


def margin(network: Network, index: int) -> float:
    """The cost of a task for each unit of size, apart from holding."""
    process = network.problem.processes[index]
    worth = sum(amount * network.states[state].price for state, amount in network.tasks[index].net.items())
    return round(process.cost_per_size or 0, 6) - round(process.revenue_per_size or 0, 6) - worth


def least_rate(task: Task, first: int, last: int, sizes: tuple[float, float]) -> float:
    """The least cost for each unit of size of a batch that starts between these times, with a size between these."""
    return min(task.tariff.rate(start, start + task.lasts(size)) for start in (first, last) for size in sizes)


class Totals(Program):
    """The whole horizon as one period, with nothing to pay for holding. Every schedule is a solution."""

    def __init__(self, network: Network, reaches: Sequence[Reach]) -> None:
        super().__init__()
        self.loads = loads = [
            add_load(self, network, task, reach, margin(network, task), whole=True)
            for task, reach in enumerate(reaches)
        ]
        for task, load in zip(network.tasks, loads, strict=True):
            self.row([(load.batches, 1)], task.fewest)
        limit_units(self, network, reaches, loads)
        limit_final_stocks(self, network, loads)


class Periods(Program):
    """The totals of the batches that start in each period, which give their outputs at once.

    Every schedule is a solution, and each batch is charged as if it ran at the cheapest time of its period. So this
    bounds a horizon of any length, holding costs included.
    """

    def __init__(self, network: Network, reaches: Sequence[Reach], count: int) -> None:
        super().__init__()
        self.offset = network.idle_cost
        breaks = sorted({network.horizon * index // count for index in range(count + 1)})
        balances = [Balance() for _ in network.states]
        for state, balance in zip(network.states, balances, strict=True):
            for time, amount in state.given.items():
                balance.add(breaks[max(1, bisect_left(breaks, time))], None, amount)
        by_period = [self._add_period(network, reaches, balances, *period) for period in pairwise(breaks)]
        totals = [add_load(self, network, task, reach, 0, whole=False) for task, reach in enumerate(reaches)]
        for total, loads in zip(totals, zip(*by_period, strict=True), strict=True):
            self.costs[total.batches] = 0
            self.row([(total.batches, -1), *((load.batches, 1) for load in loads)], 0, 0)
            self.row([(total.size, -1), *((load.size, 1) for load in loads)], 0, 0)
            self.row([(total.batches, 1)], network.tasks[total.task].fewest)
        limit_units(self, network, reaches, totals)
        for state, balance in zip(network.states, balances, strict=True):
            balance.limit(self, 0, inf, (state.least_final, state.most_final))

    def _add_period(
        self, network: Network, reaches: Sequence[Reach], balances: list[Balance], begin: int, end: int
    ) -> list[Load]:
        loads = []
        for index, (task, reach) in enumerate(zip(network.tasks, reaches, strict=True)):
            rate = least_rate(task, begin, end, (task.smallest, reach.largest))
            possible = reach.earliest <= end and begin <= reach.latest - task.shortest
            loads.append(
                add_load(self, network, index, reach if possible else reach._replace(most=0), rate, whole=False)
            )
            for state, amount in task.net.items():
                balances[state].add(end, loads[-1].size, amount)
        for members in network.units:
            # The last batch may run on into the next period.
            overhang = max((network.tasks[task].lasts(reaches[task].largest) for task in members), default=0)
            room = min(end + int(overhang) + 1, network.horizon) - begin
            limit_time(self, network, [loads[task] for task in members], room)
        return loads
