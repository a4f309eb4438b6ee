"""The state of a plant. Times are those of the plan, and may lie before its start."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from batchwright.model.batch_names import BatchId
from batchwright.model.execution.records import Closed, OrderStatus, Outcome
from batchwright.model.operations import TankStay
from batchwright.model.recipes import Task


@dataclass(frozen=True)
class Assumptions:
    """With `strict`, reports that cannot all be true are refused. `unreported` is about work that was due to begin."""

    strict: bool = False
    unreported: Literal["not_begun", "as_published"] = "not_begun"


@dataclass(frozen=True)
class OperationState:
    """What lies after now is expected. An operation is `holding` while its output waits in its unit or a tank."""

    state: Literal["planned", "running", "holding", "done"]
    unit: str
    start: float
    end: float
    release: float
    tank: TankStay | None = None
    # Otherwise the stay in the tank is still to come.
    is_in_tank: bool = False
    feeds: Mapping[str, float] | None = None
    # Of one that is only planned: a planner has pinned it, or it may well have begun without a report.
    pinned: bool = False
    doubtful: bool = False


@dataclass(frozen=True)
class BatchState:
    """`operations` are those that have begun, and `finish` is known once the batch is over."""

    id: BatchId
    outcome: Outcome
    tasks: Sequence[Task]
    size: float | None
    quantity: float | None
    finish: float | None
    held_until: float | None
    operations: Mapping[str, OperationState]


@dataclass(frozen=True)
class VesselState:
    """A vessel's latest use. With no `product` it is clean. `until` is None while the output has nowhere to go."""

    product: str | None
    since: float
    until: float | None
    is_full: bool
    # The batch and its task, unless that is over or a planner has stated the use.
    batch: BatchId | None = None
    task: str | None = None


@dataclass(frozen=True)
class OrderState:
    """`to_begin` has the numbers of the batches that are still to be planned."""

    status: OrderStatus
    batches_made: int
    quantity_made: float
    running: Sequence[int]
    to_begin: Sequence[int]
    # By a batch that is made again, the scrapped one.
    replaces: Mapping[int, int]


@dataclass(frozen=True)
class PlantState:
    """`batches` are those that have begun or are held. The ones that are over are in `closed` too."""

    now: float
    notes: Sequence[str]
    batches: Sequence[BatchState]
    closed: Sequence[Closed]
    vessels: Mapping[str, VesselState]
    orders: Mapping[str, OrderState]
    # By batch and task, the published operations that have not begun.
    planned: Mapping[BatchId, Mapping[str, OperationState]]
