"""The recipe graph of an instance: the steps of each kind of batch, their units and their links."""

from dataclasses import dataclass, field
from typing import Any

from batchwright.model.instance import FeedGroup, Instance, Lot, RecipeTask
from batchwright.solvers.sgraph.tables import NONE, TOO_LATE
from batchwright.timing.relaxation import Relaxation, feeds_continuously

Row = dict[str, Any]


@dataclass
class Step:
    task: RecipeTask
    # The feeds that it takes, if it is a feed step.
    group: FeedGroup | None
    inputs: list[Row] = field(default_factory=list)
    outputs: list[Row] = field(default_factory=list)
    # The offset of the step that processes the task.
    home: int = 0


@dataclass
class Kind:
    """Interchangeable batches. `batches` holds the instance's index of each."""

    lot: Lot
    steps: list[Step]
    batches: list[int] = field(default_factory=list)


def kinds_of(instance: Instance) -> list[Kind]:
    """The kinds of batch, the most urgent first."""
    recipes = {product: _steps(instance, product) for product in instance.ordered_products}
    kinds: dict[tuple[int, int, int], Kind] = {}
    first = 0
    for lot in instance.lots:
        key = (TOO_LATE if lot.deadline is None else lot.deadline, lot.release, lot.product)
        kinds.setdefault(key, Kind(lot, recipes[lot.product])).batches += range(first, first + lot.batches)
        first += lot.batches
    return [kinds[key] for key in sorted(kinds)]


def _steps(instance: Instance, product: int) -> list[Step]:
    steps: list[Step] = []
    processing: dict[int, int] = {}

    def link(source: int, target: int, supplier: RecipeTask | None = None, continuous: bool = False) -> None:
        transfer = supplier.transfer if supplier and not continuous else 0
        row = {"transfer": transfer, "material": supplier is not None, "continuous": continuous}
        steps[target].inputs.append({**row, "offset": source - target})
        if supplier:
            steps[source].outputs.append({**row, "offset": target - source})

    for index in instance.recipes[product]:
        task = instance.tasks[index]
        first = len(steps)
        groups = [group for group in task.feeds if not group.continuous]
        steps += [Step(task, group, home=len(groups) - position) for position, group in enumerate(groups)]
        steps.append(Step(task, None))
        home = processing[index] = len(steps) - 1
        for position, group in enumerate(groups, first):
            for earlier in group.after:
                link(first + earlier, position)
            for supplier in group.suppliers:
                link(processing[supplier], position, instance.tasks[supplier])
            link(position, home)
        for supplier in task.suppliers:
            continuous = feeds_continuously(instance.tasks[supplier], task)
            if continuous or not task.feeds:
                link(processing[supplier], home, instance.tasks[supplier], continuous)
    return steps


def step_row(relaxation: Relaxation, lot: Lot, step: Step, has_waits: bool) -> Row:
    """The fixed fields of a step, but for its ranges of choices and links."""
    instance = relaxation.instance
    task = step.task
    suppliers = [instance.tasks[supplier] for supplier in task.suppliers]
    row = {
        "product": task.product,
        "home": step.home,
        "release": lot.release,
        "deadline": TOO_LATE if lot.deadline is None else lot.deadline,
        "max_wait": NONE,
    }
    if step.group:
        fill = max(relaxation.delay(instance.tasks[supplier], task) for supplier in step.group.suppliers)
        tail = relaxation.length(task.index) + relaxation.tail[task.index]
        return {**row, "is_feed": True, "least_fill": fill, "least_length": fill, "tail": tail}
    longest_fill = max([task.charge, *(link["transfer"] for link in step.inputs)])
    gaps = [instance.changeovers.constant(unit) for unit in task.times]
    # Staying in place saves a transfer or a changeover, and a step that is taken off a unit would undo that.
    saves_nothing = not task.takers or (task.transfer == 0 and not any(gaps))
    return {
        **row,
        "charge": task.charge,
        "transfer": task.transfer,
        "max_wait": NONE if task.max_wait is None else task.max_wait,
        "least_fill": relaxation.fill[task.index],
        "least_length": relaxation.length(task.index),
        "longest_length": longest_fill + max(task.times.values()),
        "tail": relaxation.tail[task.index],
        "holds": task.storage == "NIS",
        "may_stay": any(_share_a_unit(task, instance.tasks[taker]) for taker in task.takers),
        "slips_in": task.storage == "UIS" and not (has_waits or task.feeds or None in gaps) and saves_nothing,
        "may_detour": task.max_wait is not None
        and not task.feeds
        and any(s.storage == "UIS" and s.transfer and _share_a_unit(s, task) for s in suppliers),
    }


def _share_a_unit(first: RecipeTask, second: RecipeTask) -> bool:
    return not first.times.keys().isdisjoint(second.times)
