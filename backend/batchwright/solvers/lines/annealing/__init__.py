"""Simulated annealing, as Lee, Vassiliadis and Park (2002) ran it for comparison. See docs/methods/lines.md."""

from math import inf
from typing import Annotated

from pydantic import Field

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.lines import orders
from batchwright.solvers.lines.line import order_refusal
from batchwright.solvers.lines.options import WalkOptions
from batchwright.solvers.method import Method
from batchwright.solvers.run import Run

_LEVELS = 20
_FIRST_ROUND = 20_000
_MOST_PROBES = 1_000


class AnnealingOptions(WalkOptions):
    cooling: Annotated[float, Field(strict=True, gt=0, lt=1)] = Field(
        0.65, description="The factor by which the temperature falls from each of its 20 levels to the next."
    )


def _search(instance: Instance, run: Run[Schedule]) -> None:
    from batchwright.solvers.lines.orders.walk import METROPOLIS
    from batchwright.solvers.lines.orders.walker import Walker

    options = run.options or AnnealingOptions()
    walker = Walker(instance, run, options.evaluations)
    # A budget is spent on one round. Without one, each round is twice as long as the last.
    length = options.evaluations or _FIRST_ROUND
    while walker.can_go_on:
        walker.state["temperature"] = inf
        walker.walk(METROPOLIS, evaluations=min(_MOST_PROBES, 1 + length // (5 * _LEVELS)))
        hottest = 10 * max(1, walker.state["largest_change"])
        walker.return_to_best()
        for level in range(_LEVELS):
            walker.state["temperature"] = hottest * options.cooling**level
            walker.walk(METROPOLIS, evaluations=1 + length // _LEVELS)
        length *= 2


METHOD = Method[Instance](
    name="annealing",
    summary="Simulated annealing of the order of batches on a line, under any storage.",
    refusal=order_refusal,
    search=_search,
    kernels=lambda _: [orders.__name__],
    options=AnnealingOptions,
)
