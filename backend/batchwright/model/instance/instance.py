"""The instance itself."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TypeVar, assert_never, cast

import numpy as np

from batchwright.model import limits
from batchwright.model.calendars import FOREVER, Calendar, Window, merged, without
from batchwright.model.changeovers import Changeovers
from batchwright.model.faults import BadInput, Fault
from batchwright.model.instance.concessions import Concessions
from batchwright.model.instance.lots import Lots
from batchwright.model.instance.objective import Level, Objective
from batchwright.model.instance.parts import Kept, Opening, Operations, RecipeTask
from batchwright.model.operations import Operation, OperationId
from batchwright.model.past import Past
from batchwright.model.recipes import RecipeProblem
from batchwright.model.rules import RULES_OF_TERM, Rule
from batchwright.model.terms import Term
from batchwright.model.ticks import MILLION, Clock, millionths

T = TypeVar("T")


class Instance:
    """Its size follows the number of products and orders. Only `operations` grows with the number of batches."""

    def __init__(
        self, problem: RecipeProblem, further_times: Iterable[float] = (), concessions: Concessions | None = None
    ) -> None:
        self.concessions = concessions = concessions or Concessions()
        self._stated = problem
        self._further_times = set(further_times)
        if concessions.free_sequence:
            problem = problem.model_copy(update={"campaigns": "mixed", "overtaking": True})
        self.problem = problem
        self.term = Term.TARDINESS if concessions.chasing_deadlines else problem.term
        self.past = Past(problem)
        self._derived: dict[object, object] = {}
        self._calendar = Calendar(problem)
        closed = [self._calendar.downtime(unit) for unit in problem.units]
        # Units with the same calendar share one list of windows.
        calendars = {id(windows): windows for windows in closed}
        self.clock = Clock.dividing({*self._all_times(list(calendars.values())), *map(millionths, self._further_times)})
        self.weight_clock = Clock.dividing({millionths(order.weight) for order in problem.orders})
        self.units = [unit.name for unit in problem.units]
        self.tanks = [tank.name for tank in problem.tanks]
        self.products = [product.name for product in problem.products]
        self.changeovers = Changeovers(problem.changeovers, self.units, self.tanks, self.products, self.clock)
        self.now = self.past.now // self.clock.step
        self._lots = Lots(problem, self.past, concessions, self.clock, self.weight_clock)
        self.tasks = self._lots.tasks
        self.recipes = self._lots.recipes
        self.lots = self._lots.lots
        self.batch_count = self._lots.batch_count
        self.operation_count = self._lots.operation_count
        # By begun operation: how the problem states it.
        self.begun = self._lots.facts
        # By vessel, units first.
        self.openings = self._openings()
        # If any schedule exists, an optimal one ends by this time.
        self.horizon = self._horizon(closed)
        in_ticks = {key: [] if concessions.lifted else self._in_ticks(windows) for key, windows in calendars.items()}
        # By unit: sorted windows that do not touch. A calendar's last window ends past the horizon.
        self.downtime = [in_ticks[id(windows)] for windows in closed]
        for unit, windows in concessions.reserved.items():
            self.downtime[unit] = merged([*self.downtime[unit], *windows])
        for pin in concessions.pins.values():
            if pin.release is not None:
                self.downtime[pin.unit] = without(self.downtime[pin.unit], pin.start, pin.release)

    def conceding(self, concessions: Concessions) -> "Instance":
        """The same problem on the same clock, with these concessions in place of the present ones."""
        return Instance(self._stated, self._further_times, concessions)

    def _in_ticks(self, windows: list[Window]) -> list[Window]:
        """No calendar can forbid the past, so the windows begin at `now`."""
        step = self.clock.step
        past_horizon = self.horizon + 1
        coming = windows[bisect_right(windows, self.past.now, key=lambda window: window[1]) :]
        return [(max(start // step, self.now), min(end // step, past_horizon)) for start, end in coming]

    def _openings(self) -> dict[int, Opening]:
        vessels = {name: index for index, name in enumerate([*self.units, *self.tanks])}
        products = {name: index for index, name in enumerate(self.products)}
        openings = {}
        for tank, release, product in sorted(self._lots.tanks_left):
            openings[len(self.units) + tank] = Opening(product, release)
        for name, (last, time) in self.past.openings.items():
            openings[vessels[name]] = Opening(None if last is None else products[last], time // self.clock.step)
        full = {len(self.units) + kept.tank for kept in self._lots.kept.values() if kept.tank is not None}
        return {vessel: opening for vessel, opening in openings.items() if vessel not in full}

    def ready_for(self, vessel: int, product: int) -> int:
        """The earliest time at which a product can be the first to follow a vessel's opening."""
        last, time = self.openings.get(vessel, Opening(None, 0))
        return time if last is None else time + int(self.changeovers[vessel][last, product])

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
    def ordered_recipes(self) -> list[int]:
        return sorted({lot.recipe for lot in self.lots})

    @cached_property
    def ordered_tasks(self) -> list[RecipeTask]:
        return [self.tasks[index] for recipe in self.ordered_recipes for index in self.recipes[recipe]]

    @cached_property
    def rules(self) -> frozenset[Rule]:
        """The rules that bear on the ordered batches."""
        problem = self.problem
        tasks = self.ordered_tasks
        units = {unit for task in tasks for unit in task.times}
        in_use = {
            Rule.ALTERNATIVES: any(len(task.times) > 1 for task in tasks),
            Rule.BRANCHING: any(task.suppliers != self._straight_suppliers(task.index) for task in tasks),
            Rule.CHANGEOVERS: self.changeovers.longest > 0,
            Rule.OPENING: any(time or self.changeovers.longest for _, time in self.openings.values()),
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
            [(self.recipes[x.recipe].start, len(self.recipes[x.recipe]), x.first_number) for x in self.lots], np.int64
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
        first, recipe = self._batches.get(operation.key[:2], (0, -1))
        offset = self._task_offsets.get((recipe, operation.task))
        return None if offset is None else first + offset

    @cached_property
    def earlier(self) -> dict[int, Operation]:
        """The operations of the schedule being revised, by index, less those that are no longer ordered."""
        listed = self.past.earlier.values()
        return {index: operation for operation in listed if (index := self.index_of(operation)) is not None}

    @cached_property
    def pinned(self) -> dict[int, Kept]:
        """The operations that a planner has pinned, and that have not begun."""
        return {
            index: Kept(self.units.index(operation.unit), self.clock.ticks(operation.start))
            for index, operation in self.earlier.items()
            if operation.key in self.past.pinned and index not in self.begun
        }

    @cached_property
    def kept(self) -> dict[int, Kept]:
        """The operations that have begun, are pinned, or are fixed by a concession."""
        kept = {index: pin for index, pin in self.pinned.items() if index not in self.concessions.unpinned}
        kept |= self._lots.kept
        for index, pin in self.concessions.pins.items():
            fixed = kept.get(index, Kept(pin.unit, pin.start))
            kept[index] = fixed if pin.release is None else replace(fixed, release=pin.release)
        return kept

    @cached_property
    def _batches(self) -> dict[tuple[str, int], tuple[int, int]]:
        """By product and number, a batch's first operation and its recipe."""
        table = self.operations
        rows = zip(
            (self.lots[lot] for lot in table.lot.tolist()), table.number.tolist(), table.first.tolist(), strict=True
        )
        return {(self.products[lot.product], number): (first, lot.recipe) for lot, number, first in rows}

    @cached_property
    def _task_offsets(self) -> dict[tuple[int, str], int]:
        return {(task.recipe, task.name): task.index - self.recipes[task.recipe].start for task in self.tasks}

    def _straight_suppliers(self, task: int) -> tuple[int, ...]:
        return () if task == self.recipes[self.tasks[task].recipe].start else (task - 1,)

    def _all_times(self, closed: list[list[Window]]) -> Iterator[int]:
        problem = self.problem
        numbers = {rule.time for rule in problem.changeovers}
        for task in problem.all_tasks():
            numbers.update(task.units.values(), (task.transfer, task.charge, task.max_wait or 0))
        moments = [moment for order in problem.orders for moment in (order.release, order.deadline, order.due)]
        moments += [vessel.emptied for vessel in [*problem.units, *problem.tanks]]
        if problem.reschedule:
            moments += [problem.reschedule.now, *(begun.held_until for begun in problem.reschedule.begun or ())]
            for operation in problem.reschedule.operations:
                numbers.update((operation.start, operation.end, operation.release))
                numbers.update(event.start for event in (*(operation.feeds or ()), operation.tank) if event)
                numbers.update([operation.tank.release] if operation.tank else ())
        yield from map(millionths, numbers)
        yield from (self._calendar.time(moment) for moment in moments if moment is not None)
        yield from (edge for windows in closed for window in windows for edge in window if edge != FOREVER)

    def _horizon(self, closed: list[list[Window]]) -> int:
        """The last fixed date, and then every operation one after another at its slowest."""
        fixed = [self.now, *(lot.release for lot in self.lots)]
        fixed += [*(time for _, time in self.openings.values()), *(task.not_before for task in self.tasks)]
        fixed += [pin.release or pin.start for pin in self.concessions.pins.values()]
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
        horizon = max(fixed) + sum(lot.batches * recipe_time[lot.recipe] for lot in self.lots)
        last_decimal = next(10**power for power in range(6, -1, -1) if self.clock.step % 10**power == 0)
        if horizon * self.clock.step // last_decimal >= 10**limits.HORIZON_DIGITS:
            message = f"the times add up to more than {limits.HORIZON_DIGITS} digits"
            raise BadInput([Fault((), f"{message}; use fewer decimals or a larger time_unit")])
        return horizon
