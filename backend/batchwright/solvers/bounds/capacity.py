"""How soon a set of batches can be finished, given the time that the units have."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from batchwright.solvers.bounds.groups import Group, unit_groups
from batchwright.timing.relaxation import Relaxation


@dataclass(frozen=True)
class Batches:
    """Identical batches, with the longest path to each of their tasks and to their finish."""

    count: int
    heads: dict[int, int]
    finish: int


class Capacity:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._groups = unit_groups(relaxation)
        self._windows = relaxation.instance.downtime
        self._closings = [[start for start, _ in windows] for windows in self._windows]
        self._down_before = [[0, *accumulate(end - start for start, end in windows)] for windows in self._windows]

    def finish(self, batches: Sequence[Batches]) -> int:
        """No schedule finishes all these batches sooner."""
        counts: Counter[int] = Counter()
        heads: dict[int, int] = {}
        for some in batches:
            for task, head in some.heads.items():
                counts[task] += some.count
                heads[task] = min(head, heads.get(task, head))
        bound = max((some.finish for some in batches), default=0)
        for group in self._groups:
            bound = self._group_finish(group, counts, heads, bound)
        return bound

    def _group_finish(self, group: Group, counts: Counter[int], heads: dict[int, int], at_least: int) -> int:
        # A changeover may run during downtime, so where there is downtime it cannot count as work.
        count_gaps = not any(self._windows[unit] for unit in group.weights)
        work = 0
        first: dict[int, int] = {}
        tail: dict[int, int] = {}
        for task in group.work.keys() & counts.keys():
            options = []
            for unit, stay in self._relaxation.stays[task].items():
                dropped = 0 if count_gaps else stay.gap
                options.append(group.weights[unit] * (stay.work - dropped))
                first[unit] = min(heads[task], first.get(unit, heads[task]))
                tail[unit] = min(stay.tail + dropped, tail.get(unit, stay.tail + dropped))
            work += counts[task] * min(options)

        def suffices(makespan: int) -> bool:
            return work <= sum(group.weights[u] * self._uptime(u, first[u], makespan - tail[u]) for u in first)

        if suffices(at_least):
            return at_least
        return bisect_left(range(self._relaxation.instance.horizon + 1), True, lo=at_least, key=suffices)

    def _uptime(self, unit: int, start: int, end: int) -> int:
        return max(0, end - start - self._down_until(unit, end) + self._down_until(unit, start))

    def _down_until(self, unit: int, time: int) -> int:
        begun = bisect_right(self._closings[unit], time)
        return self._down_before[unit][begun] - (max(0, self._windows[unit][begun - 1][1] - time) if begun else 0)
