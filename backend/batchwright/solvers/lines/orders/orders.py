"""Orders as the searches' drivers see them: made, costed, and turned into schedules and back."""

import time
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from batchwright.model.instance import Ints, Schedule, Timetable
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.orders.insertion import insert_next
from batchwright.solvers.lines.orders.tables import (
    BEST_TANK,
    NO_TANK,
    Sequence,
    empty_sequence,
    empty_states,
    stages_of,
)
from batchwright.solvers.lines.orders.timing import time_batches
from batchwright.solvers.lines.pairs.graph import Links
from batchwright.solvers.lines.pairs.sequences import schedule_of
from batchwright.solvers.run import Run

_SLICE_SECONDS = 0.02


def slices(run: Run[Schedule]) -> Iterator[int]:
    """Until the run is over: how many steps to take next, so that each slice of work lasts about as long."""
    steps = 4
    while not run.over:
        began = time.thread_time()
        yield steps
        took = time.thread_time() - began
        steps = max(4, min(4 * steps, 2**24, int(steps * _SLICE_SECONDS / max(took, 1e-6))))


class Orders:
    """An order is an array of products: a place for each batch, or under single campaigns for each product.

    Under the cycle_time objective it leaves out one place of the last product, which stands at both its ends.
    """

    def __init__(self, line: Line) -> None:
        self.line = line
        self.stages = stages_of(line)
        products = len(line.names)
        self._end = products - line.cyclic
        self.listed: Ints = np.repeat(np.arange(products), line.batches // self.stages.repeats)
        self.listed = self.listed[: len(self.listed) - line.cyclic]

    @property
    def has_choice(self) -> bool:
        return len(np.unique(self.listed)) > 1

    def sequence(self, seed: int, order: Ints | None = None) -> Sequence:
        sequence = empty_sequence(self.stages, len(self.listed), self._end, seed)
        if order is not None:
            self.restart(sequence, order)
        return sequence

    @staticmethod
    def restart(sequence: Sequence, order: Ints) -> None:
        sequence.order[1:-1] = order
        sequence.marks["size"] = len(order)
        sequence.marks["heads"] = 0
        sequence.marks["tails"] = 0

    def by_insertion(self, run: Run[Schedule], choices: int) -> Ints:
        """Insert the longest product first; then, again and again, the best of the next `choices` at its best place."""
        length = self.line.work.sum(axis=1) * self.stages.repeats
        waiting = self.listed[np.argsort(-length[self.listed], kind="stable")]
        sequence = self.sequence(run.seed)
        insert_next(self.stages, sequence, waiting, 1, 1)
        for steps in slices(run):
            insert_next(self.stages, sequence, waiting, choices, steps // 4)
            if sequence.marks["size"][0] == len(waiting):
                break
        placed = sequence.marks["size"][0]
        return np.append(sequence.order[1 : placed + 1], waiting[placed:])

    def offer(self, run: Run[Schedule], order: Ints, cost: int | None = None) -> None:
        if cost is None or run.best is None or cost < run.best.cost:
            run.offer(self.schedule(order))

    def schedule(self, order: Ints) -> Schedule:
        if self.line.zero_wait:
            return schedule_of(self.line, Links(pairwise([self._end, *order.tolist(), self._end])))
        batches = np.repeat(order, self.stages.repeats[order])
        return self.timed(batches, np.full((len(batches), len(self.line.units)), BEST_TANK))

    def timed(self, batches: Ints, plans: Ints) -> Schedule:
        """The schedule of a product for every batch, with a plan for each one's use of the tanks."""
        line = self.line
        instance = self.line.instance
        times = np.zeros((len(batches), 3, len(line.units)), np.int64)
        time_batches(self.stages, empty_states(self.stages, 1)[0], batches, np.ones_like(batches), plans, times)
        # The instance numbers batches by order, and a product's batches run in the order of their numbers.
        place = np.empty_like(batches)
        place[np.argsort(self._batch_products(), kind="stable")] = np.argsort(batches, kind="stable")
        start, tank, leaves = times[place].transpose(1, 0, 2)
        work = line.work[batches[place]]
        transfer = line.transfer[batches[place]]
        columns = [np.broadcast_to(line.units, start.shape), start, start + work, leaves + transfer]
        if line.tank_stages:
            tanks = np.array([*sorted(line.tank_stages), NO_TANK])
            columns += [tanks[tank], leaves, np.roll(start, -1, axis=1) + transfer]
        unit, start, end, release, *stays = (column.ravel() for column in columns)
        return Schedule.of(instance, Timetable(unit, start, end, release, *stays))  # type: ignore[arg-type]

    def order_in(self, schedule: Schedule) -> Ints:
        """The order in which a schedule's batches enter the line."""
        if schedule.campaigns is None:
            assert schedule.timetable is not None
            order = self._batch_products()[np.argsort(schedule.timetable.start[:: len(self.line.units)])]
        else:
            index = {name: product for product, name in enumerate(self.line.names)}
            rounds = (
                (each.products, min(1, each.repeat) if self.line.single else each.repeat) for each in schedule.campaigns
            )
            order = np.array([index[name] for products, repeat in rounds for name in products * repeat], np.int64)
        if self.line.single:
            order = np.array(list(dict.fromkeys(order.tolist())), np.int64)
        return np.roll(order, -int(np.argmax(order == self._end)))[1:] if self.line.cyclic else order

    def _batch_products(self) -> Ints:
        instance = self.line.instance
        products = np.searchsorted(instance.ordered_products, [lot.product for lot in instance.lots])
        return np.repeat(products, [lot.batches for lot in instance.lots])
