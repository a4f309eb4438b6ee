"""The instance itself."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TypeVar, assert_never, cast

import numpy as np

from batchwright.model import limits
from batchwright.model.calendars import FOREVER, Calendar, Window
from batchwright.model.changeovers import Changeovers
from batchwright.model.faults import BadInput, Fault
from batchwright.model.instance.objective import Level, Objective
from batchwright.model.instance.parts import Kept, Lot, Operations, RecipeTask
from batchwright.model.instance.tasks import resolved_tasks
from batchwright.model.operations import Operation, OperationId
from batchwright.model.recipes import RecipeProblem
from batchwright.model.rules import RULES_OF_TERM, Rule
from batchwright.model.terms import Term
from batchwright.model.ticks import MILLION, Clock, millionths

T = TypeVar("T")


class Instance:
    """Its size follows the number of products and orders. Only `operations` grows with the number of batches."""

    def __init__(self, problem: RecipeProblem, further_times: Iterable[float] = ()) -> None:
        self.problem = problem
        self.term = problem.term
        self._derived: dict[object, object] = {}
        self._calendar = Calendar(problem)
        closed = [self._calendar.downtime(unit) for unit in problem.units]
        # Units with the same calendar share one list of windows.
        calendars = {id(windows): windows for windows in closed}
        self.clock = Clock.dividing({*self._all_times(list(calendars.values())), *map(millionths, further_times)})
        self.weight_clock = Clock.dividing({millionths(order.weight) for order in problem.orders})
        self.units = [unit.name for unit in problem.units]
        self.tanks = [tank.name for tank in problem.tanks]
        self.products = [product.name for product in problem.products]
        self.tasks = resolved_tasks(problem, self.clock)
        edges = accumulate((len(product.tasks) for product in problem.products), initial=0)
        self.recipes = [range(first, last) for first, last in pairwise(edges)]
        self.changeovers = Changeovers(problem.changeovers, self.units, self.tanks, self.products, self.clock)
        self.now = max(0, self._ticks(problem.reschedule.now)) if problem.reschedule else 0
        self.lots = list(self._lots())
        self.batch_count = sum(lot.batches for lot in self.lots)
        self.operation_count = sum(lot.batches * len(self.recipes[lot.product]) for lot in self.lots)
        # If any schedule exists, an optimal one ends by this time.
        self.horizon = self._horizon(closed)
        in_ticks = {key: self._in_ticks(windows) for key, windows in calendars.items()}
        # By unit: sorted windows that do not touch. A calendar's last window ends past the horizon.
        self.downtime = [in_ticks[id(windows)] for windows in closed]

    def _in_ticks(self, windows: list[Window]) -> list[Window]:
        step = self.clock.step
        past_horizon = self.horizon + 1
        return [(start // step, min(end // step, past_horizon)) for start, end in windows]

    def value(self, cost: int) -> float:
        """The objective in the document's terms. A cost is in ticks, times a lot's `weight` for tardiness."""
        return self.objective.values(int(cost))[0]

    @cached_property
    def objective(self) -> Objective:
        """What is minimised."""
        match self.term:
            case Term.MAKESPAN | Term.CYCLE_TIME:
                most = self.horizon
                worth = self.clock.step * MILLION
            case Term.TARDINESS:
                most = self.horizon * sum(lot.batches * lot.weight for lot in self.lots)
                worth = self.clock.step * self.weight_clock.step
            case _:
                assert_never(self.term)
        return Objective((Level({self.term: 1}, most, worth),))

    @cached_property
    def ordered_products(self) -> list[int]:
        return sorted({lot.product for lot in self.lots})

    @cached_property
    def rules(self) -> frozenset[Rule]:
        """The rules that bear on the ordered batches."""
        problem = self.problem
        tasks = [self.tasks[index] for product in self.ordered_products for index in self.recipes[product]]
        units = {unit for task in tasks for unit in task.times}
        in_use = {
            Rule.ALTERNATIVES: any(len(task.times) > 1 for task in tasks),
            Rule.BRANCHING: any(task.suppliers != self._straight_suppliers(task.index) for task in tasks),
            Rule.CHANGEOVERS: self.changeovers.longest > 0,
            Rule.OPENING: any(vessel.last_product or vessel.emptied for vessel in [*problem.units, *problem.tanks]),
            Rule.MAX_WAIT: any(task.max_wait is not None for task in tasks),
            Rule.TRANSFERS: any(task.transfer or task.charge for task in tasks),
            Rule.TANKS: any(task.tanks for task in tasks),
            Rule.FEEDS: any(task.feeds for task in tasks),
            Rule.DOWNTIME: any(self.downtime[unit] for unit in units),
            Rule.RELEASES: any(lot.release for lot in self.lots),
            Rule.DEADLINES: any(lot.deadline is not None for lot in self.lots),
            Rule.SINGLE_CAMPAIGNS: problem.campaigns == "single",
            Rule.NO_OVERTAKING: not problem.overtaking,
            Rule.SWAPS: problem.swaps and any(task.storage != "UIS" for task in tasks),
            Rule.RESCHEDULING: problem.reschedule is not None,
        }
        return frozenset(rule for rule, used in in_use.items() if used) | RULES_OF_TERM[self.term]

    @cached_property
    def operations(self) -> Operations:
        counts = np.array([lot.batches for lot in self.lots], np.int64)
        lot = np.repeat(np.arange(len(self.lots)), counts)
        by_lot = np.array(
            [(self.recipes[x.product].start, len(self.recipes[x.product]), x.first_number) for x in self.lots], np.int64
        )
        first_task, size, first_number = by_lot.reshape(-1, 3)[lot].T
        first = np.cumsum(size) - size
        batch = np.repeat(np.arange(len(lot)), size)
        task = np.arange(len(batch)) - first[batch] + first_task[batch]
        number = np.arange(len(lot)) - (np.cumsum(counts) - counts)[lot] + first_number
        return Operations(task, batch, first, lot, number)

    def task_of(self, operation: int) -> RecipeTask:
        return self.tasks[int(self.operations.task[operation])]

    def suppliers_of(self, operation: int) -> list[int]:
        """The operations that feed this one."""
        task = self.task_of(operation)
        return [operation + supplier - task.index for supplier in task.suppliers]

    def takers_of(self, operation: int) -> list[int]:
        """The operations that this one feeds."""
        task = self.task_of(operation)
        return [operation + taker - task.index for taker in task.takers]

    def derived(self, derive: Callable[["Instance"], T]) -> T:
        """What a function makes of this instance, worked out once for all methods."""
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        return cast(T, self._derived[derive])

    def index_of(self, operation: OperationId) -> int | None:
        """The index of a document's operation, or None if the problem has no such operation."""
        first = self._first_operations.get((operation.product, operation.batch))
        offset = self._task_offsets.get((operation.product, operation.task))
        return None if first is None or offset is None else first + offset

    @cached_property
    def earlier(self) -> dict[int, Operation]:
        """The operations of the schedule being revised, by index, less those that are no longer ordered."""
        listed = self.problem.reschedule.operations if self.problem.reschedule else []
        return {index: operation for operation in listed if (index := self.index_of(operation)) is not None}

    @cached_property
    def kept(self) -> dict[int, Kept]:
        pinned = {pin.key for pin in self.problem.reschedule.pinned} if self.problem.reschedule else set()
        return {
            index: self._kept(index, operation)
            for index, operation in self.earlier.items()
            if operation.key in pinned or self._past(operation.start) is not None
        }

    def _kept(self, index: int, operation: Operation) -> Kept:
        task = self.tasks[self.operations.task[index]]
        unit = self.units.index(operation.unit)
        tank_start = self._past(operation.tank.start) if operation.tank else None
        end = self.clock.ticks(operation.end)
        suppliers = {self.tasks[supplier].name: index + supplier - task.index for supplier in task.suppliers}
        return Kept(
            unit=unit,
            start=self.clock.ticks(operation.start),
            end=end if task.feeds and end - task.times[unit] < self.now else None,
            release=self._past(operation.release),
            tank=self.tanks.index(operation.tank.name) if operation.tank and tank_start is not None else None,
            tank_start=tank_start,
            feed_starts={
                suppliers[feed.task]: start
                for feed in operation.feeds or ()
                if task.feeds and feed.task in suppliers and (start := self._past(feed.start)) is not None
            },
        )

    def _past(self, time: float) -> int | None:
        ticks = self.clock.ticks(time)
        return ticks if ticks < self.now else None

    @cached_property
    def _first_operations(self) -> dict[tuple[str, int], int]:
        rows = zip(
            self.operations.lot.tolist(), self.operations.number.tolist(), self.operations.first.tolist(), strict=True
        )
        return {(self.products[self.lots[lot].product], number): first for lot, number, first in rows}

    @cached_property
    def _task_offsets(self) -> dict[tuple[str, str], int]:
        return {(self.products[t.product], t.name): t.index - self.recipes[t.product].start for t in self.tasks}

    def _straight_suppliers(self, task: int) -> tuple[int, ...]:
        return () if task == self.recipes[self.tasks[task].product].start else (task - 1,)

    def _ticks(self, moment: float | str) -> int:
        return self._calendar.time(moment) // self.clock.step

    def _lots(self) -> Iterator[Lot]:
        product = {name: index for index, name in enumerate(self.products)}
        made: Counter[str] = Counter()
        for position, order in enumerate(self.problem.orders):
            if batches := self.problem.batch_count(order):
                yield Lot(
                    order=position,
                    product=product[order.product],
                    batches=batches,
                    first_number=made[order.product] + 1,
                    release=max(0, self._ticks(order.release or 0)),
                    deadline=None if order.deadline is None else self._ticks(order.deadline),
                    due=None if order.due is None else self._ticks(order.due),
                    weight=self.weight_clock.ticks(order.weight),
                )
                made[order.product] += batches

    def _all_times(self, closed: list[list[Window]]) -> Iterator[int]:
        problem = self.problem
        numbers = {rule.time for rule in problem.changeovers}
        for product in problem.products:
            for task in product.tasks:
                numbers.update(task.units.values(), (task.transfer, task.charge, task.max_wait or 0))
        moments = [moment for order in problem.orders for moment in (order.release, order.deadline, order.due)]
        if problem.reschedule:
            moments.append(problem.reschedule.now)
            for operation in problem.reschedule.operations:
                numbers.update((operation.start, operation.end, operation.release))
                numbers.update(event.start for event in (*(operation.feeds or ()), operation.tank) if event)
        yield from map(millionths, numbers)
        yield from (self._calendar.time(moment) for moment in moments if moment is not None)
        yield from (edge for windows in closed for window in windows for edge in window if edge != FOREVER)

    def _horizon(self, closed: list[list[Window]]) -> int:
        """The last fixed date, and then every operation one after another at its slowest."""
        fixed = [self.now, *(lot.release for lot in self.lots)]
        fixed += [(start if end == FOREVER else end) // self.clock.step for w in closed for start, end in w[-1:]]
        if self.problem.reschedule:
            fixed += [self.clock.ticks(operation.release) for operation in self.problem.reschedule.operations]
        slowest = [
            max(task.times.values())
            + task.charge
            + (2 + len(task.takers)) * task.transfer
            + 2 * self.changeovers.longest
            for task in self.tasks
        ]
        recipe_time = [sum(slowest[recipe.start : recipe.stop]) for recipe in self.recipes]
        horizon = max(fixed) + sum(lot.batches * recipe_time[lot.product] for lot in self.lots)
        last_decimal = next(10**power for power in range(6, -1, -1) if self.clock.step % 10**power == 0)
        if horizon * self.clock.step // last_decimal >= 10**limits.HORIZON_DIGITS:
            message = f"the times add up to more than {limits.HORIZON_DIGITS} digits"
            raise BadInput([Fault((), f"{message}; use fewer decimals or a larger time_unit")])
        return horizon
