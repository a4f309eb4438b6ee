"""What a mix schedule does to units, stocks and money, worked out exactly from the documents."""

from collections import Counter
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from batchwright.model.checker.layout import ChangeoverRules, at
from batchwright.model.mix import Material, MixProblem, Process
from batchwright.model.operations import MixOperation
from batchwright.model.ticks import MILLION, millionths


class Batch(NamedTuple):
    """Times here, like all times and amounts in a ledger, are in millionths."""

    process: Process
    start: int
    end: int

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
            (Batch(processes[each.process], millionths(each.start), millionths(each.end)) for each in operations),
            key=lambda batch: batch.start,
        )
        self.counts = Counter(batch.process.name for batch in self.batches)
        self.lines: dict[str, list[Batch]] = {unit.name: [] for unit in problem.units}
        for batch in self.batches:
            self.lines[batch.process.unit].append(batch)
        self.stocked = [material for material in problem.materials if not material.unlimited]
        # For each stocked material: time 0 and each instant at which it moves, with the stock after netting.
        self.levels = self._levels()

    def changeover(self, first: Batch, second: Batch) -> int:
        return self._changeovers.between(first.process.unit, first.process.name, second.process.name)

    @property
    def revenue(self) -> Fraction:
        return Fraction(sum(millionths(batch.process.revenue) for batch in self.batches), MILLION)

    @property
    def batch_cost(self) -> Fraction:
        return Fraction(sum(millionths(batch.process.cost) for batch in self.batches), MILLION)

    @property
    def holding_cost(self) -> Fraction:
        return sum(map(self.holding_cost_of, self.stocked), Fraction())

    def holding_cost_of(self, material: Material) -> Fraction:
        steps = pairwise([*self.levels[material.name], (self.horizon, 0)])
        held = sum(level * (until - since) for (since, level), (until, _) in steps)
        return Fraction(millionths(material.holding_cost) * held, MILLION**3)

    def _levels(self) -> dict[str, list[tuple[int, int]]]:
        moves = {material.name: Counter({0: millionths(material.initial)}) for material in self.problem.materials}
        for batch in self.batches:
            for name, amount in batch.process.consumes.items():
                moves[name][batch.start] -= millionths(amount)
            for name, amount in batch.process.produces.items():
                moves[name][batch.end] += millionths(amount)
        for shipment in self.problem.shipments:
            moves[shipment.material][millionths(shipment.due)] -= millionths(shipment.amount)
        levels = {}
        for material in self.stocked:
            times, changes = zip(*sorted(moves[material.name].items()), strict=True)
            levels[material.name] = list(zip(times, accumulate(changes), strict=True))
        return levels
