"""The best sizes and times for given batches, in their order on each unit and with the same batches feeding each."""

from collections.abc import Sequence
from typing import Any

from batchwright.model.instance.network import Network, NetworkSchedule, SizedBatch
from batchwright.solvers.mix.network.branching import optimise
from batchwright.solvers.mix.network.reach import Reach
from batchwright.solvers.mix.network.record import Draft, tolerance, written
from batchwright.solvers.mix.network.slots import Slots
from batchwright.solvers.mix.network.steps import has_holding_costs
from batchwright.solvers.run import Run

_MOST_ROUNDS = 8
# About what building and solving the LP takes. With less time left, it is not begun.
_SECONDS_PER_BATCH = 0.0003
# With very large amounts, even an LP's own solution may be out by this. It is half of what the checker allows.
_LAST_SLACK = 5e-5


def longest_batch(network: Network, reaches: Sequence[Reach]) -> int:
    """The duration of the longest batch that may be made."""
    durations = (task.lasts(reach.largest) for task, reach in zip(network.tasks, reaches, strict=True) if reach.most)
    return round(max(durations, default=network.horizon))


def polished(
    network: Network, reaches: Sequence[Reach], drafts: Sequence[Draft | SizedBatch], run: Run[Any]
) -> NetworkSchedule | None:
    """The batches need not keep the rules as they stand. None if this finds no way for them to.

    Holding costs make it a sequence of LPs, in each of which batches move only so far: less after each failure.
    """
    best = written(network, drafts)
    batches = best.batches if best else [_placed(network, draft) for draft in drafts]
    radius = longest_batch(network, reaches)
    failures = 0 if has_holding_costs(network) else 2
    for _ in range(_MOST_ROUNDS):
        if run.over or run.seconds_left < _SECONDS_PER_BATCH * len(batches):
            break
        model = Slots(network, reaches, dict.fromkeys(batches, radius))
        values = optimise(model, run).values
        if values is None:
            break
        found = written(network, model.drafts(values))
        if found is None and best is None and network.problem.has_sizes:
            found = written(network, model.drafts(values), _LAST_SLACK)
        if found and (best is None or found.cost < best.cost - tolerance(best.cost)):
            best = found
            batches = found.batches
        elif (failures := failures + 1) > 2:
            return found if found and best and found.cost < best.cost else best
        else:
            radius = 1 + radius // 5
    return best


def _placed(network: Network, draft: Draft | SizedBatch) -> SizedBatch:
    """A grid's batch keeps its rounded end, which tells what it was meant to feed."""
    if isinstance(draft, SizedBatch):
        return draft
    end = draft.start + network.tasks[draft.task].lasts(draft.size)
    return SizedBatch(round(draft.start), draft.task, round(end), draft.size)
