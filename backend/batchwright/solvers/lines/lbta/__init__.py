"""List-based threshold accepting (Lee, Vassiliadis and Park, 2002). See docs/methods/lines.md."""

from typing import TYPE_CHECKING, Annotated, Literal

import numpy as np
from pydantic import Field

from batchwright.solvers.lines.walks import WalkOptions, walking_method

if TYPE_CHECKING:
    from batchwright.solvers.lines.orders.walker import Walker

_LONGEST_LIST = 10**6


class ThresholdOptions(WalkOptions):
    list_size: Annotated[int, Field(strict=True, ge=1, le=_LONGEST_LIST)] | None = Field(
        None, description="The number of thresholds. By default it grows each round, to suit the budget or the time."
    )
    variant: Literal["single", "best-of-sample"] = Field(
        "single", description="Whether each step weighs one move, or the best of `samples` moves."
    )
    samples: Annotated[int, Field(strict=True, ge=2, le=100)] = Field(4, description="For the best-of-sample variant.")


def _accept_by_thresholds(walker: "Walker", options: ThresholdOptions) -> None:
    from batchwright.solvers.lines.orders.walk import FILLING, THRESHOLDS

    samples = options.samples if options.variant == "best-of-sample" else 1
    # About as many evaluations as it takes to try every move a few times.
    sweep = 100 + int(3 * walker.size**2 / walker.shift_places**0.5)
    for scale in walker.rounds(_LONGEST_LIST):
        thresholds = np.zeros(options.list_size or scale)
        walker.return_to_best()
        walker.walk(FILLING, sweep + 10 * len(thresholds), thresholds)
        # In falling order, the list is a heap with the highest threshold on top.
        thresholds = -np.sort(-thresholds)
        # The walk is frozen when the list changes less than once a sweep. A longer list is judged over longer.
        sweeps = 1 + len(thresholds) // 20
        while walker.walk(THRESHOLDS, sweeps * sweep, thresholds, samples) >= sweeps:
            pass
        # With no rise allowed, it settles in the nearest optimum.
        walker.walk(THRESHOLDS, 2 * sweep, np.zeros(1), samples)


METHOD = walking_method(
    "lbta",
    "List-based threshold accepting. A fast search of the order of batches on a line, under any storage.",
    ThresholdOptions,
    _accept_by_thresholds,
)
