"""Enumeration of either/or constraints (Swanson, 1972)."""

from typing import Annotated, Literal

from pydantic import Field

from batchwright.model.fields import Amount, Count, Document
from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.method import Method
from batchwright.solvers.mix.sizes import amounts_too_fine, money_too_fine, possible_batches, times_too_fine, too_many
from batchwright.solvers.run import Run


class Options(Document):
    search: Literal["depth-first", "best-bound", "limited-storage"] = Field(
        "depth-first", description="The order in which partial solutions are taken up."
    )
    margin: Amount = Field(
        1, description="In money: how much better a stored partial solution must be to switch to it."
    )
    storage: Annotated[Count, Field(ge=1)] = Field(
        10_000, description="For limited-storage: the partial solutions to store before going depth first."
    )
    tolerance: Amount = Field(
        0, description="In money: look only for schedules that earn more than this above the best."
    )


def _refusal(instance: MixInstance) -> str | None:
    # Its linear programs are in floating point, so a step must stay well above their tolerances.
    return (
        too_many(possible_batches(instance), 400)
        or times_too_fine(instance, 10**6)
        or amounts_too_fine(instance, 10**12)
        or money_too_fine(instance, 10**11)
    )


def _search(instance: MixInstance, run: Run[MixSchedule]) -> None:
    from batchwright.solvers.mix.either_or.search import search

    search(instance, run, run.options or Options())


METHOD = Method(
    "either-or",
    "Adds either/or constraints to an LP of start times, one at a time.",
    _refusal,
    _search,
    options=Options,
)
