"""A mix problem as a state-task network, as solvers see it.

Times are whole millionths. Sizes and amounts are floats, since linear programs choose them. A schedule's cost is worked
out exactly from its sizes as they are written, and is minus its profit in whole millionths.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from batchwright.model.instance.mix import changeover_matrix
from batchwright.model.mix import Material, MixProblem, Process
from batchwright.model.ticks import MILLION, TRILLION, Clock, from_millionths, millionths, trillionths

# Exact money is counted in these parts of 1: a rate, an amount and a time in millionths, and a size in trillionths.
_PARTS = MILLION**3 * TRILLION


class SizedBatch(NamedTuple):
    """A batch of a process that has no sizes is of size 1."""

    start: int
    task: int
    end: int
    size: float


@dataclass(frozen=True)
class NetworkSchedule:
    """The batches are in order of their starts."""

    batches: tuple[SizedBatch, ...]
    cost: int


class Output(NamedTuple):
    """`amount` is for a size of 1. It is given `ready` after the start, or at the end if that is None."""

    state: int
    amount: float
    ready: int | None


class Tariff(NamedTuple):
    """A batch costs `fixed` + its size × (`per_size` + `per_start` × its start + `per_end` × its end).

    That includes what it does to holding costs until the horizon, and to the value of the stocks there.
    """

    fixed: float
    per_size: float
    per_start: float
    per_end: float

    def rate(self, start: float, end: float) -> float:
        """The cost for each unit of size of a batch at these times."""
        return self.per_size + self.per_start * start + self.per_end * end


@dataclass(frozen=True)
class Task:
    """A process. A batch lasts for `duration` + `growth` × its size. A task of one size has no `growth`."""

    unit: int
    duration: int
    growth: int
    smallest: float
    largest: float
    fewest: int
    most: int
    # By state: the amount for a size of 1. Materials that are always at hand are left out.
    inputs: dict[int, float]
    outputs: tuple[Output, ...]
    tariff: Tariff

    def lasts(self, size: float) -> float:
        """The duration of a batch of this size."""
        return self.duration + self.growth * size

    @cached_property
    def shortest(self) -> int:
        """No batch takes less time."""
        return int(self.lasts(self.smallest))

    @cached_property
    def net(self) -> dict[int, float]:
        """By state, what a batch of size 1 adds in all."""
        net = {state: -amount for state, amount in self.inputs.items()}
        for output in self.outputs:
            net[output.state] = net.get(output.state, 0) + output.amount
        return net


@dataclass(frozen=True)
class State:
    """A material that can run out. A limit that it does not have is infinite."""

    material: int
    # By time, in order and from 0: the initial stock and the shipments.
    given: dict[int, float]
    capacity: float
    least_final: float
    most_final: float
    holding_cost: float
    price: float


class Network:
    """The tasks and states of a mix problem, with indices for names."""

    def __init__(self, problem: MixProblem) -> None:
        self.problem = problem
        self.horizon = millionths(problem.horizon)
        self._stocked = {material.name: material for material in problem.materials if not material.unlimited}
        self._state_of = {name: index for index, name in enumerate(self._stocked)}
        given = self._given()
        self.states = [
            _state(index, material, given[material.name])
            for index, material in enumerate(problem.materials)
            if not material.unlimited
        ]
        self._idle_cost = TRILLION * sum(
            amount * self._keeping(name, time) for name, moves in given.items() for time, amount in moves.items()
        )
        self._exact_tariffs = list(map(self._exact_tariff, problem.processes))
        units = {unit.name: index for index, unit in enumerate(problem.units)}
        self.tasks = [
            self._task(process, units[process.unit], tariff)
            for process, tariff in zip(problem.processes, self._exact_tariffs, strict=True)
        ]
        # The tasks of each unit.
        self.units: list[list[int]] = [[] for _ in units]
        for index, task in enumerate(self.tasks):
            self.units[task.unit].append(index)

    @property
    def idle_cost(self) -> float:
        """The cost, in money, of making nothing."""
        return self._idle_cost / _PARTS

    @cached_property
    def changeovers(self) -> NDArray[np.int64]:
        """Indexed [task before, task after]. Only pairs on one unit have a meaning."""
        return changeover_matrix(self.problem, self.units, Clock(1))

    def schedule(self, batches: Iterable[SizedBatch]) -> NetworkSchedule:
        """These batches in order, with their cost."""
        ordered = tuple(sorted(batches))
        cost = self._idle_cost
        for start, task, end, size in ordered:
            fixed, per_size, per_start, per_end = self._exact_tariffs[task]
            cost += fixed * TRILLION + trillionths(size) * (per_size + per_start * start + per_end * end)
        millionth = _PARTS // MILLION
        return NetworkSchedule(ordered, (cost + millionth // 2) // millionth)

    def _given(self) -> dict[str, Counter[int]]:
        given = {name: Counter({0: millionths(material.initial)}) for name, material in self._stocked.items()}
        for shipment in self.problem.shipments:
            if shipment.material in given:
                given[shipment.material][millionths(shipment.due)] -= millionths(shipment.amount)
        return given

    def _keeping(self, name: str, time: int) -> int:
        """The cost of holding 1 of a material from this time until the horizon, less its price: millionths squared."""
        material = self._stocked[name]
        return millionths(material.holding_cost) * (self.horizon - time) - millionths(material.price or 0) * MILLION

    def _exact_tariff(self, process: Process) -> tuple[int, int, int, int]:
        """As a `Tariff`, in millionths cubed."""
        ready = process.ready or {}
        per_size = (millionths(process.cost_per_size or 0) - millionths(process.revenue_per_size or 0)) * MILLION**2
        per_start = 0
        per_end = 0
        for name, amount in self._flows(process.consumes).items():
            per_size -= amount * self._keeping(name, 0)
            per_start += amount * millionths(self._stocked[name].holding_cost)
        for name, amount in self._flows(process.produces).items():
            per_size += amount * self._keeping(name, millionths(ready.get(name, 0)))
            saving = amount * millionths(self._stocked[name].holding_cost)
            if name in ready:
                per_start -= saving
            else:
                per_end -= saving
        return (millionths(process.cost) - millionths(process.revenue)) * MILLION**2, per_size, per_start, per_end

    def _flows(self, amounts: dict[str, float]) -> dict[str, int]:
        counted = ((name, millionths(amount)) for name, amount in amounts.items() if name in self._stocked)
        return {name: amount for name, amount in counted if amount}

    def _task(self, process: Process, unit: int, tariff: tuple[int, int, int, int]) -> Task:
        largest = millionths(process.max_size or 1)
        smallest = largest if process.max_size is None else millionths(process.min_size or 0)
        duration = millionths(process.duration)
        growth = millionths(process.duration_per_size or 0)
        if smallest == largest and growth * largest % MILLION == 0:
            duration += growth * largest // MILLION
            growth = 0
        room = self.horizon * MILLION // (duration * MILLION + growth * smallest)
        ready = {name: millionths(time) for name, time in (process.ready or {}).items()}
        inputs = self._flows(process.consumes)
        outputs = self._flows(process.produces)
        return Task(
            unit=unit,
            duration=duration,
            growth=growth,
            smallest=from_millionths(smallest),
            largest=from_millionths(largest),
            fewest=process.min_batches,
            most=room if process.max_batches is None else min(room, process.max_batches),
            inputs={self._state_of[name]: from_millionths(amount) for name, amount in inputs.items()},
            outputs=tuple(
                Output(self._state_of[name], from_millionths(amount), ready.get(name))
                for name, amount in outputs.items()
            ),
            tariff=Tariff(*(term / MILLION**3 for term in tariff)),
        )


def _state(index: int, material: Material, given: Counter[int]) -> State:
    capacity = _limit(material.capacity)
    return State(
        material=index,
        given={time: from_millionths(amount) for time, amount in sorted(given.items())},
        capacity=capacity,
        least_final=round(material.min_final or 0, 6),
        most_final=min(capacity, _limit(material.max_final)),
        holding_cost=round(material.holding_cost, 6),
        price=round(material.price or 0, 6),
    )


def _limit(amount: float | None) -> float:
    return inf if amount is None else from_millionths(millionths(amount))
