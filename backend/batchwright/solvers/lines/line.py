"""Recognising a line, and its times as arrays."""

from functools import cached_property

import numpy as np

from batchwright.model.faults import quoted
from batchwright.model.instance import Instance, Ints, RecipeTask
from batchwright.model.rules import Rule
from batchwright.solvers.method import too_large, unhonoured

HONOURED = {
    Rule.CHANGEOVERS,
    Rule.MAX_WAIT,
    Rule.TRANSFERS,
    Rule.TANKS,
    Rule.CYCLE_TIME,
    Rule.SINGLE_CAMPAIGNS,
    Rule.NO_OVERTAKING,
    # Material only moves forwards, so a common order never needs a cross transfer.
    Rule.SWAPS,
}


def line_refusal(instance: Instance) -> str | None:
    """Why the instance is no line that these methods can work on."""
    if reason := unhonoured(instance, HONOURED) or _route_refusal(instance):
        return reason
    if Rule.CYCLE_TIME in instance.rules and _waiting_task(instance):
        return f"honours {Rule.CYCLE_TIME.value} only under zero wait (ZW)"
    return None


def zero_wait_refusal(instance: Instance) -> str | None:
    if reason := line_refusal(instance):
        return reason
    if task := _waiting_task(instance):
        where = f"task {quoted(task.name)} of {quoted(instance.products[task.product])}"
        return f"needs zero wait (ZW) throughout, but the output of {where} may wait"
    return None


def order_refusal(instance: Instance) -> str | None:
    """The refusal of a method that holds an order: of batches, or under single campaigns, of products."""
    if reason := line_refusal(instance):
        return reason
    return None if Rule.SINGLE_CAMPAIGNS in instance.rules and not _waiting_task(instance) else too_large(instance)


def _recipes(instance: Instance) -> list[list[RecipeTask]]:
    return [[instance.tasks[task] for task in instance.recipes[product]] for product in instance.ordered_products]


def _route(tasks: list[RecipeTask]) -> list[int]:
    return [unit for task in tasks for unit in task.times]


def _route_refusal(instance: Instance) -> str | None:
    recipes = _recipes(instance)
    if not recipes:
        return "needs a line with batches to make, and nothing is ordered"
    route = _route(recipes[0])
    first = quoted(instance.products[recipes[0][0].product])
    if len(set(route)) < len(route):
        return f"needs a line, where no product returns to a unit, but {first} does"
    for tasks in recipes:
        if _route(tasks) != route:
            other = quoted(instance.products[tasks[0].product])
            return f"needs a line, where all products pass the same units in one order, but {first} and {other} differ"
    return None


def _waiting_task(instance: Instance) -> RecipeTask | None:
    return next((task for tasks in _recipes(instance) for task in tasks[:-1] if task.max_wait != 0), None)


class Line:
    """An instance that has no `line_refusal`. Products are the ordered ones; tables are by [product, stage]."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.tasks = _recipes(instance)
        self.units = _route(self.tasks[0])
        self.names = [instance.products[product] for product in instance.ordered_products]
        ordered = np.zeros(len(instance.products), np.int64)
        np.add.at(ordered, [lot.product for lot in instance.lots], [lot.batches for lot in instance.lots])
        self.batches: Ints = ordered[instance.ordered_products]
        self.transfer: Ints = np.array([[task.transfer for task in tasks] for tasks in self.tasks], np.int64)
        # From an operation's start to its end: filling and processing.
        self.work: Ints = np.array([[x.charge + sum(x.times.values()) for x in row] for row in self.tasks], np.int64)
        self.work[:, 1:] += self.transfer[:, :-1]
        # The least time for which a batch occupies the unit.
        self.stay: Ints = self.work + self.transfer
        # The least time from a batch's first start to its start here, and from its release here to its last.
        self.head: Ints = self.work.cumsum(axis=1) - self.work
        self.passage: Ints = self.head[:, -1] + self.stay[:, -1]
        self.tail: Ints = self.passage[:, None] - self.head - self.stay
        # Whether the unit stays occupied until the next one takes the batch.
        self.blocks = np.array([[x.storage == "NIS" or x.max_wait == 0 for x in tasks] for tasks in self.tasks])
        self.zero_wait = _waiting_task(instance) is None
        self.single = Rule.SINGLE_CAMPAIGNS in instance.rules
        self.cyclic = Rule.CYCLE_TIME in instance.rules

    def changeovers(self, vessel: int) -> Ints:
        matrix = self.instance.changeovers[vessel]
        made = self.instance.ordered_products
        if len(made) == len(matrix):
            return matrix
        return matrix[np.ix_(made, made)]

    @cached_property
    def delay(self) -> Ints:
        """Under zero wait, the least time from the start of one batch to that of the next, by their products.

        The forced idle time of a stage, its slack, is this less what that stage alone would need.
        """
        delay = np.zeros((len(self.names), len(self.names)), np.int64)
        for stage, unit in enumerate(self.units):
            free = (self.head + self.stay)[:, stage, None] + self.changeovers(unit)
            np.maximum(delay, free - self.head[:, stage], out=delay)
        return delay

    @cached_property
    def tank_stages(self) -> dict[int, set[int]]:
        """For each tank that can be of use, the stages whose output it may take."""
        stages: dict[int, set[int]] = {}
        for tasks in self.tasks:
            for stage, task in enumerate(tasks):
                for tank in task.tanks if task.max_wait != 0 else ():
                    stages.setdefault(tank, set()).add(stage)
        return stages

    @property
    def plain(self) -> bool:
        """No transfers, changeovers, tanks or limits on waiting."""
        return not self.instance.rules & {Rule.CHANGEOVERS, Rule.MAX_WAIT, Rule.TANKS} and not self.transfer.any()

    @property
    def keeps_order(self) -> bool:
        """Some best schedule takes the batches in one order on all units."""
        if Rule.NO_OVERTAKING in self.instance.rules or self.blocks[:, :-1].all():
            return True
        # In a classic flow shop the first two units can agree on their order at no cost, and so can the last two.
        return self.plain and len(self.units) <= 3 and not self.blocks.any()

    @property
    def settled(self) -> bool:
        """Some best schedule takes the batches in one order on all units, and in all tanks too."""
        return self.keeps_order and all(len(stages) == 1 for stages in self.tank_stages.values())
