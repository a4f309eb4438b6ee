"""A result's operations, linked by recipe and by vessel. All times are in millionths."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, islice, pairwise

from batchwright.model import limits
from batchwright.model.calendars import Calendar
from batchwright.model.checker.violations import Violation
from batchwright.model.operations import Operation, OperationKey
from batchwright.model.past import Opening, Past
from batchwright.model.recipes import Changeover, Order, RecipeProblem, Storage, Task
from batchwright.model.ticks import from_millionths, millionths, shown


def named(key: OperationKey) -> str:
    return f'{key[0]} batch {key[1]}, task "{key[2]}"'


def at(time: int) -> str:
    return shown(from_millionths(time))


@dataclass(eq=False, slots=True)
class Placed:
    """An operation with its task, its order and its neighbours."""

    operation: Operation
    task: Task
    order: Order
    storage: Storage
    start: int
    end: int
    release: int
    transfer: int
    tank_start: int
    tank_release: int
    inputs: list["Link"] = field(default_factory=list)
    outputs: list["Link"] = field(default_factory=list)
    next_on_unit: "Placed | None" = None
    # If it has begun: how the problem states it, and the feeds that it has had if it is still taking them.
    stated: Operation | None = None
    feeds_so_far: dict[str, int] | None = None

    def __str__(self) -> str:
        return named(self.operation.key)

    @property
    def is_past_filling(self) -> bool:
        """It has begun and awaits no feed, so its recipe has no more say in how long it takes."""
        return self.stated is not None and self.feeds_so_far is None

    @property
    def longest_wait(self) -> int | None:
        """For how long its output may wait."""
        longest = 0 if self.storage == "ZW" else self.task.max_wait
        return None if longest is None else millionths(longest)

    @property
    def empty(self) -> int:
        """When its output has left its unit, by its storage policy."""
        moved = [link for link in self.outputs if not link.in_place]
        if self.operation.tank:
            return max(self.end, self.tank_start + self.transfer)
        if not self.outputs or (self.storage == "UIS" and moved):
            return self.end + self.transfer
        return max([self.end, *(link.done for link in moved)])

    @property
    def processing_start(self) -> int:
        return self.end - millionths(self.task.units.get(self.operation.unit, 0))


@dataclass(eq=False, slots=True)
class Link:
    """The move of a supplier's output into a taker. Links with the same `step` into one taker are simultaneous."""

    supplier: Placed
    taker: Placed
    start: int
    step: str = ""
    continuous: bool = False
    in_place: bool = False

    @property
    def has_begun(self) -> bool:
        """No rule can object to such a link any more."""
        taker = self.taker
        is_fed = taker.is_past_filling or self.supplier.task.name in (taker.feeds_so_far or ())
        return is_fed and self.supplier.is_past_filling

    @property
    def done(self) -> int:
        if self.continuous:
            return self.taker.end
        return self.start if self.in_place else self.start + self.supplier.transfer


def broken(rule: str, message: str, *culprits: Placed) -> Violation:
    return Violation(rule, message, tuple(placed.operation.key for placed in culprits))


class ChangeoverRules:
    """Finds the last rule that matches, without a scan of all the rules for each pair."""

    def __init__(self, rules: list[Changeover], tanks: set[str]) -> None:
        self._tanks = tanks
        self._last: dict[tuple[str | None, str | None, str | None], tuple[int, int]] = {}
        self.between = cache(self._look_up)
        for position, rule in enumerate(rules):
            for vessel in [None] if rule.units is None else rule.units:
                self._last[vessel, rule.before, rule.after] = (position, millionths(rule.time))

    def _look_up(self, vessel: str, before: str, after: str) -> int:
        vessels = (vessel,) if vessel in self._tanks else (vessel, None)
        keys = ((here, first, second) for here in vessels for first in (before, None) for second in (after, None))
        return max(self._last.get(key, (-1, 0)) for key in keys)[1]


class Layout:
    """Takes operations that have no coverage violations."""

    def __init__(self, problem: RecipeProblem, operations: list[Operation]) -> None:
        self.problem = problem
        self.calendar = Calendar(problem)
        self.changeovers = ChangeoverRules(problem.changeovers, {tank.name for tank in problem.tanks})
        self.past = Past(problem)
        orders = dict(_numbered_batches(problem))
        steps = _steps_by_batch(problem)
        self.placed: dict[OperationKey, Placed] = {}
        for operation in operations:
            task, suppliers = steps(operation.product, operation.batch)[operation.task]
            stay = operation.tank
            stated = self.past.begun.get(operation.key)
            self.placed[operation.key] = Placed(
                operation,
                task,
                orders[operation.product, operation.batch],
                task.storage or problem.storage,
                millionths(operation.start),
                millionths(operation.end),
                millionths(operation.release),
                millionths(task.transfer),
                millionths(stay.start) if stay else 0,
                millionths(stay.release) if stay else 0,
                stated=stated,
                feeds_so_far=self.past.feeds_so_far(stated, task, suppliers) if stated else None,
            )
        self.units: dict[str, list[Placed]] = defaultdict(list)
        for placed in sorted(self.placed.values(), key=lambda placed: placed.start):
            self.units[placed.operation.unit].append(placed)
        for line in self.units.values():
            for first, second in pairwise(line):
                first.next_on_unit = second
        self.tanks: dict[str, list[Placed]] = defaultdict(list)
        for placed in self.placed.values():
            if placed.operation.tank:
                self.tanks[placed.operation.tank.name].append(placed)
        for line in self.tanks.values():
            line.sort(key=lambda placed: (placed.tank_start, placed.tank_release))
        self._link_recipes(steps)

    def gap_after(self, first: Placed, second: Placed) -> int:
        """The changeover that a unit needs between two operations in a row."""
        if any(link.in_place for link in first.outputs) or second.stated:
            return 0
        if first.stated and first.operation.unit in self.past.openings:
            return 0
        return self.changeovers.between(first.operation.unit, first.operation.product, second.operation.product)

    def openers(self) -> Iterator[tuple[str, Placed, Opening, int]]:
        """Each vessel that has an opening, its first stay that has not begun, and the changeover between the two."""
        for vessel, opening in self.past.openings.items():
            in_unit = (placed for placed in self.units.get(vessel, ()) if not placed.stated)
            in_tank = (placed for placed in self.tanks.get(vessel, ()) if not self.is_in_tank_already(placed))
            if first := next(chain(in_unit, in_tank), None):
                last = opening.product
                gap = 0 if last is None else self.changeovers.between(vessel, last, first.operation.product)
                yield vessel, first, opening, gap

    def is_in_tank_already(self, placed: Placed) -> bool:
        """Whether the output entered a tank before now."""
        return placed.stated is not None and self.past.has_entered_tank(placed.stated)

    def may_breach(self, placed: Placed) -> bool:
        """Whether the operation may wait too long, hold a closed unit or be stored elsewhere, if the result says so."""
        return self.problem.allows_breaches and placed.operation.key[:2] in self.past.begun_batches

    def _link_recipes(self, steps: "_Steps") -> None:
        for (product, batch, task), taker in self.placed.items():
            for name in steps(product, batch)[task][1]:
                link = _link(self.placed[product, batch, name], taker)
                link.supplier.outputs.append(link)
                taker.inputs.append(link)
            for link in taker.inputs:
                link.in_place = _stays(link)


# For a product and a batch: by name, each task and those that feed it.
_Steps = Callable[[str, int], dict[str, tuple[Task, list[str]]]]


def _steps_by_batch(problem: RecipeProblem) -> _Steps:
    own = problem.reschedule.begun_batches if problem.reschedule else {}

    @cache
    def steps(product: str, batch: int) -> dict[str, tuple[Task, list[str]]]:
        recipe = problem.recipe_of(product, batch)
        return {task.name: (task, recipe.suppliers(position)) for position, task in enumerate(recipe.tasks)}

    # Batch 0 stands for all that follow their product's recipe.
    return lambda product, batch: steps(product, batch if (product, batch) in own else 0)


def _link(supplier: Placed, taker: Placed) -> Link:
    link, name = Link(supplier, taker, taker.start), supplier.task.name
    if taker.task.feeds:
        link.start = next(
            (millionths(feed.start) for feed in taker.operation.feeds or () if feed.task == name), taker.start
        )
        step = next((step for step in taker.task.feeds if name in step.suppliers), None)
        link.step, link.continuous = (step.suppliers[0], step.continuous) if step else (name, False)
    return link


def _stays(link: Link) -> bool:
    """The taker directly follows its supplier on one unit, and this is the first feed that it takes."""
    supplier, taker = link.supplier, link.taker
    if supplier.next_on_unit is not taker or supplier.operation.tank or link.continuous:
        return False
    if not supplier.release == taker.start == link.start:
        return False
    if any(step.after for step in taker.task.feeds or () if link.step in step.suppliers):
        return False
    others = [other for other in taker.inputs if other is not link and other.start == link.start]
    takes_time = any(other.step == link.step and other.supplier.transfer for other in others)
    return not (takes_time and any(other.step != link.step for other in others))


def _numbered_batches(problem: RecipeProblem) -> Iterator[tuple[tuple[str, int], Order]]:
    made: Counter[str] = Counter()
    for order in problem.orders:
        for _ in range(problem.batch_count(order)):
            made[order.product] += 1
            yield (order.product, made[order.product]), order


def coverage_violations(problem: RecipeProblem, operations: list[Operation]) -> Iterator[Violation]:
    """Each task of each ordered batch appears exactly once, and nothing else does."""
    listed = Counter(operation.key for operation in operations)
    made: Counter[str] = Counter()
    for order in problem.orders:
        made[order.product] += problem.batch_count(order)
    steps = _steps_by_batch(problem)
    for key, count in listed.items():
        if not 1 <= key[1] <= made[key[0]] or key[2] not in steps(*key[:2]):
            yield Violation("coverage", f"{named(key)} is not part of the problem", (key,))
        elif count > 1:
            yield Violation("coverage", f"{named(key)} is listed {count} times", (key,))
    wanted = (
        (product.name, batch, task)
        for product in problem.products
        for batch in range(1, made[product.name] + 1)
        for task in steps(product.name, batch)
    )
    for key in islice((key for key in wanted if key not in listed), limits.REPORTED_FAULTS):
        yield Violation("coverage", f"{named(key)} is missing", (key,))
