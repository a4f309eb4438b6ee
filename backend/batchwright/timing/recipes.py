"""Each ordered recipe as the steps in which a batch is placed."""

from collections.abc import Iterator

import numpy as np

from batchwright.compiled.arrays import Row, record, table
from batchwright.model.instance import Instance, RecipeTask
from batchwright.timing.records import EVENT, FIRST_FEED, FIS, LEAVE, LINK, NIS, NONE, OPTION, STEP, UIS
from batchwright.timing.rules.feeds import ORDERED_GROUPS

# By recipe: where its steps begin, and how many stays, nodes and arcs a batch has at most.
_SIZES = record(ticks="first_step stays nodes arcs")
_STORAGE = {"NIS": NIS, "UIS": UIS, "FIS": FIS}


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
        # By (supplier, taker), where the taker has feed precedence: the nodes from its entering to this feed.
        self.feed_offset: dict[tuple[int, int], int] = {}
        # By task: the least time from its start to the batch's finish.
        self.rest = [0] * len(instance.tasks)
        self.sizes = np.zeros(len(instance.recipes), _SIZES)
        for recipe in instance.ordered_recipes:
            self._add_recipe(recipe)
        self.steps = table(STEP, self._steps)
        self.options = table(OPTION, self._options)
        self.links = table(LINK, self._links)
        # By feed group: a bit for each group that must be in first.
        self.group_after = np.array(self._group_after, np.int64)

    def _add_recipe(self, recipe: int) -> None:
        tasks = [self._instance.tasks[index] for index in self._instance.recipes[recipe]]
        for task in reversed(tasks):
            onward = (self.rest[taker] for taker in task.takers if not self._instance.tasks[taker].feeds)
            self.rest[task.index] = min(task.times.values()) + max(onward, default=0 if task.takers else task.transfer)
        placing = list(self._placing_order(tasks))
        for offset, (task, is_tank) in enumerate(placing):
            (self.tank_offset if is_tank else self.unit_offset)[task.index] = offset
        first_step = len(self._steps)
        first_link = len(self._links)
        nodes = 0
        for task, is_tank in placing:
            edges = {"enter": nodes, "first_option": len(self._options), "first_link": len(self._links)}
            step = self._tank_step(task) if is_tank else self._unit_step(task)
            self._steps.append({**step, **edges, "last_option": len(self._options), "last_link": len(self._links)})
            nodes += max(LEAVE, int(step.get("process", 0))) + EVENT
        arcs = nodes // EVENT + 2 * len(placing) + 4 * (len(self._links) - first_link)
        self.sizes[recipe] = first_step, len(placing), nodes + EVENT, arcs

    def _placing_order(self, tasks: list[RecipeTask]) -> Iterator[tuple[RecipeTask, bool]]:
        for task in tasks:
            yield task, False
            suppliers = (self._instance.tasks[supplier] for supplier in task.suppliers)
            yield from ((made, True) for made in suppliers if made.tanks and max(made.takers) == task.index)

    def _unit_step(self, task: RecipeTask) -> Row:
        tasks = self._instance.tasks
        groups = [group for group in task.feeds if not group.continuous]
        self._options += [{"vessel": unit, "time": time} for unit, time in task.times.items()]
        self._links += [self._link(tasks[supplier], task) for supplier in task.suppliers]
        self._group_after += [sum(1 << at for at in group.after if at < ORDERED_GROUPS) for group in groups]
        return {
            "storage": _STORAGE[task.storage],
            "transfer": task.transfer,
            "emptying": task.emptying,
            "charge": task.charge,
            "max_wait": NONE if task.max_wait is None else task.max_wait,
            "rest": self.rest[task.index],
            "shortest": min(task.times.values()),
            "groups": len(groups),
            "first_group": len(self._group_after) - len(groups),
            "process": FIRST_FEED + EVENT * len(groups) if task.feeds else 0,
            "is_sink": not task.takers,
            # After a continuous feed, the supplier may be the last to leave.
            "closes": not task.takers or any(self._link(task, tasks[taker])["continuous"] for taker in task.takers),
        }

    def _tank_step(self, task: RecipeTask) -> Row:
        self._options += [{"vessel": len(self._instance.units) + tank} for tank in task.tanks]
        self._links += [self._link(task, self._instance.tasks[taker]) for taker in task.takers]
        owner = self.unit_offset[task.index]
        return {"is_tank": True, "owner": owner, "transfer": task.transfer, "emptying": task.emptying}

    def _link(self, supplier: RecipeTask, taker: RecipeTask) -> Row:
        ends = {"supplier": self.unit_offset[supplier.index], "taker": self.unit_offset[taker.index]}
        if not taker.feeds:
            return {**ends, "may_stay": True, "continuous": False}
        at = taker.group_of(supplier.index)
        group = taker.feeds[at]
        feed = self.feed_offset[supplier.index, taker.index] = FIRST_FEED + EVENT * at
        may_stay = not group.after and not group.continuous
        return {**ends, "group": at, "feed": feed, "continuous": group.continuous, "may_stay": may_stay}
