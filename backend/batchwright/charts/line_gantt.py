"""The bars of a stretch of a zero-wait line, whose whole schedule is too long to lay out."""

from dataclasses import replace

from batchwright.charts.bars import BarKind, Gantt, GanttBar, GanttOperation, GanttRow
from batchwright.charts.captions import captioned
from batchwright.model.batch_names import BatchNames
from batchwright.model.checker.layout import ChangeoverRules
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import from_millionths, millionths


def line_gantt_of(problem: RecipeProblem, operations: list[Operation], makespan: float) -> Gantt:
    """`operations` come batch by batch, in order. Nothing waits, so a unit empties from `end` to `release`."""
    row_of = {unit.name: position for position, unit in enumerate(problem.units)}
    tasks = {(product.name, task.name): task for product in problem.products for task in product.tasks}
    changeovers = ChangeoverRules(problem.changeovers, set())
    names = BatchNames(problem)
    latest_on: dict[str, int] = {}
    described: list[GanttOperation] = []
    bars: list[GanttBar] = []

    def draw(kind: BarKind, position: int, start: float, end: float) -> None:
        if start < end:
            bars.append(GanttBar(kind, row_of[operations[position].unit], start, end, position))

    for position, operation in enumerate(operations):
        unit, start, end, release = operation.unit, operation.start, operation.end, operation.release
        follows = position > 0 and operations[position - 1].key[:2] == operation.key[:2]
        suppliers = [position - 1] if follows else []
        name = str(names.of(operation.product, operation.batch))
        described.append(GanttOperation(*operation.key, unit, start, release, suppliers, operation.order, name=name))
        filled = from_millionths(millionths(end) - millionths(tasks[operation.product, operation.task].units[unit]))
        draw("filling", position, start, filled)
        draw("processing", position, filled, end)
        draw("emptying", position, end, release)
        if (latest := latest_on.get(unit)) is not None:
            before = operations[latest]
            ready = millionths(before.release) + changeovers.between(unit, before.product, operation.product)
            if ready > millionths(before.release):
                wash = GanttBar("changeover", row_of[unit], before.release, from_millionths(ready), latest)
                bars.append(replace(wash, note=operation.product, following=position, previous=before.product))
        latest_on[unit] = position
    return captioned(problem, names, [GanttRow(name, "unit") for name in row_of], described, bars, makespan)
