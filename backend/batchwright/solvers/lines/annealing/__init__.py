"""Simulated annealing, as Lee, Vassiliadis and Park (2002) ran it for comparison. See docs/methods/lines.md."""

from math import inf
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from batchwright.solvers.lines.walks import WalkOptions, walking_method

if TYPE_CHECKING:
    from batchwright.solvers.lines.orders.walker import Walker

_LEVELS = 20
_SHORTEST_LEVEL, _MOST_PROBES = 100, 1_000


class AnnealingOptions(WalkOptions):
    cooling: Annotated[float, Field(strict=True, gt=0, lt=1)] = Field(
        0.65, description="The factor by which the temperature falls from each of its 20 levels to the next."
    )


def _anneal(walker: "Walker", options: AnnealingOptions) -> None:
    from batchwright.solvers.lines.orders.walk import METROPOLIS

    for scale in walker.rounds(10**9):
        # A budget is spent on one round.
        length = 1 + options.evaluations // _LEVELS if options.evaluations else _SHORTEST_LEVEL * scale
        walker.state["temperature"] = inf
        walker.walk(METROPOLIS, min(_MOST_PROBES, 1 + length // 5))
        hottest = 10 * max(1, walker.state["largest_change"])
        walker.return_to_best()
        for level in range(_LEVELS):
            walker.state["temperature"] = hottest * options.cooling**level
            walker.walk(METROPOLIS, length)


METHOD = walking_method(
    "annealing", "Simulated annealing of the order of batches on a line, under any storage.", AnnealingOptions, _anneal
)
