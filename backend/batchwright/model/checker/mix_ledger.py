"""What a mix schedule does to units, stocks and money, worked out exactly from the documents."""

from collections import Counter
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from batchwright.model.checker.layout import ChangeoverRules, at
from batchwright.model.mix import Material, MixProblem, Process
from batchwright.model.operations import MixOperation
from batchwright.model.ticks import MILLION, TRILLION, millionths, trillionths

# A stock is counted in these parts of 1: an amount in millionths, times a size in trillionths.
_PARTS = MILLION * TRILLION


def level_of(amount: float) -> int:
    """An amount of the problem, as a ledger counts stocks."""
    return millionths(amount) * TRILLION


def amount_of(level: int) -> float:
    """A ledger's stock, to six decimals."""
    return round(level / _PARTS, 6)


class Batch(NamedTuple):
    """Times are in millionths. The size is in trillionths, and is 1 for a process with no sizes."""

    process: Process
    start: int
    end: int
    size: int

    def __str__(self) -> str:
        return f"the batch of {self.process.name} at {at(self.start)}"


class Ledger:
    """Takes operations that each name a process of the problem."""

    def __init__(self, problem: MixProblem, operations: list[MixOperation]) -> None:
        self.problem = problem
        self.horizon = millionths(problem.horizon)
        self._changeovers = ChangeoverRules(problem.changeovers, set())
        processes = {process.name: process for process in problem.processes}
        self.batches = sorted(
            (_batch(processes[operation.process], operation) for operation in operations),
            key=lambda batch: batch.start,
        )
        self.counts = Counter(batch.process.name for batch in self.batches)
        self.lines: dict[str, list[Batch]] = {unit.name: [] for unit in problem.units}
        self.total_sizes: Counter[str] = Counter()
        for batch in self.batches:
            self.lines[batch.process.unit].append(batch)
            self.total_sizes[batch.process.name] += batch.size
        self.stocked = [material for material in problem.materials if not material.unlimited]
        # For each stocked material: time 0 and each instant at which it moves, with the stock after netting.
        self.levels = self._levels()

    def changeover(self, first: Batch, second: Batch) -> int:
        return self._changeovers.between(first.process.unit, first.process.name, second.process.name)

    @property
    def profit(self) -> Fraction:
        return self.revenue - self.batch_cost - self.holding_cost + self.stock_value

    @property
    def revenue(self) -> Fraction:
        return sum(map(self.revenue_of, self.problem.processes), Fraction())

    @property
    def batch_cost(self) -> Fraction:
        return sum(map(self.cost_of, self.problem.processes), Fraction())

    @property
    def holding_cost(self) -> Fraction:
        return sum(map(self.holding_cost_of, self.stocked), Fraction())

    @property
    def stock_value(self) -> Fraction:
        return sum(map(self.value_of, self.stocked), Fraction())

    def revenue_of(self, process: Process) -> Fraction:
        return self._money(process, process.revenue, process.revenue_per_size)

    def cost_of(self, process: Process) -> Fraction:
        return self._money(process, process.cost, process.cost_per_size)

    def value_of(self, material: Material) -> Fraction:
        """What the stock at the horizon is worth."""
        _, final = self.levels[material.name][-1]
        return Fraction(millionths(material.price or 0) * final, MILLION * _PARTS)

    def holding_cost_of(self, material: Material) -> Fraction:
        steps = pairwise([*self.levels[material.name], (self.horizon, 0)])
        held = sum(level * (until - since) for (since, level), (until, _) in steps)
        return Fraction(millionths(material.holding_cost) * held, MILLION**2 * _PARTS)

    def _money(self, process: Process, per_batch: float, per_size: float | None) -> Fraction:
        fixed = Fraction(self.counts[process.name] * millionths(per_batch), MILLION)
        return fixed + Fraction(self.total_sizes[process.name] * millionths(per_size or 0), _PARTS)

    def _levels(self) -> dict[str, list[tuple[int, int]]]:
        moves = {material.name: Counter({0: level_of(material.initial)}) for material in self.problem.materials}
        for batch in self.batches:
            for name, amount in batch.process.consumes.items():
                moves[name][batch.start] -= millionths(amount) * batch.size
            ready = batch.process.ready or {}
            for name, amount in batch.process.produces.items():
                given = batch.start + millionths(ready[name]) if name in ready else batch.end
                moves[name][given] += millionths(amount) * batch.size
        for shipment in self.problem.shipments:
            moves[shipment.material][millionths(shipment.due)] -= level_of(shipment.amount)
        levels = {}
        for material in self.stocked:
            times, changes = zip(*sorted(moves[material.name].items()), strict=True)
            levels[material.name] = list(zip(times, accumulate(changes), strict=True))
        return levels


def _batch(process: Process, operation: MixOperation) -> Batch:
    size = TRILLION if operation.size is None else trillionths(operation.size)
    return Batch(process, millionths(operation.start), millionths(operation.end), size)
