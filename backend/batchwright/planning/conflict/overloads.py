"""Units that have more work between two times than they have time."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from batchwright.model.instance import Ints, Lot
from batchwright.timing.relaxation import Relaxation

_MOST_CHOICES = 64
_MOST_OPENINGS = 16


@dataclass(frozen=True)
class Overload:
    """The lots need `work` on the units between `start` and `end`, and the units have only `time`."""

    units: list[int]
    lots: list[Lot]
    start: int
    end: int
    work: int
    time: int
    with_changeovers: bool


def overloads(relaxation: Relaxation, waiting: dict[Lot, int]) -> Iterator[Overload]:
    """`waiting` counts each lot's batches that start now or later."""
    instance = relaxation.instance
    lots_of: dict[int, list[Lot]] = defaultdict(list)
    for lot, count in waiting.items():
        if count and lot.deadline is not None and lot.deadline < instance.horizon:
            lots_of[lot.recipe].append(lot)
    tasks_on: dict[frozenset[int], list[int]] = defaultdict(list)
    heads: dict[int, int] = {}
    for task in (instance.tasks[index] for recipe in lots_of for index in instance.recipes[recipe]):
        tasks_on[frozenset(task.times)].append(task.index)
        ready = (heads[s] + relaxation.length(s) + relaxation.delay(instance.tasks[s], task) for s in task.suppliers)
        heads[task.index] = max(ready, default=0)
    choices = sorted(tasks_on, key=len)
    pool_of: dict[int, frozenset[int]] = {}
    for units in choices:
        pool = units.union(*(pool_of.get(unit, ()) for unit in units))
        pool_of |= dict.fromkeys(pool, pool)
    # The smallest choices of units first, and then each pool of units that stand in for each other.
    few = choices[: sum(len(units) == 1 for units in choices) + _MOST_CHOICES]
    for units in dict.fromkeys([*few, *pool_of.values()]):
        tasks = [task for some in choices if some <= units for task in tasks_on[some]]
        # A changeover may run during downtime, so where there is downtime it cannot count as work.
        gaps_count = instance.changeovers.longest > 0 and not any(instance.downtime[unit] for unit in units)
        for with_changeovers in (False, True)[: 1 + gaps_count]:
            jobs = [
                (lot, heads[task] + max(lot.release, instance.now), (lot.deadline or 0) - tail, waiting[lot] * work)
                for task in tasks
                for work, tail in [_need(relaxation, task, with_changeovers)]
                for lot in lots_of[instance.tasks[task].recipe]
            ]
            yield from _overloads_of(relaxation, sorted(units), jobs, with_changeovers)


def _need(relaxation: Relaxation, task: int, with_changeovers: bool) -> tuple[int, int]:
    """The least time that a task takes its unit, and the least from then until its batch is finished."""
    stays = relaxation.stays[task].values()
    if with_changeovers:
        return min(stay.work for stay in stays), min(stay.tail for stay in stays)
    return min(stay.work - stay.gap for stay in stays), min(stay.tail + stay.gap for stay in stays)


def _overloads_of(
    relaxation: Relaxation, units: list[int], jobs: list[tuple[Lot, int, int, int]], with_changeovers: bool
) -> Iterator[Overload]:
    """A job is a lot's work, with the earliest that it can start and the latest that it can end."""
    jobs.sort(key=lambda job: job[2])
    starts, ends, work = np.array([job[1:] for job in jobs], np.int64).T
    windows = [np.array(relaxation.instance.downtime[unit], np.int64).reshape(-1, 2) for unit in units]
    openings = np.unique(starts)
    for opening in openings[:: -(-len(openings) // _MOST_OPENINGS)].tolist():
        inside = np.flatnonzero(starts >= opening)
        times = np.maximum(opening, np.append(opening, ends[inside]))
        uptime = np.sum([times - _down_until(each, times) for each in windows], axis=0)
        time = uptime[1:] - uptime[0]
        for last in np.flatnonzero(np.cumsum(work[inside]) > time)[:1].tolist():
            needs: Counter[Lot] = Counter()
            for job in inside[: last + 1].tolist():
                needs[jobs[job][0]] += jobs[job][3]
            lots = []
            total = 0
            for lot, need in needs.most_common():
                if total <= time[last]:
                    lots.append(lot)
                    total += need
            yield Overload(units, lots, opening, int(times[last + 1]), total, int(time[last]), with_changeovers)


def _down_until(windows: Ints, times: Ints) -> Ints:
    begun = np.searchsorted(windows[:, 0], times, side="right")
    down: Ints = np.append(0, np.cumsum(windows[:, 1] - windows[:, 0]))[begun]
    down -= np.maximum(0, np.append(0, windows[:, 1])[begun] - times)
    return down
