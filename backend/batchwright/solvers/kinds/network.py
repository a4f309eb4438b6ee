"""Mix problems that are state-task networks."""

from functools import cached_property
from typing import Any

from batchwright.model.instance.network import Network, NetworkSchedule, SizedBatch
from batchwright.model.mix import MixProblem
from batchwright.model.operations import MixOperation
from batchwright.model.result import Result
from batchwright.model.ticks import from_millionths, millionths
from batchwright.solvers.kinds.mix import MixReporter, mix_operations
from batchwright.solvers.run import Run

_REPAIR_SECONDS = 2.0


class Networks:
    """The solvers choose sizes as well, and a cost is minus the profit in millionths."""

    def __init__(self, problem: MixProblem) -> None:
        self.instance = Network(problem)
        self._reporter = MixReporter(problem)

    def value(self, cost: int) -> float:
        return from_millionths(-cost)

    def listed(self, schedule: NetworkSchedule) -> dict[str, Any]:
        return {"operations": list(map(self._operation, schedule.batches))}

    def reported(self, schedule: NetworkSchedule, result: Result) -> dict[str, Any]:
        return self._reporter.fields(result)

    def schedule_in(self, result: Result) -> NetworkSchedule | None:
        """The checker allows stocks more slack than the proofs do, so sizes that use it are corrected first."""
        from batchwright.solvers.mix.network.polishing import polished
        from batchwright.solvers.mix.network.reach import reaches
        from batchwright.solvers.mix.network.record import STOCK_SLACK
        from batchwright.solvers.mix.network.rules import keeps_rules

        network = self.instance
        batches = list(map(self._batch, mix_operations(result)))
        if keeps_rules(network, batches, STOCK_SLACK):
            return network.schedule(batches)
        return polished(network, reaches(network), batches, Run.lasting(_REPAIR_SECONDS))

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {process.name: index for index, process in enumerate(self.instance.problem.processes)}

    def _batch(self, operation: MixOperation) -> SizedBatch:
        index = self._positions[operation.process]
        task = self.instance.tasks[index]
        size = min(task.largest, max(task.smallest, operation.size or 0))
        return SizedBatch(millionths(operation.start), index, millionths(operation.end), size)

    def _operation(self, batch: SizedBatch) -> MixOperation:
        process = self.instance.problem.processes[batch.task]
        return MixOperation(
            process=process.name,
            unit=process.unit,
            start=from_millionths(batch.start),
            end=from_millionths(batch.end),
            size=None if process.max_size is None else batch.size,
        )
