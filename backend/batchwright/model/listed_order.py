"""What a line achieves without planning: each product's batches together, and the products in the order listed."""

from batchwright.model.checker.lines import Line
from batchwright.model.checker.timeline import Timeline
from batchwright.model.instance import Instance, RecipeTask
from batchwright.model.operations import Campaign
from batchwright.model.rules import Rule

# By vessel, numbered units first and then tanks: when it was last released, and by which product.
_Vessels = dict[int, tuple[int, int]]


def listed_order_objective(line: Line, instance: Instance) -> float | None:
    """None if that order misses a deadline, or if downtime or an earlier schedule leaves its timing open."""
    if line.zero_wait and not line.dated:
        return Timeline(line, [Campaign(products=[name], repeat=n) for name, n in line.batches.items()]).objective
    if instance.rules & {Rule.DOWNTIME, Rule.RESCHEDULING, Rule.CYCLE_TIME}:
        return None
    vessels: _Vessels = {}
    finish = tardiness = 0
    for lot in sorted(instance.lots, key=lambda lot: lot.product):
        tasks = [instance.tasks[index] for index in instance.recipes[lot.product]]
        for _ in range(lot.batches):
            finish = _run_batch(instance, tasks, lot.release, vessels)
            tardiness += 0 if lot.due is None else lot.weight * max(0, finish - lot.due)
        if lot.deadline is not None and finish > lot.deadline:
            return None
    return instance.value(tardiness if Rule.TARDINESS in instance.rules else finish)


def _run_batch(instance: Instance, tasks: list[RecipeTask], release: int, vessels: _Vessels) -> int:
    """Run one more batch as early as it can go, and return when it finishes."""
    product = tasks[0].product

    def ready(vessel: int) -> int:
        if vessel not in vessels:
            return 0
        free, before = vessels[vessel]
        return free + int(instance.changeovers[vessel][before, product])

    units = [unit for task in tasks for unit in task.times]
    fills = [tasks[0].charge, *(task.transfer for task in tasks[:-1])]
    work = [fill + task.times[unit] for fill, task, unit in zip(fills, tasks, units, strict=True)]
    starts = [max(release, ready(units[0]))]
    for stage in range(1, len(tasks)):
        starts.append(max(starts[-1] + work[stage - 1], ready(units[stage])))
    for stage in reversed(range(len(tasks) - 1)):
        if (wait := tasks[stage].max_wait) is not None:
            starts[stage] = max(starts[stage], starts[stage + 1] - wait - work[stage])
    for stage, task in enumerate(tasks):
        end = starts[stage] + work[stage]
        leaves = end if task.storage == "UIS" else starts[stage + 1]
        tanks = [len(instance.units) + tank for tank in task.tanks]
        if tanks and (entry := max(end, ready(tank := min(tanks, key=ready)))) < leaves:
            vessels[tank], leaves = (leaves + task.transfer, product), entry
        vessels[units[stage]] = (leaves + task.transfer, product)
    return vessels[units[-1]][0]
