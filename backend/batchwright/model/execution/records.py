"""What a plant's log comes to: a record for each batch that is still open, and a little about all earlier ones."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pydantic import Field

from batchwright.model.batch_names import BatchId, BatchNames, Origin
from batchwright.model.execution.clock import Instant, PlanClock
from batchwright.model.fields import Document, absent
from batchwright.model.operations import Operation, OperationKey
from batchwright.model.recipes import RecipeProblem, Task

Fate = Literal["held", "scrapped", "given_up"]
Outcome = Literal["running", "held", "made", "scrapped", "given_up"]
OrderStatus = Literal["open", "on_hold", "complete", "cancelled"]


class Times(Document):
    """As much as is known of one operation."""

    unit: str | None = Field(None, exclude_if=absent)
    start: Instant | None = Field(None, exclude_if=absent)
    end: Instant | None = Field(None, exclude_if=absent)
    release: Instant | None = Field(None, exclude_if=absent)
    tank: str | None = Field(None, exclude_if=absent)
    tank_start: Instant | None = Field(None, exclude_if=absent)
    tank_release: Instant | None = Field(None, exclude_if=absent)
    feeds: dict[str, Instant] | None = Field(None, exclude_if=absent)
    pinned: bool | None = Field(None, exclude_if=absent)

    @classmethod
    def of(cls, operation: Operation, clock: PlanClock, *, pinned: bool = False) -> "Times":
        """All the times of an operation in a schedule."""
        stay = operation.tank
        return cls(
            unit=operation.unit,
            start=clock.instant(operation.start),
            end=clock.instant(operation.end),
            release=clock.instant(operation.release),
            tank=stay.name if stay else None,
            tank_start=clock.instant(stay.start) if stay else None,
            tank_release=clock.instant(stay.release) if stay else None,
            feeds={feed.task: clock.instant(feed.start) for feed in operation.feeds} if operation.feeds else None,
            pinned=pinned or None,
        )


class BatchRecord(Document):
    """What was published and what was reported of one batch, by task. `tasks` and `size` are those it began with."""

    order: str
    product: str
    batch: int
    tasks: list[Task] | None = Field(None, exclude_if=absent)
    size: float | None = Field(None, exclude_if=absent)
    planned: dict[str, Times] = {}
    reported: dict[str, Times] = {}
    quantity: float | None = Field(None, exclude_if=absent)
    fate: Fate | None = Field(None, exclude_if=absent)
    fate_at: Instant | None = Field(None, exclude_if=absent)
    held_until: Instant | None = Field(None, exclude_if=absent)

    @property
    def id(self) -> BatchId:
        """The batch's lasting name."""
        return BatchId(self.order, self.product, self.batch)


class VesselUse(Document):
    """A stay of a batch that is over, or what a planner says of a vessel. With no `product`, the vessel is clean."""

    vessel: str
    product: str | None
    start: Instant
    release: Instant


@dataclass(frozen=True)
class Closed:
    """A batch that is over. `quantity` is as reported, or else its size; and `times` are as reconciled."""

    id: BatchId
    outcome: Outcome
    finish: Instant
    size: float | None
    quantity: float | None
    times: Mapping[str, Times]
    uses: Sequence[VesselUse]


@dataclass(frozen=True)
class Tally:
    """What an order's closed batches add up to. `numbers` has those of scrapped batches too."""

    numbers: frozenset[int] = frozenset()
    # Those that were made, and how much they made.
    batches: int = 0
    quantity: float = 0
    # Those that were given up, and how much they would have made.
    given_up: int = 0
    quantity_given_up: float = 0
    scrapped: frozenset[int] = frozenset()

    @classmethod
    def of(cls, closed: Closed) -> "Tally":
        """The share of one batch."""
        return cls.of_batch(closed.id.batch, closed.outcome, closed.quantity)

    @classmethod
    def of_batch(cls, number: int, outcome: Outcome, quantity: float | None) -> "Tally":
        """The share of a batch that closed with this number, outcome and quantity."""
        numbers = frozenset([number])
        if outcome == "given_up":
            return cls(numbers, given_up=1, quantity_given_up=quantity or 0)
        return cls(numbers, 1, quantity or 0) if outcome == "made" else cls(numbers, scrapped=numbers)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.numbers | other.numbers,
            self.batches + other.batches,
            self.quantity + other.quantity,
            self.given_up + other.given_up,
            self.quantity_given_up + other.quantity_given_up,
            self.scrapped | other.scrapped,
        )


@dataclass(frozen=True)
class Log:
    """All that the plant's state follows from. Its size does not grow with the plant's age."""

    # The batches that are not closed, whether begun or only published.
    batches: Sequence[BatchRecord] = ()
    # For each vessel, at least the latest.
    uses: Sequence[VesselUse] = ()
    # By order id and product.
    tallies: Mapping[tuple[str, str], Tally] = field(default_factory=dict)
    # By order id. An order that is not listed is open.
    statuses: Mapping[str, OrderStatus] = field(default_factory=dict)


def records_of(
    problem: RecipeProblem,
    operations: Iterable[Operation],
    origins: Mapping[str, Origin] | None = None,
    pinned: Collection[OperationKey] = (),
) -> list[BatchRecord]:
    """A record for each batch of a schedule, with nothing reported."""
    names = BatchNames(problem, origins)
    clock = PlanClock(problem)
    planned: dict[BatchId, dict[str, Times]] = defaultdict(dict)
    for operation in operations:
        times = Times.of(operation, clock, pinned=operation.key in pinned)
        planned[names.of(operation.product, operation.batch)][operation.task] = times
    return [BatchRecord(**name._asdict(), planned=times) for name, times in planned.items()]
