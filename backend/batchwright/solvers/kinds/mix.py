"""Mix problems whose batches have fixed sizes."""

from collections import Counter
from functools import cached_property
from itertools import accumulate
from typing import Any

from batchwright.model.checker.mix_ledger import Ledger
from batchwright.model.faults import quoted
from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule
from batchwright.model.instance.network import Network
from batchwright.model.mix import MixProblem
from batchwright.model.mix_reporting import report_on_mix
from batchwright.model.operations import MixOperation
from batchwright.model.result import Result
from batchwright.model.ticks import millionths


class MixReporter:
    """Comments on the results of one mix problem, with or without sizes."""

    def __init__(self, problem: MixProblem) -> None:
        self._problem = problem

    def fields(self, result: Result) -> dict[str, Any]:
        """The report, and the warnings with one more for each key that had no effect."""
        ignored = [
            f'{quoted(material.name)} is unlimited and has no stock, so its "{key}" has no effect'
            for material in self._problem.materials
            for key in ("price", "min_final")
            if material.unlimited and getattr(material, key)
        ]
        report = report_on_mix(Ledger(self._problem, mix_operations(result)), self._ceiling)
        return {"mix_report": report, "warnings": [*(result.warnings or ()), *ignored] or None}

    @cached_property
    def _ceiling(self) -> float | None:
        from batchwright.solvers.mix.continuous import ceiling

        return ceiling(Network(self._problem))


class Mix:
    """The solvers see `plain`, the problem with every amount given for a whole batch, if it is not so already."""

    def __init__(self, problem: MixProblem, plain: MixProblem | None = None) -> None:
        self.instance = MixInstance(plain or problem)
        self._problem = problem
        self._reporter = MixReporter(problem)

    def value(self, cost: int) -> float:
        return self.instance.profit(cost)

    def listed(self, schedule: MixSchedule) -> dict[str, Any]:
        return {"operations": list(map(self._operation, schedule.batches))}

    def reported(self, schedule: MixSchedule, result: Result) -> dict[str, Any]:
        return self._reporter.fields(result)

    def schedule_in(self, result: Result) -> MixSchedule:
        """Starts between ticks move onto ticks, at no loss.

        Shifting all starts alike and rounding them down keeps every rule. Over all shifts below a tick the cost
        averages what it was, so the best shift costs no more.
        """
        instance, step = self.instance, self.instance.clock.step
        position = {process.name: index for index, process in enumerate(instance.problem.processes)}
        starts = [(millionths(operation.start), position[operation.process]) for operation in mix_operations(result)]
        slopes = Counter({0: 0})
        for start, process in starts:
            if shift := -start % step:
                slopes[shift] += instance.processes[process].slope
        shifts = sorted(slopes)
        _, best = min(zip(accumulate(slopes[shift] for shift in shifts), shifts, strict=True))
        return instance.schedule(Batch((start + best) // step, process) for start, process in starts)

    def _operation(self, batch: Batch) -> MixOperation:
        process = self._problem.processes[batch.process]
        time = self.instance.clock.time
        end = batch.start + self.instance.processes[batch.process].duration
        size = process.max_size and round(process.max_size, 6)
        return MixOperation(process=process.name, unit=process.unit, start=time(batch.start), end=time(end), size=size)


def mix_operations(result: Result) -> list[MixOperation]:
    """The batches that a result lists."""
    return [operation for operation in result.operations or () if isinstance(operation, MixOperation)]
