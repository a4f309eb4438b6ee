"""A mix problem as solvers see it: indices for names, and whole numbers for times, amounts and money.

Once it is decided which batches are made and which events come first, what is left are limits on differences of
start times, each a whole number of ticks. So some best schedule starts every batch on a tick.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.model.mix import Material, MixProblem, Process
from batchwright.model.ticks import MILLION, Clock, millionths


class Batch(NamedTuple):
    start: int
    process: int


@dataclass(frozen=True)
class MixSchedule:
    """The batches are in order of their starts."""

    batches: tuple[Batch, ...]
    cost: int


@dataclass(frozen=True)
class Activity:
    """A process. A batch of it adds `fixed` + `slope` × its start to the cost, holding until the horizon included."""

    unit: int
    duration: int
    fewest: int
    most: int
    fixed: int
    slope: int


@dataclass(frozen=True)
class Stock:
    """A material that can run out. Its amounts are whole numbers of `step` millionths."""

    material: int
    step: int
    # By process: what a batch takes at its start, and what it gives at its end.
    draws: dict[int, int]
    yields: dict[int, int]
    # By time, in order and from 0: the initial stock and the shipments. `min_final` is set aside at the horizon.
    given: dict[int, int]
    capacity: int | None
    # The most at the horizon beyond what is set aside, by the lesser of `capacity` and `max_final`.
    final: int | None

    @cached_property
    def net(self) -> dict[int, int]:
        """By process, what a whole batch adds."""
        return {p: self.yields.get(p, 0) - self.draws.get(p, 0) for p in sorted({*self.draws, *self.yields})}


class MixInstance:
    """For batches of fixed size. A cost is the profit lost against making nothing, in whole numbers of `money`."""

    def __init__(self, problem: MixProblem) -> None:
        self.problem = problem
        times = [problem.horizon, *(process.duration for process in problem.processes)]
        times += [rule.time for rule in problem.changeovers] + [shipment.due for shipment in problem.shipments]
        self.clock = Clock.dividing(map(millionths, times))
        self.horizon = self.clock.ticks(problem.horizon)
        self._rates = {m.name: 0 if m.unlimited else millionths(m.holding_cost) for m in problem.materials}
        self._prices = {m.name: 0 if m.unlimited else millionths(m.price or 0) for m in problem.materials}
        given = self._given()
        self.stocks = [
            self._stock(index, material, given[material.name])
            for index, material in enumerate(problem.materials)
            if not material.unlimited
        ]
        # Money is first counted in millionths cubed: a rate, times an amount, times a time.
        costs = [self._costs(process) for process in problem.processes]
        step = gcd(*(term for terms in costs for term in terms)) or MILLION**3
        self.money = Fraction(step, MILLION**3)
        self._idle_profit = -Fraction(sum(self._holding(name, moves) for name, moves in given.items()), MILLION**3)
        units = {unit.name: index for index, unit in enumerate(problem.units)}
        self.processes = [
            self._activity(process, units[process.unit], fixed // step, slope // step)
            for process, (fixed, slope) in zip(problem.processes, costs, strict=True)
        ]
        # The processes of each unit.
        self.units: list[list[int]] = [[] for _ in units]
        for index, activity in enumerate(self.processes):
            self.units[activity.unit].append(index)

    def profit(self, cost: int) -> float:
        return float(self._idle_profit - cost * self.money)

    def schedule(self, batches: Iterable[Batch]) -> MixSchedule:
        ordered = tuple(sorted(batches))
        return MixSchedule(ordered, sum(self.processes[p].fixed + self.processes[p].slope * at for at, p in ordered))

    @cached_property
    def changeovers(self) -> NDArray[np.int64]:
        """Ticks, indexed [process before, process after]. Only pairs on one unit have a meaning."""
        return changeover_matrix(self.problem, self.units, self.clock)

    def _given(self) -> dict[str, Counter[int]]:
        given = {material.name: Counter({0: millionths(material.initial)}) for material in self.problem.materials}
        for shipment in self.problem.shipments:
            given[shipment.material][self.clock.ticks(shipment.due)] -= millionths(shipment.amount)
        return given

    def _stock(self, index: int, material: Material, given: Counter[int]) -> Stock:
        name, processes = material.name, list(enumerate(self.problem.processes))
        draws = {p: millionths(process.consumes[name]) for p, process in processes if name in process.consumes}
        yields = {p: millionths(process.produces[name]) for p, process in processes if name in process.produces}
        set_aside = millionths(material.min_final or 0)
        step = gcd(*draws.values(), *yields.values(), *given.values(), set_aside) or MILLION
        if set_aside:
            given = given.copy()
            given[self.horizon] -= set_aside
        limits = [millionths(limit) // step for limit in (material.capacity, material.max_final) if limit is not None]
        return Stock(
            material=index,
            step=step,
            draws={process: amount // step for process, amount in draws.items() if amount},
            yields={process: amount // step for process, amount in yields.items() if amount},
            given={time: amount // step for time, amount in sorted(given.items())},
            capacity=None if material.capacity is None else limits[0],
            final=min(limits) - set_aside // step if limits else None,
        )

    def _holding(self, material: str, moves: dict[int, int]) -> int:
        """The cost of holding each of these amounts from its time until the horizon, less its price there."""
        held = sum(amount * (self.horizon - time) for time, amount in moves.items())
        return self._rates[material] * held * self.clock.step - self._prices[material] * sum(moves.values()) * MILLION

    def _costs(self, process: Process) -> tuple[int, int]:
        """The cost of a batch that starts at 0, and what each tick of delay adds."""
        duration = self.clock.ticks(process.duration)
        moves = [(name, 0, -millionths(amount)) for name, amount in process.consumes.items()]
        moves += [(name, duration, millionths(amount)) for name, amount in process.produces.items()]
        at_once, delayed = (
            sum(self._holding(name, {time + delay: amount}) for name, time, amount in moves) for delay in (0, 1)
        )
        return (millionths(process.cost) - millionths(process.revenue)) * MILLION**2 + at_once, delayed - at_once

    def _activity(self, process: Process, unit: int, fixed: int, slope: int) -> Activity:
        duration = self.clock.ticks(process.duration)
        room = self.horizon // duration
        most = room if process.max_batches is None else min(room, process.max_batches)
        return Activity(unit, duration, process.min_batches, most, fixed, slope)


def changeover_matrix(problem: MixProblem, units: list[list[int]], clock: Clock) -> NDArray[np.int64]:
    """The changeover from each process to each other on its unit, in ticks. `units` lists the processes of each."""
    matrix = np.zeros((len(problem.processes),) * 2, np.int64)
    position = {process.name: index for index, process in enumerate(problem.processes)}
    on_unit = {unit.name: members for unit, members in zip(problem.units, units, strict=True)}
    for rule in problem.changeovers:
        covered = set(on_unit if rule.units is None else rule.units)
        named = [position[name] for name in (rule.before, rule.after) if name is not None]
        for unit in covered.intersection(*({problem.processes[index].unit} for index in named)):
            before, after = (on_unit[unit] if n is None else [position[n]] for n in (rule.before, rule.after))
            matrix[np.ix_(before, after)] = clock.ticks(rule.time)
    return matrix
