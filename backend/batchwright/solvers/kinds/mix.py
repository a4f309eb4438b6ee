"""Mix problems."""

from collections import Counter
from functools import cached_property
from itertools import accumulate
from typing import Any

from batchwright.model.checker.mix_ledger import Ledger
from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule
from batchwright.model.mix import MixProblem
from batchwright.model.mix_reporting import report_on_mix
from batchwright.model.operations import MixOperation
from batchwright.model.result import Result
from batchwright.model.ticks import millionths


class Mix:
    def __init__(self, problem: MixProblem) -> None:
        self.instance = MixInstance(problem)

    def value(self, cost: int) -> float:
        return self.instance.profit(cost)

    def listed(self, schedule: MixSchedule) -> dict[str, Any]:
        return {"operations": list(map(self._operation, schedule.batches))}

    def reported(self, schedule: MixSchedule, result: Result) -> dict[str, Any]:
        return {"mix_report": report_on_mix(Ledger(self.instance.problem, _operations(result)), self._ceiling)}

    def schedule_in(self, result: Result) -> MixSchedule:
        """Starts between ticks move onto ticks, at no loss.

        Shifting all starts alike and rounding them down keeps every rule. Over all shifts below a tick the cost
        averages what it was, so the best shift costs no more.
        """
        instance, step = self.instance, self.instance.clock.step
        position = {process.name: index for index, process in enumerate(instance.problem.processes)}
        starts = [(millionths(operation.start), position[operation.process]) for operation in _operations(result)]
        slopes = Counter({0: 0})
        for start, process in starts:
            if shift := -start % step:
                slopes[shift] += instance.processes[process].slope
        shifts = sorted(slopes)
        _, best = min(zip(accumulate(slopes[shift] for shift in shifts), shifts, strict=True))
        return instance.schedule(Batch((start + best) // step, process) for start, process in starts)

    @cached_property
    def _ceiling(self) -> float | None:
        from batchwright.solvers.mix.continuous import ceiling

        return ceiling(self.instance)

    def _operation(self, batch: Batch) -> MixOperation:
        process, time = self.instance.problem.processes[batch.process], self.instance.clock.time
        end = batch.start + self.instance.processes[batch.process].duration
        return MixOperation(process=process.name, unit=process.unit, start=time(batch.start), end=time(end))


def _operations(result: Result) -> list[MixOperation]:
    return [operation for operation in result.operations or () if isinstance(operation, MixOperation)]
