"""What a timetable decides apart from its times: the order in each vessel, and which links stay in place."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from batchwright.model.instance import Instance, Ints, RecipeTask, Timetable
from batchwright.model.instance.schedule import NO_TANK
from batchwright.planning.tidy.columns import (
    RELEASE,
    START,
    TANK,
    TANK_RANK,
    TANK_RELEASE,
    TANK_START,
    UNIT,
    columns_of,
    timetable_of,
)

NOBODY = -1
NO_LIMIT = -1


def taker_group(supplier: int, taker: RecipeTask) -> int:
    """The position of the feed group that holds this task; 0 if the taker has no feed precedence."""
    return next((position for position, group in enumerate(taker.feeds) if supplier in group.suppliers), 0)


class Arrangement:
    """Arrays by operation, and by link. Links are listed taker by taker."""

    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        self.instance, self.columns, self.feed_starts = instance, columns_of(timetable), timetable.feed_starts
        self.product = self.by_operation(lambda task: task.product)
        self.transfer = self.by_operation(lambda task: task.transfer)
        self.taker_count = self.by_operation(lambda task: len(task.takers))
        self.max_wait = self.by_operation(lambda task: NO_LIMIT if task.max_wait is None else task.max_wait)
        self.holds = self.by_operation(lambda task: task.storage != "UIS") > 0
        self.has_feeds = self.by_operation(lambda task: len(task.feeds)) > 0
        self.stored = np.flatnonzero(self.columns[TANK] != NO_TANK)
        # By vessel, units first: its operations in order. By operation: the next one, and the changeover before that.
        self.sequences: dict[int, Ints] = {}
        by_unit = np.lexsort((self.columns[START], self.columns[UNIT]))
        self.next_on_unit, self.unit_gap = self._chain(by_unit, self.columns[UNIT])
        by_tank = self.stored[np.lexsort(self.columns[[TANK_RANK, TANK_RELEASE, TANK_START, TANK]][:, self.stored])]
        self.next_in_tank, self.tank_gap = self._chain(by_tank, self.columns[TANK] + len(instance.units))
        self.columns[TANK_RANK, by_tank] = np.arange(len(by_tank))
        self._list_links()
        self.in_place = self._in_place()

    @property
    def timetable(self) -> Timetable:
        return timetable_of(self.columns, self.feed_starts)

    def by_operation(self, value: Callable[[RecipeTask], int]) -> Ints:
        return np.array([value(task) for task in self.instance.tasks], np.int64)[self.instance.operations.task]

    def task(self, operation: int) -> RecipeTask:
        return self.instance.tasks[int(self.instance.operations.task[operation])]

    def inputs(self, operation: int) -> range:
        return range(self._first_link[operation], self._first_link[operation + 1])

    def outputs(self, operation: int) -> Iterator[int]:
        task = self.task(operation)
        for taker in task.takers:
            yield self._first_link[operation + taker - task.index] + self.instance.tasks[taker].suppliers.index(
                task.index
            )

    def may_stay(self, link: int, feed_start: Callable[[int], int]) -> bool:
        """Whether the taker's feed precedence lets a link count as in place, given when each link starts."""
        taker = int(self.taker[link])
        if not self.has_feeds[taker]:
            return True
        group = self.task(taker).feeds[self.group[link]]
        others = [other for other in self.inputs(taker) if other != link and feed_start(other) <= feed_start(link)]
        if group.after or group.continuous or any(feed_start(other) < feed_start(link) for other in others):
            return False
        together = [other for other in others if self.group[other] == self.group[link]]
        return together == others or not any(self.transfer[self.supplier[other]] for other in together)

    def feed_start(self, link: int) -> int:
        """For a link into a task with feed precedence."""
        return int(self.feed_starts[int(self.supplier[link]), int(self.taker[link])])

    def _chain(self, order: Ints, vessels: Ints) -> tuple[Ints, Ints]:
        following, gap = np.full(len(vessels), NOBODY), np.zeros(len(vessels), np.int64)
        edges = np.flatnonzero(np.diff(vessels[order], prepend=-1, append=-1)).tolist()
        for first, last in pairwise(edges):
            sequence = self.sequences[int(vessels[order[first]])] = order[first:last]
            following[sequence[:-1]] = sequence[1:]
            products = self.product[sequence]
            gap[sequence[:-1]] = self.instance.changeovers[int(vessels[sequence[0]])][products[:-1], products[1:]]
        return following, gap

    def _list_links(self) -> None:
        tasks, task = self.instance.tasks, self.instance.operations.task
        rows = [
            (supplier - taker.index, group, bool(taker.feeds) and taker.feeds[group].continuous)
            for taker in tasks
            for supplier in taker.suppliers
            for group in [taker_group(supplier, taker)]
        ]
        per_task = np.array([len(each.suppliers) for each in tasks], np.int64)
        counts = per_task[task]
        first = np.cumsum(counts) - counts
        self.taker = np.repeat(np.arange(len(task)), counts)
        row = np.arange(len(self.taker)) + ((np.cumsum(per_task) - per_task)[task] - first)[self.taker]
        offset, self.group, continuous = np.array(rows, np.int64).reshape(-1, 3)[row].T
        self.supplier, self.continuous = self.taker + offset, continuous > 0
        self._first_link: list[int] = [*first.tolist(), len(self.taker)]

    def _in_place(self) -> np.typing.NDArray[np.bool_]:
        """Out of unlimited storage, a link that saves no transfer and no changeover counts as moved."""
        supplier, columns = self.supplier, self.columns
        in_place: np.typing.NDArray[np.bool_] = (
            (self.next_on_unit[supplier] == self.taker)
            & (columns[TANK, supplier] == NO_TANK)
            & (columns[RELEASE, supplier] == columns[START, self.taker])
            & (self.holds | (self.transfer > 0) | (self.unit_gap > 0))[supplier]
        )
        for link in np.flatnonzero(in_place & self.has_feeds[self.taker]).tolist():
            in_place[link] = self.may_stay(link, self.feed_start)
        return in_place
