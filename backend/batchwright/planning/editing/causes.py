"""Why an operation starts when it does: the chain of events, each of which holds the one before it back."""

from dataclasses import dataclass
from typing import Literal

from batchwright.model.operations import OperationId
from batchwright.planning.editing.draft import Draft
from batchwright.planning.editing.wording import Limit
from batchwright.timing import make_ready

Kind = (
    Limit | Literal["feed", "occupied", "changeover", "holding", "waiting_limit", "just_in_time", "downtime", "nothing"]
)


@dataclass(frozen=True)
class Reason:
    """One link of the chain. `operation` is the one that it leads to, and `time` is when that lets go."""

    kind: Kind
    message: str
    operation: OperationId
    time: float


def reasons_for_start(draft: Draft, operation: OperationId) -> list[Reason]:
    """From the operation back to a fixed limit, or to an operation that nothing holds back."""
    make_ready()
    from batchwright.planning.editing.chains import Chain

    instance, timetable, index = draft.in_ticks(operation)
    return list(Chain(instance, timetable).reasons(index))
