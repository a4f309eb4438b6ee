"""A model under construction, and the variables of its operations."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

from ortools.sat.python import cp_model

from batchwright.model.instance import Instance, Lot, RecipeTask
from batchwright.solvers.cp_sat.crossings import Crossings
from batchwright.solvers.cp_sat.scope import Scope

# OR-Tools has no one type for what its operators return: numbers, variables, negations and sums.
Expression: TypeAlias = Any
Literal: TypeAlias = Any
T = TypeVar("T")


class Abandoned(Exception):
    """The run ended while the model was being built."""


@dataclass(eq=False)
class Op:
    """An operation. `units` and `tanks` hold a literal for each vessel that it may use."""

    index: int
    batch: int
    task: RecipeTask
    lot: Lot
    start: Expression
    units: dict[int, Literal]
    tanks: dict[int, Literal]
    # The start of each feed group.
    feeds: list[Expression] = field(default_factory=list)
    inputs: list["Link"] = field(default_factory=list)
    outputs: list["Link"] = field(default_factory=list)
    end: Expression = None
    release: Expression = None
    # It occupies its unit for its processing time and this much more: exactly so if it is `rigid`.
    handling: int = 0
    rigid: bool = False
    # Its release is a variable of its own, which may come later than it must.
    may_linger: bool = False
    # Each of these literals is None where it cannot hold.
    stays: Literal = None
    stored: Literal = None
    tank_start: Expression = None
    tank_release: Expression = None
    # Its output entered a tank before now.
    is_in_tank: bool = False


@dataclass(eq=False)
class Link:
    supplier: Op
    taker: Op
    group: int
    # The material stays in place. None where it cannot, or where that would change nothing.
    stays: Literal = None

    @property
    def continuous(self) -> bool:
        return bool(self.taker.feeds) and self.taker.task.feeds[self.group].continuous

    @property
    def start(self) -> Expression:
        return self.taker.feeds[self.group] if self.taker.feeds else self.taker.start

    @property
    def done(self) -> Expression:
        """When the material has been moved."""
        return self.taker.end if self.continuous else self.start + self.supplier.task.transfer


def negated(literal: Literal) -> Literal:
    """The opposite of a literal that may be None, as a condition that may be None."""
    return None if literal is None else ~literal


class Draft:
    def __init__(self, instance: Instance, scope: Scope, crossings: Crossings, stopped: Callable[[], bool]) -> None:
        self.instance = instance
        self.scope = scope
        self.crossings = crossings
        self._stopped = stopped
        self.model = cp_model.CpModel()
        self.true = self.model.new_constant(1)
        self.ops: dict[int, Op] = {}
        self.batches: dict[int, list[Op]] = {}
        # By batch that is interchangeable with others: its lot, and how many of its tasks start in batch order.
        self.peers: dict[int, tuple[Lot, int]] = {}

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """The items, for as long as the run lasts."""
        for count, item in enumerate(items):
            if count % 32 == 0 and self._stopped():
                raise Abandoned
            yield item

    def flag(self) -> Literal:
        return self.model.new_bool_var("")

    def number(self, least: int, most: int) -> Expression:
        return self.model.new_int_var(least, max(least, most), "")

    def time(self, earliest: int = 0) -> Expression:
        if earliest > self.scope.horizon:
            self.require(False)
        return self.number(earliest, self.scope.horizon)

    def require(self, constraint: Any, *conditions: Literal) -> None:
        """The constraint holds if all conditions do. A condition of None always does."""
        added = self.model.add(constraint)
        if literals := self._open(conditions):
            added.only_enforce_if(literals)

    def imply(self, consequence: Literal, *conditions: Literal) -> None:
        """A consequence of None never holds."""
        self.model.add_bool_or([~literal for literal in self._open(conditions)] + self._given(consequence))

    def interval(self, start: Expression, size: Expression, end: Expression, present: Literal) -> cp_model.IntervalVar:
        if present is self.true:
            return self.model.new_interval_var(start, size, end, "")
        return self.model.new_optional_interval_var(start, size, end, present, "")

    def any_of(self, exclusive: list[Literal]) -> Literal:
        """The literal that one of these holds, of which at most one may."""
        if len(exclusive) < 2:
            return exclusive[0] if exclusive else None
        some = self.flag()
        self.model.add_exactly_one([*exclusive, ~some])
        return some

    def _open(self, conditions: Iterable[Literal]) -> list[Literal]:
        return [literal for literal in conditions if literal is not None and literal is not self.true]

    @staticmethod
    def _given(literal: Literal) -> list[Literal]:
        return [] if literal is None else [literal]
