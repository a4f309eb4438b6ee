"""The order of the operations on each unit, with changeovers and handovers."""

from collections import defaultdict
from itertools import combinations, pairwise

from batchwright.model.instance import Instance
from batchwright.planning.tidy.numbering import interchangeable, ordered_tasks
from batchwright.solvers.learning.formula import Formula
from batchwright.solvers.learning.recipes import Operation
from batchwright.solvers.learning.tables import FALSE, TRUE


class Sequences:
    def __init__(self, instance: Instance, formula: Formula, operations: list[Operation]) -> None:
        self._instance = instance
        self._formula = formula
        self._operations = operations
        # Each is a literal, and the operations that it puts first and second on one unit.
        self.orders: list[tuple[int, int, int]] = []
        # By unit: the operations that may run there, and for each two the literal that they do, in this order.
        self.users: dict[int, list[Operation]] = defaultdict(list)
        self.ahead: dict[tuple[int, Operation, Operation], int] = {}
        self._add_pairs(self._add_symmetry())
        self._forbid_swaps()

    def _add_symmetry(self) -> set[tuple[int, int]]:
        """Identical batches start in the order of their numbers. Return the pairs of operations which that orders."""
        instance = self._instance
        ordered = set[tuple[int, int]]()
        for lot, batches in interchangeable(instance):
            for offset in range(ordered_tasks(instance, lot.product)):
                alike = (instance.operations.first[batches] + offset).tolist()
                ordered.update(combinations(alike, 2))
                for first, second in pairwise(alike):
                    self._formula.order(self._operations[first].start, self._operations[second].start)
        return ordered

    def _add_pairs(self, ordered: set[tuple[int, int]]) -> None:
        for operation in self._operations:
            for unit in operation.units:
                self.users[unit].append(operation)
        # Units with the same changeovers between two operations share the literals of their order.
        pairs: dict[tuple[Operation, Operation, int, int], list[int]] = defaultdict(list)
        for unit, operations in self.users.items():
            gaps = self._instance.changeovers[unit].tolist()
            for first, second in combinations(operations, 2):
                one = first.task.product
                other = second.task.product
                pairs[first, second, gaps[one][other], gaps[other][one]].append(unit)
        for (first, second, gap, gap_back), units in pairs.items():
            known = (first.index, second.index) in ordered or second.index in first.stays
            ahead, behind = self._order_literals(first, second, units, known)
            self._add_order(first, second, gap, ahead)
            self._add_order(second, first, gap_back, behind)
            for unit in units:
                self.ahead[unit, first, second] = ahead
                self.ahead[unit, second, first] = behind

    def _forbid_swaps(self) -> None:
        """Any two moves that wait for each other are ruled out at once. The search finds the longer rings."""
        waiting: dict[tuple[int, int], list[int]] = defaultdict(list)
        for one, other, literal in self._formula.handovers:
            waiting[one, other].append(literal)
            for opposite in waiting.get((other, one), ()):
                if opposite != literal ^ 1:
                    self._formula.clause(*{literal ^ 1, opposite ^ 1})

    def _order_literals(self, first: Operation, second: Operation, units: list[int], known: bool) -> tuple[int, int]:
        """The literals that both run on one of these units, with the first ahead and with it behind."""
        formula = self._formula
        if len(first.units) == len(second.units) == 1:
            ahead = TRUE if known else formula.literal()
            return ahead, ahead ^ 1
        ahead = formula.literal()
        behind = FALSE if known else formula.literal()
        formula.clause(ahead ^ 1, behind ^ 1)
        for unit in units:
            formula.clause(first.units[unit] ^ 1, second.units[unit] ^ 1, ahead, behind)
        # Either literal puts the first on one of these units, and the second on the same.
        for literal in (ahead, behind):
            formula.clause(literal ^ 1, *[first.units[unit] for unit in units])
            if len(units) == 1:
                formula.clause(literal ^ 1, second.units[units[0]])
            else:
                for unit in units:
                    formula.clause(literal ^ 1, first.units[unit] ^ 1, second.units[unit])
                    formula.clause(literal ^ 1, second.units[unit] ^ 1, first.units[unit])
        return ahead, behind

    def _add_order(self, first: Operation, second: Operation, gap: int, when: int) -> None:
        if when == FALSE:
            return
        self.orders.append((when, first.index, second.index))
        stays = FALSE
        if first.batch == second.batch:
            # No changeover follows material that stays. Material that comes back must leave the unit for a tick.
            stays = self._formula.any_of(first.stays.values())
            if second.index in first.stays and first.task.transfer and first.task.storage == "UIS":
                gap = max(gap, 1)
        if gap and stays != FALSE:
            self._add_handover(first, second, 0, when)
            when = self._formula.all_of((when, stays ^ 1))
        self._add_handover(first, second, gap, when)

    def _add_handover(self, first: Operation, second: Operation, gap: int, when: int) -> None:
        self._formula.order(first.release.later(gap), second.start, when)
        if not (gap or first.task.transfer or first.task.storage == "UIS" or self._instance.problem.swaps):
            for taker in first.stays:
                if taker != second.index:
                    self._formula.hand_over(taker, second.index, when)
