"""Recipes with their defaults filled in."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import Literal

from batchwright.model.instance.parts import FeedGroup, RecipeTask
from batchwright.model.recipes import Product, RecipeProblem, Task
from batchwright.model.ticks import Clock


class RecipeReader:
    """Turns a problem's recipes into tasks with indices and ticks."""

    def __init__(self, problem: RecipeProblem, clock: Clock) -> None:
        self._storage = problem.storage
        self._clock = clock
        self.units = {unit.name: index for index, unit in enumerate(problem.units)}
        self.tanks = {tank.name: index for index, tank in enumerate(problem.tanks)}

    def tasks(self, document: Product, product: int, recipe: int, first: int) -> list[RecipeTask]:
        """A recipe's tasks, numbered from `first`."""
        ticks = self._clock.ticks
        ordered = list(_suppliers_first(document))
        index = {task.name: first + offset for offset, (task, _) in enumerate(ordered)}
        takers: dict[str, list[int]] = {name: [] for name in index}
        for task, suppliers in ordered:
            for name in suppliers:
                takers[name].append(index[task.name])
        resolved = []
        for task, suppliers in ordered:
            policy = (task.storage or self._storage) if takers[task.name] else "UIS"
            max_wait = 0 if policy == "ZW" else task.max_wait if takers[task.name] else None
            allowed = self.tanks if task.tanks is None else task.tanks
            usable = tuple(sorted({self.tanks[name] for name in allowed})) if policy == "FIS" else ()
            storage: Literal["NIS", "UIS", "FIS"] = "FIS" if usable else "UIS" if policy == "UIS" else "NIS"
            resolved.append(
                RecipeTask(
                    index=index[task.name],
                    product=product,
                    recipe=recipe,
                    name=task.name,
                    times={self.units[name]: ticks(time) for name, time in task.units.items()},
                    suppliers=tuple(index[name] for name in suppliers),
                    takers=tuple(takers[task.name]),
                    storage=storage,
                    max_wait=None if max_wait is None else ticks(max_wait),
                    transfer=ticks(task.transfer),
                    charge=0 if suppliers else ticks(task.charge),
                    tanks=usable,
                    feeds=_feed_groups(task, suppliers, index),
                )
            )
        return resolved


def _suppliers_first(product: Product) -> Iterator[tuple[Task, list[str]]]:
    linked = {task.name: (task, product.suppliers(position)) for position, task in enumerate(product.tasks)}
    order = TopologicalSorter({name: suppliers for name, (_, suppliers) in linked.items()}).static_order()
    return (linked[name] for name in order)


def _feed_groups(task: Task, suppliers: list[str], index: dict[str, int]) -> tuple[FeedGroup, ...]:
    if not task.feeds:
        return ()
    continuous = [name for step in task.feeds if step.continuous for name in step.suppliers]
    steps = {tuple(step.suppliers): step.after or [] for step in task.feeds if not step.continuous}
    named = {name for step in task.feeds for name in step.suppliers}
    steps |= {(name,): [] for name in suppliers if name not in named}
    step_of = {name: step for step in steps for name in step}
    follows = {step: [step_of[name] for name in after] for step, after in steps.items()}
    order = list(TopologicalSorter(follows).static_order())
    groups = [
        FeedGroup(tuple(index[name] for name in step), tuple(sorted(set(map(order.index, follows[step])))), False)
        for step in order
    ]
    if continuous:
        groups.append(FeedGroup(tuple(index[name] for name in continuous), tuple(range(len(groups))), True))
    return tuple(groups)
