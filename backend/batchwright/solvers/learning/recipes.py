"""The rules within a batch: its units, filling, waiting, storage, and staying in place."""

from dataclasses import dataclass, field
from itertools import combinations, pairwise

from batchwright.model.instance import Instance, RecipeTask
from batchwright.solvers.learning.formula import END, ORIGIN, Formula, Moment
from batchwright.solvers.learning.tables import FALSE, TRUE


@dataclass(eq=False)
class Operation:
    index: int
    batch: int
    task: RecipeTask
    # The literal that it runs on each of its units.
    units: dict[int, int]
    start: Moment = ORIGIN
    release: Moment = ORIGIN
    # By the operation that it feeds: the literal that the material stays in place.
    stays: dict[int, int] = field(default_factory=dict)
    # Filling takes the longest of these times whose literal holds.
    fills: list[tuple[int, int]] = field(default_factory=list)

    def related(self, task: int) -> int:
        return self.index + task - self.task.index


class Recipes:
    def __init__(self, instance: Instance, formula: Formula) -> None:
        self._instance = instance
        self._formula = formula
        self.operations = [self._operation(index) for index in range(instance.operation_count)]
        for operation in self.operations:
            self._add_start(operation)
        for operation in self.operations:
            self._add_stay(operation)
        formula.moves = [operation.start for operation in self.operations]

    def _operation(self, index: int) -> Operation:
        table = self._instance.operations
        formula = self._formula
        task = self._instance.tasks[table.task[index]]
        if len(task.times) <= 2:
            literal = formula.literal() if len(task.times) == 2 else TRUE
            literals = [literal, literal ^ 1]
        else:
            literals = [formula.literal() for _ in task.times]
            formula.clause(*literals)
            for one, other in combinations(literals, 2):
                formula.clause(one ^ 1, other ^ 1)
        return Operation(index, int(table.batch[index]), task, dict(zip(task.times, literals, strict=False)))

    def _suppliers(self, operation: Operation) -> list[Operation]:
        return [self.operations[operation.related(task)] for task in operation.task.suppliers]

    def _gap(self, unit: int, first: Operation, second: Operation) -> int:
        return int(self._instance.changeovers[unit][first.task.product, second.task.product])

    def _together(self, first: Operation, second: Operation, units: list[int]) -> int:
        """The literal that both run on the same one of these units."""
        return self._formula.any_of([self._formula.all_of((first.units[unit], second.units[unit])) for unit in units])

    def _staying(self, supplier: Operation, taker: Operation) -> int:
        """Held material must stay if the taker runs on its unit. Stored material may stay, where that gains."""
        shared = [unit for unit in supplier.units if unit in taker.units]
        together = self._together(supplier, taker, shared)
        if supplier.task.storage != "UIS" or together == FALSE:
            return together
        if not (supplier.task.transfer or any(self._gap(unit, supplier, taker) for unit in shared)):
            return FALSE
        stays = self._formula.literal()
        self._formula.clause(stays ^ 1, together)
        return stays

    def _fills(self, operation: Operation) -> list[tuple[int, int]]:
        """Only one feed can stay in place."""
        suppliers = sorted(self._suppliers(operation), key=lambda supplier: -supplier.task.transfer)
        if not suppliers:
            return [(operation.task.charge, TRUE)]
        longest, second, *_ = [*(supplier.task.transfer for supplier in suppliers), 0]
        stays = suppliers[0].stays[operation.index]
        return [(longest, TRUE)] if stays == FALSE or longest == second else [(second, TRUE), (longest, stays ^ 1)]

    def _add_start(self, operation: Operation) -> None:
        """Under zero wait, a run of tasks with fixed lengths needs only one event."""
        suppliers = self._suppliers(operation)
        for supplier in suppliers:
            supplier.stays[operation.index] = self._staying(supplier, operation)
        operation.fills = self._fills(operation)
        for supplier in suppliers:
            fills = supplier.fills
            times = set(supplier.task.times.values())
            if supplier.task.max_wait == 0 and len(fills) == len(times) == 1:
                operation.start = supplier.start.later(fills[0][0] + min(times))
                break
        else:
            operation.start = self._formula.moment()
        lot = self._instance.lots[self._instance.operations.lot[operation.batch]]
        self._formula.order(ORIGIN.later(lot.release), operation.start)

    def _add_span(self, first: Moment, second: Moment, times: list[tuple[int, int]], max_wait: int | None) -> None:
        """`times` rise, each with the literal that the span takes at least that long."""
        for (time, reached), (_, exceeded) in pairwise([*times, (0, FALSE)]):
            self._formula.order(first.later(time), second, reached)
            if max_wait is not None:
                self._formula.order(second, first.later(time + max_wait), exceeded ^ 1)

    def _after(self, first: Moment, times: list[tuple[int, int]], exactly: bool) -> Moment:
        if len(times) == 1:
            return first.later(times[0][0])
        second = self._formula.moment()
        self._add_span(first, second, times, 0 if exactly else None)
        return second

    def _add_stay(self, operation: Operation) -> None:
        task = operation.task
        formula = self._formula
        max_wait = operation.task.max_wait
        shortest, *longer = sorted(set(task.times.values()))
        times = [(shortest, TRUE)]
        times += [
            (time, formula.any_of(operation.units[u] for u in task.times if task.times[u] >= time)) for time in longer
        ]
        processing = self._after(operation.start, operation.fills, max_wait is not None)
        takers = {self.operations[taker]: stays for taker, stays in operation.stays.items()}
        if task.storage != "UIS":
            for taker in takers:
                self._add_span(processing, taker.start, times, max_wait)
            leavings = [(taker.start.later(task.transfer), stays ^ 1) for taker, stays in takers.items()]
        else:
            end = self._after(processing, times, max_wait is not None)
            for taker in takers:
                self._add_span(end, taker.start, [(0, TRUE)], max_wait)
            leavings = [(end.later(task.transfer), next(iter(takers.values())) ^ 1 if len(takers) == 1 else TRUE)]
            formula.order(end, END)
        self._add_release(operation, processing.later(shortest), leavings)

    def _add_release(self, operation: Operation, earliest: Moment, leavings: list[tuple[Moment, int]]) -> None:
        """The unit is free after each of the `leavings` whose literal holds, and once what stays in place is taken."""
        task = operation.task
        formula = self._formula
        holds = operation.task.storage != "UIS"
        never_stays = all(stays == FALSE for stays in operation.stays.values())
        if len(leavings) == 1 and (never_stays or (holds and not task.transfer)):
            operation.release = leavings[0][0]
        else:
            operation.release = formula.moment()
            takings = [(self.operations[op].start, TRUE if holds else stays) for op, stays in operation.stays.items()]
            for moment, literal in [(earliest, TRUE), *leavings, *takings]:
                formula.order(moment, operation.release, literal)
        formula.order(operation.release, END)
        deadline = self._instance.lots[self._instance.operations.lot[operation.batch]].deadline
        if deadline is not None and not task.takers:
            formula.order(operation.release, ORIGIN.later(deadline))
