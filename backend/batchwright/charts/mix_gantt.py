"""The bars of a mix schedule's Gantt chart."""

from collections import Counter
from dataclasses import replace

from batchwright.charts.bars import Gantt, GanttBar, GanttOperation, GanttRow
from batchwright.model.checker.layout import ChangeoverRules
from batchwright.model.mix import MixProblem
from batchwright.model.operations import MixOperation
from batchwright.model.ticks import from_millionths, millionths


def mix_gantt_of(problem: MixProblem, operations: list[MixOperation]) -> Gantt:
    row_of = {unit.name: position for position, unit in enumerate(problem.units)}
    changeovers = ChangeoverRules(problem.changeovers, set())
    made: Counter[str] = Counter()
    latest_on: dict[str, int] = {}
    batches: list[GanttOperation] = []
    bars: list[GanttBar] = []
    for position, batch in enumerate(sorted(operations, key=lambda batch: batch.start)):
        made[batch.process] += 1
        number = made[batch.process]
        batches.append(
            GanttOperation(
                batch.process,
                number,
                "",
                batch.unit,
                batch.start,
                batch.end,
                [],
                size=batch.size,
                name=f"{batch.process} #{number}",
            )
        )
        bars.append(GanttBar("processing", row_of[batch.unit], batch.start, batch.end, position))
        if (latest := latest_on.get(batch.unit)) is not None:
            before = batches[latest]
            if gap := changeovers.between(batch.unit, before.product, batch.process):
                ready = from_millionths(millionths(before.release) + gap)
                wash = GanttBar("changeover", row_of[batch.unit], before.release, ready, latest)
                bars.append(replace(wash, note=batch.process, following=position, previous=before.product))
        latest_on[batch.unit] = position
    rows = [GanttRow(name, "unit") for name in row_of]
    processes = [process.name for process in problem.processes]
    return Gantt(rows, processes, batches, bars, problem.horizon, problem.time_unit)
