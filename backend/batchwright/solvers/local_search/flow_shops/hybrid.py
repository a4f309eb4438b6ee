"""One thread's order of a hybrid flow shop, and its schedule."""

import math
from heapq import heapreplace

import numpy as np

from batchwright.compiled.arrays import assign
from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints, Schedule, Timetable
from batchwright.solvers.local_search.flow_shops import dispatching
from batchwright.solvers.local_search.flow_shops.dispatching import BACKWARDS, BEST, CURRENT, FORWARDS, Shop
from batchwright.solvers.local_search.flow_shops.parameters import HybridParameters
from batchwright.solvers.local_search.parameters import geometric
from batchwright.solvers.local_search.scales import Scales
from batchwright.timing.records import FOREVER


def stage_times(instance: Instance) -> Ints:
    """By batch and stage."""
    durations = np.array([max(task.times.values()) for task in instance.tasks], np.int64)
    return durations[instance.operations.task].reshape(instance.batch_count, -1)


class HybridWalker:
    """At first, batches whose times rise from stage to stage begin the schedule, and those whose times fall end it."""

    def __init__(self, instance: Instance, stages: list[list[int]], parameters: HybridParameters) -> None:
        self._instance = instance
        self._stages = stages
        self._parameters = parameters
        times = stage_times(instance).T.copy()
        count = instance.batch_count
        slopes = (np.arange(len(stages)) - (len(stages) - 1) / 2) @ times
        order = np.argsort(-slopes, kind="stable")
        order[count // 2 :] = order[count // 2 :][::-1]
        widths = np.array([len(units) for units in stages], np.int64)
        self._shop = shop = Shop(
            settings=np.zeros(1, dispatching.SETTINGS),
            progress=np.zeros(1, dispatching.PROGRESS),
            widths=widths,
            times=times,
            orders=np.tile(order.astype(np.uint32), (3, 1)),
            profiles=np.zeros((3, 2, len(stages), widths.max()), np.int64),
            ends=np.zeros_like(times),
            waiting=np.zeros(count, np.uint32),
            ready=np.zeros(count, np.int64),
        )
        shop.progress["best"] = FOREVER
        assign(shop.settings, softness=1, near=parameters.near, near_share=parameters.near_share)
        assign(shop.settings, longest_share=parameters.longest_share, crossing_share=parameters.crossing_share)
        dispatching.anneal(shop, 1, 0)

    @property
    def order(self) -> Records:
        return self._shop.orders[CURRENT]

    @property
    def energy(self) -> float:
        return float(self._shop.progress[0]["energy"])

    @property
    def best_cost(self) -> float:
        return int(self._shop.progress[0]["best"])

    def walk(self, progress: float, goal: int, seed: int) -> float:
        parameters = self._parameters
        time = Scales.of(self._instance).time
        heat = geometric(parameters.first_heat, parameters.last_heat, progress)
        softness = geometric(parameters.first_softness, parameters.last_softness, progress)
        assign(self._shop.settings, temperature=heat * time, softness=softness * time, goal=goal)
        work_per_move = self._instance.operation_count * (1 + parameters.crossing_share) / 2
        moves = math.ceil(parameters.work_per_slice / work_per_move)
        dispatching.anneal(self._shop, moves, seed)
        return moves * work_per_move / parameters.work_per_second

    def best_schedule(self) -> Schedule:
        """The second half ends at the makespan. No stage ever needs more units than it has, so any free one will do."""
        shop = self._shop
        for half in (FORWARDS, BACKWARDS):
            dispatching.dispatch(shop, BEST, half)
        starts = shop.ends - shop.times
        last = shop.orders[BEST, self._instance.batch_count // 2 :]
        starts[:, last] = shop.progress[0]["best"] - shop.ends[:, last]
        ends = starts + shop.times
        units = np.zeros_like(starts)
        for stage, stage_units in enumerate(self._stages):
            free = [(0, unit) for unit in stage_units]
            for batch in np.argsort(starts[stage]).tolist():
                units[stage, batch] = free[0][1]
                heapreplace(free, (int(ends[stage, batch]), free[0][1]))
        timetable = Timetable(units.T.ravel(), starts.T.ravel(), ends.T.ravel(), ends.T.ravel())
        return Schedule.of(self._instance, timetable)
