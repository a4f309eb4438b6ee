"""One thread's order of a line with due dates, and its schedule."""

import math

import numpy as np

from batchwright.compiled.arrays import assign
from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Schedule, Timetable
from batchwright.solvers.local_search.flow_shops import permutations
from batchwright.solvers.local_search.flow_shops.hybrid import stage_times
from batchwright.solvers.local_search.flow_shops.parameters import LineParameters
from batchwright.solvers.local_search.flow_shops.permutations import BEST, CURRENT, TRIAL, Line
from batchwright.solvers.local_search.parameters import geometric
from batchwright.solvers.local_search.scales import Scales
from batchwright.timing.rules.dates import dated_batches


class LineWalker:
    """At first, the batches go by their due dates."""

    def __init__(self, instance: Instance, stages: list[list[int]], parameters: LineParameters) -> None:
        self._instance = instance
        self._units = [unit for (unit,) in stages]
        self._parameters = parameters
        count = instance.batch_count
        batches = dated_batches(instance)
        dates = np.zeros(count, permutations.DATES)
        assign(dates, release=batches["release"], due=batches["due"], weight=batches["weight"])
        self._line = line = Line(
            settings=np.zeros(1, permutations.SETTINGS),
            progress=np.zeros(1, permutations.PROGRESS),
            times=stage_times(instance),
            dates=dates,
            orders=np.tile(np.argsort(dates["due"], kind="stable").astype(np.uint32), (3, 1)),
            completions=np.zeros((2, count + 1, len(stages)), np.int64),
            costs=np.zeros((2, count)),
            delay_costs=np.zeros(count + 1),
        )
        line.progress["best"] = math.inf
        assign(line.settings, patience=parameters.patience, trust=parameters.trust, swap_share=parameters.swap_share)
        assign(line.settings, base_delay_cost=parameters.base_weights * Scales.of(instance).weight)
        permutations.anneal(line, 0, 0)

    @property
    def order(self) -> Records:
        return self._line.orders[CURRENT]

    @property
    def energy(self) -> float:
        return float(self._line.progress[0]["cost"])

    @property
    def best_cost(self) -> float:
        return float(self._line.progress[0]["best"])

    def walk(self, progress: float, goal: int, seed: int) -> float:
        parameters = self._parameters
        heat = geometric(parameters.first_heat, parameters.last_heat, progress)
        assign(self._line.settings, heat=heat * Scales.of(self._instance).time, goal=goal)
        permutations.anneal(self._line, parameters.work_per_slice // len(self._units) + 1, seed)
        return parameters.work_per_slice / parameters.work_per_second

    def best_schedule(self) -> Schedule:
        line = self._line
        line.orders[TRIAL] = line.orders[BEST]
        permutations.time_order(line, TRIAL)
        ends = line.completions[TRIAL, 1:][np.argsort(line.orders[BEST])].ravel()
        units = np.tile(self._units, len(line.times))
        return Schedule.of(self._instance, Timetable(units, ends - line.times.ravel(), ends, ends))
