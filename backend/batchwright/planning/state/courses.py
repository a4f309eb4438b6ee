"""Batches and their operations while reports are being reconciled. All times are in millionths."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

from batchwright.model.execution.clock import Instant, PlanClock
from batchwright.model.execution.records import BatchRecord, Times
from batchwright.model.recipes import FeedStep, Product, RecipeProblem, Task
from batchwright.model.ticks import millionths


@dataclass(frozen=True)
class Said:
    """What a report or a publication says of an operation."""

    unit: str | None = None
    start: int | None = None
    end: int | None = None
    release: int | None = None
    tank: str | None = None
    tank_start: int | None = None
    tank_release: int | None = None
    feeds: dict[str, int] = field(default_factory=dict)
    pinned: bool = False

    @classmethod
    def of(cls, times: Times | None, clock: PlanClock) -> "Said":
        def time(instant: Instant | None) -> int | None:
            return None if instant is None else clock.millionths(instant)

        if times is None:
            return cls()
        return cls(
            unit=times.unit,
            start=time(times.start),
            end=time(times.end),
            release=time(times.release),
            tank=times.tank,
            tank_start=time(times.tank_start),
            tank_release=time(times.tank_release),
            feeds={name: clock.millionths(start) for name, start in (times.feeds or {}).items()},
            pinned=bool(times.pinned),
        )

    @property
    def shows_start(self) -> bool:
        """Whether an operation of which this is reported must have begun."""
        return self.start is not None or self.shows_end or self.end is not None

    @property
    def shows_end(self) -> bool:
        """Whether its output has left its unit."""
        return any(each is not None for each in (self.release, self.tank_start, self.tank_release))


@dataclass(eq=False)
class Leg:
    """One operation. Its times count once it `has_begun`."""

    course: "Course"
    task: Task
    storage: str
    reported: Said
    planned: Said
    suppliers: list["Leg"] = field(default_factory=list)
    takers: list["Leg"] = field(default_factory=list)
    has_begun: bool = False
    unit: str = ""
    # The start as reported or assumed, and as it is once the unit's stays are in order.
    wished_start: int = 0
    start: int = 0
    end: int = 0
    # No end is known, and none is in sight: it should have ended by now.
    is_overdue: bool = False
    # None while the output waits in the vessel.
    release: int | None = None
    tank: str | None = None
    tank_start: int = 0
    tank_release: int | None = None
    # By supplier, when its feed began. Those that are missing are still to come.
    feeds: dict["Leg", int] = field(default_factory=dict)
    # When the next stay in its unit began.
    followed_at: int | None = None

    def __str__(self) -> str:
        return f"{self.course.record.id} ({self.task.name})"

    @property
    def transfer(self) -> int:
        return millionths(self.task.transfer)

    @property
    def processing_time(self) -> int:
        return millionths(self.task.units.get(self.unit, max(self.task.units.values())))

    @property
    def length(self) -> int:
        """From start to end, as published for this unit or else by the recipe."""
        planned = self.planned
        by_recipe = self._filling + self.processing_time
        if planned.unit != self.unit or planned.start is None or planned.end is None:
            return by_recipe
        published = max(self.processing_time, planned.end - planned.start)
        return published if self.task.feeds else min(published, by_recipe)

    @property
    def _filling(self) -> int:
        return max((supplier.transfer for supplier in self.suppliers), default=millionths(self.task.charge))

    @property
    def waiting_takers(self) -> list["Leg"]:
        """The takers whose feed from this operation has not begun."""
        return [taker for taker in self.takers if not (taker.has_begun and self in taker.feeds)]

    @property
    def is_feeding(self) -> bool:
        """It has begun, and awaits a further feed."""
        return self.has_begun and len(self.feeds) < len(self.suppliers)

    def step_of(self, supplier: "Leg") -> FeedStep | None:
        """The step of its feed precedence that names a supplier."""
        return next((step for step in self.task.feeds or () if supplier.task.name in step.suppliers), None)

    def feeds_continuously(self, taker: "Leg") -> bool:
        step = taker.step_of(self)
        return step is not None and step.continuous

    def begin(self, start: int, unit: str | None = None) -> None:
        self.has_begun = True
        self.unit = unit or self.reported.unit or self.planned.unit or next(iter(self.task.units))
        self.start = self.wished_start = start
        self.end = start + self.length


class Course:
    """A batch's legs, each after those that feed it."""

    def __init__(self, record: BatchRecord, recipe: Product, problem: RecipeProblem, clock: PlanClock) -> None:
        self.record = record
        self.recipe = recipe
        # When it was scrapped or given up, or the time by which it is known to be made.
        self.over_at: int | None = None
        legs = {
            task.name: Leg(
                self,
                task,
                task.storage or problem.storage,
                Said.of(record.reported.get(task.name), clock),
                Said.of(record.planned.get(task.name), clock),
            )
            for task in recipe.tasks
        }
        for position, leg in enumerate(legs.values()):
            leg.suppliers = [legs[name] for name in recipe.suppliers(position)]
            for supplier in leg.suppliers:
                supplier.takers.append(leg)
        self.legs = list(TopologicalSorter({leg: leg.suppliers for leg in legs.values()}).static_order())

    @property
    def is_lost(self) -> bool:
        """It was scrapped or given up."""
        return self.record.fate in ("scrapped", "given_up")

    @property
    def begun(self) -> list[Leg]:
        return [leg for leg in self.legs if leg.has_begun]


def recipe_of(record: BatchRecord, problem: RecipeProblem) -> Product | None:
    """The recipe that a batch began with, on the vessels that the plant still has; or else its product's."""
    current = problem.product_named.get(record.product)
    if not record.tasks:
        return current
    size = record.size or (current.batch_size if current else None)
    return Product(name=record.product, tasks=list(_still_possible(record.tasks, current, problem)), batch_size=size)


def _still_possible(tasks: list[Task], current: Product | None, problem: RecipeProblem) -> Iterator[Task]:
    units = {unit.name for unit in problem.units}
    tanks = {tank.name for tank in problem.tanks}
    todays = {task.name: task.units for task in current.tasks} if current else {}
    for task in tasks:
        left = {unit: time for unit, time in task.units.items() if unit in units}
        allowed = None if task.tanks is None else [name for name in task.tanks if name in tanks]
        yield task.model_copy(update={"units": left or todays.get(task.name, task.units), "tanks": allowed})
