"""What solving needs to know of each kind of problem: how schedules and costs read in its documents."""

from typing import Any, Protocol

from batchwright.model.instance.fixed_sizes import without_sizes
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem
from batchwright.solvers.kinds.mix import Mix
from batchwright.solvers.kinds.network import Networks
from batchwright.solvers.kinds.recipes import Recipes


class Kind(Protocol):
    @property
    def instance(self) -> Any: ...

    def value(self, cost: int) -> float:
        """The objective that a cost stands for."""

    def listed(self, schedule: Any) -> dict[str, Any]:
        """The fields of a result that state the schedule."""

    def reported(self, schedule: Any, result: Result) -> dict[str, Any]:
        """The fields that comment on a result which has passed the checker."""

    def schedule_in(self, result: Result) -> Any:
        """The schedule in a result that has passed the checker, or None if it cannot serve as a start."""


def kind_of(problem: Problem) -> Kind:
    if isinstance(problem, RecipeProblem):
        return Recipes(problem)
    plain = without_sizes(problem)
    return Networks(problem) if plain is None else Mix(problem, plain)
