"""Narrows an infeasible problem down to demands of which none can be spared.

Demands are dropped, first in runs and then one by one, wherever a solver proves that what is left is still infeasible.
"""

from collections.abc import Iterator
from typing import Protocol

from batchwright.model.instance import Instance
from batchwright.model.recipes import RecipeProblem
from batchwright.planning.conflict.demands import Demand, Demands, Kind, demands_of, order_demands, relaxed
from batchwright.planning.conflict.obvious import plain_conflict


class Prover(Protocol):
    """An exact method that is asked whether problems have a schedule."""

    @property
    def interrupted(self) -> bool:
        """There is no time for another question."""

    def proves_infeasible(self, instance: Instance) -> bool:
        """False if the instance has a schedule, or if that could not be settled."""


def narrowed(instance: Instance, known: Demands | None, prover: Prover) -> Demands:
    """`known` demands, or else all, are infeasible together; so is what this returns."""
    narrower = _Narrower(instance, prover)
    demands = known or narrower.small_start()
    # A batch can stand in for a long changeover, so dropping one demand may make another needless.
    while (fewer := narrower.pruned(demands)) != demands:
        demands = fewer
    return demands


class _Narrower:
    def __init__(self, instance: Instance, prover: Prover) -> None:
        self._instance = instance
        self._problem = instance.problem
        self._prover = prover
        self._answers: dict[Demands, bool] = {}

    def small_start(self) -> Demands:
        """Few orders are quick to judge: try a batch of each product alone, then more and more urgent orders."""
        instance = self._instance
        everything = demands_of(self._instance)
        rules = frozenset(demand for demand in everything if demand.kind > Kind.DEADLINE)
        recipe_rules = frozenset(
            demand for demand in rules if demand.kind in (Kind.WAIT, Kind.HOLDING, Kind.SHIFTS, Kind.SWAPS)
        )
        for lot in {lot.product: lot for lot in reversed(instance.lots)}.values():
            if self._prover.interrupted:
                return everything
            demands = recipe_rules | {Demand(Kind.ORDER, lot.order)}
            if self._fails_alone(self._relevant(demands)):
                return demands
        for orders in self._most_urgent():
            demands = rules.union(*(order_demands(self._problem, order) for order in orders))
            if self._infeasible(demands):
                return demands
        return everything

    def pruned(self, demands: Demands) -> Demands:
        """One pass. Orders go first, as they make the later questions smaller."""
        for orders in (True, False):
            runs = [sorted(demand for demand in self._relevant(demands) if (demand.kind == Kind.ORDER) == orders)]
            while runs and not self._prover.interrupted:
                dropped = runs.pop()
                if dropped and self._infeasible(rest := self._relevant(demands.difference(dropped))):
                    demands = rest
                elif len(dropped) > 1:
                    runs += [dropped[: len(dropped) // 2], dropped[len(dropped) // 2 :]]
        return self._relevant(demands)

    def _most_urgent(self) -> Iterator[list[int]]:
        instance = self._instance
        table = self._instance.operations
        begun = {instance.lots[int(table.lot[table.batch[operation]])] for operation in instance.kept}
        lots = sorted(instance.lots, key=lambda lot: (lot not in begun, lot.deadline is None, lot.deadline or 0))
        count = 1
        while count < len(lots):
            yield [lot.order for lot in lots[:count]]
            count *= 2

    def _relevant(self, demands: Demands) -> Demands:
        """The demands that bear on the orders among them."""
        instance = self._instance
        lots = [lot for lot in instance.lots if Demand(Kind.ORDER, lot.order) in demands]
        products = {lot.product for lot in lots}
        orders = {lot.order for lot in lots}
        recipes = products | {lot.recipe for lot in lots}
        units = {unit for made in recipes for task in instance.recipes[made] for unit in instance.tasks[task].times}
        kept = set()
        for position in (demand.owner for demand in demands if demand.kind == Kind.KEPT):
            pinned = instance.past.listed[position]
            assert pinned
            index = instance.index_of(pinned)
            if instance.lots[int(instance.operations.lot[instance.operations.batch[index]])].order in orders:
                kept.add(position)
        owners = {
            **dict.fromkeys((Kind.RELEASE, Kind.DEADLINE), orders),
            **dict.fromkeys((Kind.DOWNTIME, Kind.HOLIDAY, Kind.SHIFTS), units),
            **dict.fromkeys((Kind.WAIT, Kind.HOLDING), products),
            Kind.KEPT: kept,
        }
        return frozenset(each for each in demands if each.kind not in owners or each.owner in owners[each.kind])

    def _infeasible(self, demands: Demands) -> bool:
        """Whether that was proved in time."""
        if demands not in self._answers and not self._prover.interrupted:
            problem = relaxed(self._problem, demands)
            self._answers[demands] = bool(problem.orders) and (
                self._fails_alone(demands) or self._has_no_schedule(problem)
            )
        return self._answers.get(demands, False)

    def _fails_alone(self, demands: Demands) -> bool:
        """Whether one batch of a lone order has no schedule. More batches can help only with changeovers."""
        kinds = [demand.kind for demand in demands]
        if kinds.count(Kind.ORDER) > 1 or {Kind.CHANGEOVERS, Kind.KEPT, Kind.NOW, Kind.OPENING}.intersection(kinds):
            return False
        problem = relaxed(self._problem, demands)
        problem.orders[0] = problem.orders[0].model_copy(update={"batches": 1})
        return self._has_no_schedule(problem)

    def _has_no_schedule(self, problem: RecipeProblem) -> bool:
        instance = Instance(problem)
        return bool(plain_conflict(instance)) or self._prover.proves_infeasible(instance)
