"""The S-graph of Sanmartí and others (2002). An arc's target starts at least its weight after its source starts."""

from dataclasses import dataclass, field
from typing import Literal

NodeKind = Literal["task", "product", "feed", "tank"]
ArcKind = Literal["recipe", "schedule", "wait"]


@dataclass(frozen=True, slots=True)
class SGraphNode:
    """A feed node stands for the feeds from `suppliers` into `task`; a tank node for the stay of its output.

    In a recipe graph, `units` holds every unit that can run the task, and there is no `batch` or `time`.
    """

    kind: NodeKind
    product: str
    batch: int | None = None
    task: str | None = None
    units: list[str] = field(default_factory=list)
    suppliers: list[str] = field(default_factory=list)
    time: float | None = None


@dataclass(frozen=True, slots=True)
class SGraphArc:
    """`source` and `target` are positions in the nodes. The arc belongs to the component graph of `unit`.

    A wait arc runs against the recipe, with a negative weight: it states the limit on a wait.
    """

    kind: ArcKind
    source: int
    target: int
    weight: float
    unit: str | None = None


@dataclass(frozen=True)
class SGraph:
    """`critical_path` holds positions in the arcs: a chain without slack that ends at the makespan."""

    nodes: list[SGraphNode]
    arcs: list[SGraphArc]
    critical_path: list[int]
