"""The interface of a method."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from batchwright.model import limits
from batchwright.model.fields import Document
from batchwright.model.instance import Instance
from batchwright.model.rules import Rule
from batchwright.solvers.run import Run

P = TypeVar("P")

# What the general methods honour. It is spelled out so that they refuse a new rule until they are taught it.
PLANT_RULES = {
    Rule.ALTERNATIVES,
    Rule.BRANCHING,
    Rule.CHANGEOVERS,
    Rule.OPENING,
    Rule.MAX_WAIT,
    Rule.TRANSFERS,
    Rule.TANKS,
    Rule.FEEDS,
    Rule.DOWNTIME,
    Rule.RELEASES,
    Rule.DEADLINES,
    Rule.TARDINESS,
    Rule.SINGLE_CAMPAIGNS,
    Rule.NO_OVERTAKING,
    Rule.SWAPS,
    Rule.RESCHEDULING,
}


class MethodRefused(ValueError):
    """The method is unknown, or cannot honour a rule of the problem."""


@dataclass(frozen=True)
class Method(Generic[P]):
    """A way to solve instances of one kind.

    The package that defines it stays light: `search` imports Numba, HiGHS or OR-Tools only when it is called.
    """

    name: str
    summary: str
    # Why the method does not fit an instance, as the end of a sentence that begins with its name; or None.
    refusal: Callable[[P], str | None]
    # Reports to the run as it goes, and returns when the run is over or it can do no more.
    search: Callable[[P, Run[Any]], None]
    # The packages whose compiled kernels it needs for an instance.
    kernels: Callable[[P], Collection[str]] = lambda _: ()
    options: type[Document] | None = None


def unhonoured(instance: Instance, honoured: Collection[Rule]) -> str | None:
    """The refusal of a method that honours only these rules."""
    missing = [rule.value for rule in Rule if rule in instance.rules and rule not in honoured]
    return f"cannot honour {'; '.join(missing)}" if missing else None


def too_large(instance: Instance, most: int = limits.LISTED_OPERATIONS) -> str | None:
    """The refusal of a method that handles every operation on its own."""
    if instance.operation_count > most:
        return f"takes at most {most:,} operations, and this problem has {instance.operation_count:,}"
    return None
