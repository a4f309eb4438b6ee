"""List-based threshold accepting (Lee, Vassiliadis and Park, 2002). See docs/methods/lines.md."""

from typing import Annotated, Literal

from pydantic import Field

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.lines import orders
from batchwright.solvers.lines.line import order_refusal
from batchwright.solvers.lines.options import WalkOptions
from batchwright.solvers.method import Method
from batchwright.solvers.run import Run

_PATIENCE = 3
_LONGEST_LIST = 10**6


class ThresholdOptions(WalkOptions):
    list_size: Annotated[int, Field(strict=True, ge=1, le=_LONGEST_LIST)] | None = Field(
        None, description="The number of thresholds. A longer list searches more slowly and more thoroughly."
    )
    variant: Literal["single", "best-of-sample"] = Field(
        "best-of-sample", description="Whether each step weighs one move, or the best of `samples` moves."
    )
    samples: Annotated[int, Field(strict=True, ge=2, le=100)] = 4


def _search(instance: Instance, run: Run[Schedule]) -> None:
    import numpy as np

    from batchwright.solvers.lines.orders.walk import FILLING, THRESHOLDS
    from batchwright.solvers.lines.orders.walker import Walker

    options = run.options or ThresholdOptions()
    samples = options.samples if options.variant == "best-of-sample" else 1
    walker = Walker(instance, run, options.evaluations)
    patience = 100 + int(_PATIENCE * walker.size**2)
    list_size = options.list_size or 1
    while walker.can_go_on:
        walker.return_to_best()
        before = walker.evaluations_left
        thresholds = np.zeros(list_size)
        walker.walk(FILLING, thresholds=thresholds, patience=patience)
        # In falling order, the list is a heap with the highest threshold on top.
        walker.walk(THRESHOLDS, thresholds=-np.sort(-thresholds), samples=samples, patience=patience)
        if options.list_size is None:
            # A round's length follows its list's. The next is longer, or takes what is left of the budget.
            rounds_left = walker.evaluations_left / max(1, before - walker.evaluations_left)
            list_size = max(1, min(_LONGEST_LIST, int(list_size * (2 if rounds_left > 8 else 0.8 * rounds_left))))


METHOD = Method[Instance](
    name="lbta",
    summary="List-based threshold accepting. A fast search of the order of batches on a line, under any storage.",
    refusal=order_refusal,
    search=_search,
    kernels=lambda _: [orders.__name__],
    options=ThresholdOptions,
)
