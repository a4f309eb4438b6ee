"""Annealing an order on several threads: each walks on its own, and now and then all go on from the best."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.local_search.reporting import Reporter
from batchwright.solvers.run import Run

# Turning an order into a timetable takes about as long as handling this many schedules.
_HANDLINGS_PER_OFFER = 2


class Walker(Protocol):
    """One thread's order, and the best that it has seen."""

    @property
    def order(self) -> Records: ...

    @property
    def energy(self) -> float: ...

    @property
    def best_cost(self) -> float: ...

    def walk(self, progress: float, goal: int, seed: int) -> float:
        """Anneal `order` for a moment, this far into the cooling. Return the work done, in seconds."""

    def best_schedule(self) -> Schedule | None: ...


class Population:
    """Each `improve` is one whole annealing, from the order that the last one left."""

    def __init__(
        self, instance: Instance, new_walker: Callable[[], Walker], meetings: int, random: np.random.Generator
    ) -> None:
        self._new_walker = new_walker
        self._meetings = meetings
        self._random = random
        self._reporter = Reporter(instance, _HANDLINGS_PER_OFFER)
        self._walkers = [new_walker()]

    @property
    def best_cost(self) -> float:
        return min(walker.best_cost for walker in self._walkers)

    def offer(self, run: Run[Schedule], *, urgent: bool = True) -> None:
        best = min(self._walkers, key=lambda walker: walker.best_cost)
        if self._reporter.wants(run, best.best_cost, urgent=urgent) and (schedule := best.best_schedule()):
            run.offer(schedule)

    def improve(self, run: Run[Schedule]) -> None:
        """Cool down over the time that the run has."""
        self._walkers += [self._new_walker() for _ in range(run.threads - len(self._walkers))]
        walkers = self._walkers[: run.threads]
        seconds = run.seconds_left
        leader = walkers[0]
        while not run.over:
            for walker in walkers:
                walker.order[:] = leader.order
            progress = 1 - run.seconds_left / seconds
            streams = zip(walkers, self._random.spawn(len(walkers)), strict=True)
            walks = [partial(_walk, walker, progress, random) for walker, random in streams]
            run.part(seconds=seconds / self._meetings).as_team(walks)
            leader = min(walkers, key=lambda walker: walker.energy)
            self.offer(run, urgent=False)
        self.offer(run)


def _walk(walker: Walker, progress: float, random: np.random.Generator, run: Run[Schedule]) -> None:
    goal = run.bound or 0
    while True:
        run.spend(walker.walk(progress, goal, int(random.integers(2**31))))
        if run.over or walker.best_cost <= goal:
            return
