"""What threshold accepting and annealing share as methods."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from batchwright.model.fields import Document
from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.lines import orders
from batchwright.solvers.lines.line import order_refusal
from batchwright.solvers.method import Method
from batchwright.solvers.run import Run

if TYPE_CHECKING:
    from batchwright.solvers.lines.orders.walker import Walker


class WalkOptions(Document):
    evaluations: Annotated[int, Field(strict=True, ge=1, le=10**15)] | None = Field(
        None, description="Stop after pricing this many moves. The same seed and budget give the same result."
    )
    shift_places: Annotated[int, Field(strict=True, ge=1, le=256)] = Field(
        32, description="Under zero wait, a shift takes the best of this many places in a row. The paper's takes 1."
    )
    shift_length: Annotated[int, Field(strict=True, ge=1, le=1_000)] = Field(
        10, description="Under zero wait, a shift moves up to this many batches in a row. The paper's moves 1."
    )


def walking_method(
    name: str, summary: str, options: type[WalkOptions], steer: Callable[["Walker", Any], None]
) -> Method[Instance]:
    def search(instance: Instance, run: Run[Schedule]) -> None:
        from batchwright.solvers.lines.orders.walker import Walker

        chosen = run.options or options()

        def walk(seed: int) -> None:
            steer(Walker(instance, run.part(seed=seed), chosen), chosen)

        # With a budget there is one walk, so that the result does not depend on which thread is faster.
        walks = 1 if chosen.evaluations else run.threads
        run.side_by_side(*(partial(walk, run.seed + index * 2**31) for index in range(walks)))

    return Method[Instance](name, summary, order_refusal, search, lambda _: [orders.__name__], options)
