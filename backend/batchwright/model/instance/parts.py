"""The parts of an instance. All times are ticks."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]


@dataclass(frozen=True)
class FeedGroup:
    """Suppliers (task indices) that feed simultaneously, once the groups in `after` (positions in `feeds`) are in."""

    suppliers: tuple[int, ...]
    after: tuple[int, ...]
    continuous: bool


@dataclass(frozen=True)
class RecipeTask:
    """A task of a recipe. Tasks are numbered through all recipes, each after the tasks that feed it.

    ZW is NIS with `max_wait` 0, and FIS without a tank is NIS. A task that feeds nothing is UIS with no `max_wait`.
    `feeds` is empty unless the task has feed precedence; then it covers every supplier, each group after the groups
    it follows, and the continuous suppliers form one last group.

    A product's `recipe` has the product's own index. A begun batch has a further one: see `begun.py`.
    """

    index: int
    product: int
    recipe: int
    name: str
    times: dict[int, int]
    suppliers: tuple[int, ...]
    takers: tuple[int, ...]
    storage: Literal["NIS", "UIS", "FIS"]
    max_wait: int | None
    transfer: int
    charge: int
    tanks: tuple[int, ...]
    feeds: tuple[FeedGroup, ...]
    # In a begun batch: whether the task has started, whether its output has left its unit, and its earliest start.
    has_begun: bool = False
    has_left: bool = False
    not_before: int = 0

    @property
    def emptying(self) -> int:
        """The time that moving the output still takes of its own unit."""
        return 0 if self.has_left else self.transfer

    def group_of(self, supplier: int) -> int:
        """The position of the feed group that holds this task; 0 without feed precedence."""
        return next((position for position, group in enumerate(self.feeds) if supplier in group.suppliers), 0)


@dataclass(frozen=True)
class Lot:
    """Like batches of the order at position `order`. Their numbers within the product begin at `first_number`."""

    order: int
    product: int
    recipe: int
    batches: int
    first_number: int
    release: int
    deadline: int | None
    due: int | None
    weight: int


class Operations(NamedTuple):
    """Every operation, lot by lot, batch by batch, and within a batch in task order.

    So the operation of task `other` in the same batch as `op` is `op + other - task[op]`.
    """

    task: Ints
    batch: Ints
    # By batch:
    first: Ints
    lot: Ints
    number: Ints


@dataclass(frozen=True)
class Kept:
    """An operation that has started or is pinned: it keeps its unit and start, and each other field that is given.

    A feed, processing or a tank stay that is not given begins no earlier than the instance's `now`.
    """

    unit: int
    start: int
    release: int | None = None
    tank: int | None = None
    tank_start: int | None = None
    # By the supplier's operation.
    feed_starts: dict[int, int] = field(default_factory=dict)
    # Takers that have begun still draw from its unit, or from its tank, until then.
    least_release: int = 0
    least_tank_release: int = 0


class Opening(NamedTuple):
    """A vessel's first stay that has not begun comes after `time`, and after the changeover from this product."""

    product: int | None
    time: int
