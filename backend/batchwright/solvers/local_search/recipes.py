"""Each ordered recipe as the steps in which a batch is placed."""

from collections.abc import Iterator

import numpy as np

from batchwright.compiled.arrays import Row, record, table
from batchwright.model.instance import Instance, RecipeTask
from batchwright.solvers.local_search import records
from batchwright.solvers.local_search.prices import unit_prices
from batchwright.solvers.local_search.records import LEAVE, NONE, ORDERED_GROUPS

_SIZES = record(ticks="first_step stays nodes arcs")
_STORAGE = {"NIS": records.NIS, "UIS": records.UIS, "FIS": records.FIS}


class Recipes:
    """An operation is placed after its suppliers, and an output's tank after all its takers."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._steps: list[Row] = []
        self._options: list[Row] = []
        self._links: list[Row] = []
        self._group_after: list[int] = []
        # By task: where its stays in a unit and in a tank come within the batch.
        self.unit_offset = np.full(len(instance.tasks), NONE)
        self.tank_offset = np.full(len(instance.tasks), NONE)
        # By (supplier, taker): nodes from the taker's entering to this feed.
        self.feed_offset: dict[tuple[int, int], int] = {}
        # By task: the least time from its start to the batch's finish.
        self.rest = [0] * len(instance.tasks)
        self.prices = np.concatenate((unit_prices(instance), np.zeros(len(instance.tanks))))
        self.sizes = np.zeros(len(instance.products), _SIZES)
        for product in instance.ordered_products:
            self._add_recipe(product)
        self.steps, self.options = table(records.STEP, self._steps), table(records.OPTION, self._options)
        self.links, self.group_after = table(records.LINK, self._links), np.array(self._group_after, np.int64)

    def _add_recipe(self, product: int) -> None:
        tasks = [self._instance.tasks[index] for index in self._instance.recipes[product]]
        for task in reversed(tasks):
            onward = (self.rest[taker] for taker in task.takers if not self._instance.tasks[taker].feeds)
            self.rest[task.index] = min(task.times.values()) + max(onward, default=0 if task.takers else task.transfer)
        placing = list(self._placing_order(tasks))
        for offset, (task, is_tank) in enumerate(placing):
            (self.tank_offset if is_tank else self.unit_offset)[task.index] = offset
        first_step, first_link, nodes = len(self._steps), len(self._links), 0
        for task, is_tank in placing:
            edges = {"enter": nodes, "first_option": len(self._options), "first_link": len(self._links)}
            step = self._tank_step(task) if is_tank else self._unit_step(task)
            self._steps.append({**step, **edges, "last_option": len(self._options), "last_link": len(self._links)})
            nodes += max(LEAVE, int(step.get("process", 0))) + 2
        arcs = nodes // 2 + 2 * len(placing) + 4 * (len(self._links) - first_link)
        self.sizes[product] = first_step, len(placing), nodes + 2, 2 * arcs

    def _placing_order(self, tasks: list[RecipeTask]) -> Iterator[tuple[RecipeTask, bool]]:
        for task in tasks:
            yield task, False
            suppliers = (self._instance.tasks[supplier] for supplier in task.suppliers)
            yield from ((made, True) for made in suppliers if made.tanks and max(made.takers) == task.index)

    def _unit_step(self, task: RecipeTask) -> Row:
        tasks, groups = self._instance.tasks, [group for group in task.feeds if not group.continuous]
        self._options += [{"vessel": unit, "time": time} for unit, time in task.times.items()]
        self._links += [self._link(tasks[supplier], task) for supplier in task.suppliers]
        self._group_after += [sum(1 << at for at in group.after if at < ORDERED_GROUPS) for group in groups]
        return {
            "storage": _STORAGE[task.storage],
            "transfer": task.transfer,
            "charge": task.charge,
            "max_wait": NONE if task.max_wait is None else task.max_wait,
            "rest": self.rest[task.index],
            "shortest": min(task.times.values()),
            "cheapest": min(self.prices[unit] * time for unit, time in task.times.items()),
            "groups": len(groups),
            "first_group": len(self._group_after) - len(groups),
            "process": LEAVE + 2 + 2 * len(groups) if task.feeds else 0,
            "is_sink": not task.takers,
            # After a continuous feed, the supplier may be the last to leave.
            "closes": not task.takers or any(self._link(task, tasks[taker])["continuous"] for taker in task.takers),
        }

    def _tank_step(self, task: RecipeTask) -> Row:
        self._options += [{"vessel": len(self._instance.units) + tank} for tank in task.tanks]
        self._links += [self._link(task, self._instance.tasks[taker]) for taker in task.takers]
        return {"is_tank": True, "owner": self.unit_offset[task.index], "transfer": task.transfer}

    def _link(self, supplier: RecipeTask, taker: RecipeTask) -> Row:
        ends = {"supplier": self.unit_offset[supplier.index], "taker": self.unit_offset[taker.index]}
        if not taker.feeds:
            return {**ends, "may_stay": True, "continuous": False}
        at, group = next((at, group) for at, group in enumerate(taker.feeds) if supplier.index in group.suppliers)
        feed = self.feed_offset[supplier.index, taker.index] = LEAVE + 2 + 2 * at
        may_stay = not group.after and not group.continuous
        return {**ends, "group": at, "feed": feed, "continuous": group.continuous, "may_stay": may_stay}
