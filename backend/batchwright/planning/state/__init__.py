"""From a plant's log to its state at one moment, and from that to a problem. See docs/methods/rescheduling.md."""

from batchwright.planning.state.parts import (
    Assumptions,
    BatchState,
    OperationState,
    OrderState,
    PlantState,
    VesselState,
)
from batchwright.planning.state.problem import Options, Revision, problem_from
from batchwright.planning.state.summing_up import state_at

__all__ = [
    "Assumptions",
    "BatchState",
    "OperationState",
    "Options",
    "OrderState",
    "PlantState",
    "Revision",
    "VesselState",
    "problem_from",
    "state_at",
]
