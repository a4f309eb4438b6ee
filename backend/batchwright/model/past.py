"""What a problem says has happened before `now`. All times are in millionths."""

from functools import cached_property
from typing import NamedTuple

from batchwright.model.batch_names import BatchId, BatchNames
from batchwright.model.calendars import Calendar
from batchwright.model.operations import Operation, OperationId
from batchwright.model.recipes import RecipeProblem, Reschedule, Task
from batchwright.model.ticks import millionths


class Opening(NamedTuple):
    """A vessel is free from `time` on. It last held this product, or is clean."""

    product: str | None
    time: int


class Past:
    """The schedule being revised, with its batches numbered as this problem numbers them."""

    def __init__(self, problem: RecipeProblem) -> None:
        self._problem = problem
        self._calendar = Calendar(problem)
        revision = problem.reschedule or Reschedule.model_construct(operations=[])
        self._own = revision.begun_batches
        self.now = max(0, self._calendar.time(revision.now))
        # By position in the document: the operation renumbered, or None if its order has left the problem.
        self.listed = [self._renumbered(operation) for operation in revision.operations]
        self.earlier = {operation.key: operation for operation in self.listed if operation}
        pairs = list(zip(revision.operations, self.listed, strict=True))
        unstarted = {each.key for each in revision.overdue or ()}
        gone = (stated for stated, found in pairs if found is None and stated.key not in unstarted)
        self.departed = [stated for stated in gone if millionths(stated.start) < self.now]
        keys = {stated.key: found.key for stated, found in pairs if found}
        self.pinned = {keys[pin.key] for pin in revision.pinned if pin.key in keys}
        self.frozen = {keys[each.key] for each in revision.frozen or () if each.key in keys}
        overdue = {keys[key] for key in unstarted if key in keys}
        self.begun = {
            key: each for key, each in self.earlier.items() if self._starts_by_now(each) and key not in overdue
        }
        self.begun_batches = {key[:2] for key in self.begun}

    def has_begun(self, operation: OperationId) -> bool:
        """Whether an operation of this problem has started."""
        return operation.key in self.begun

    def is_stated(self, operation: OperationId) -> bool:
        """Whether its batch is listed as `begun`. All its times then count as stated, whatever the recipe says."""
        return operation.key[:2] in self._own

    def happened(self, operation: OperationId, time: float) -> bool:
        """Whether this time of a begun operation is past. For a batch listed as `begun`, so is `now` itself."""
        return millionths(time) < self.now + self.is_stated(operation)

    def has_left_unit(self, operation: Operation) -> bool:
        """For a begun operation."""
        return self.happened(operation, operation.release)

    def has_entered_tank(self, operation: Operation) -> bool:
        """For a begun operation."""
        own = self._own.get(operation.key[:2])
        is_named = own is not None and operation.task in (own.stored or ())
        return operation.tank is not None and millionths(operation.tank.start) < self.now + is_named

    def feeds_so_far(self, operation: Operation, task: Task, suppliers: list[str]) -> dict[str, int] | None:
        """When each feed began, for a begun operation that is not yet processing. Otherwise None."""
        stated = (feed for feed in operation.feeds or () if feed.task in suppliers)
        fed = {feed.task: millionths(feed.start) for feed in stated if self.happened(operation, feed.start)}
        if not (task.feeds and fed and operation.unit in task.units) or self.happened(operation, operation.end):
            return None
        if any(step.continuous and not fed.keys().isdisjoint(step.suppliers) for step in task.feeds):
            return None
        if self.is_stated(operation):
            return fed if len(fed) < len(suppliers) else None
        return fed if millionths(operation.end) - millionths(task.units[operation.unit]) >= self.now else None

    def held_until(self, product: str, batch: int) -> int:
        """No further task of a batch starts before this."""
        own = self._own.get((product, batch))
        return max(self.now, self._calendar.time(own.held_until or 0) if own else 0)

    @cached_property
    def openings(self) -> dict[str, Opening]:
        """By vessel, what its next stay follows, unless that is a begun operation of the problem."""
        vessels = [*self._problem.units, *self._problem.tanks]
        openings = {
            vessel.name: Opening(vessel.last_product, self._calendar.time(vessel.emptied or 0))
            for vessel in vessels
            if vessel.last_product or vessel.emptied is not None
        }
        for operation in self.departed:
            for vessel, release in self._stays_of(operation):
                if vessel not in openings or millionths(release) > openings[vessel].time:
                    openings[vessel] = Opening(operation.product, millionths(release))
        for operation in self.begun.values():
            for vessel, release in self._stays_of(operation):
                is_over = self.happened(operation, release)
                if vessel in openings and not (is_over and millionths(release) <= openings[vessel].time):
                    del openings[vessel]
        return openings

    def _stays_of(self, operation: Operation) -> list[tuple[str, float]]:
        stays = [(operation.unit, operation.release)]
        if operation.tank and self.has_entered_tank(operation):
            stays.append((operation.tank.name, operation.tank.release))
        return stays

    def _starts_by_now(self, operation: Operation) -> bool:
        own = self._own.get(operation.key[:2])
        is_named = own is not None and operation.task in (own.started or ())
        return millionths(operation.start) < self.now + is_named

    def _renumbered(self, operation: Operation) -> Operation | None:
        if operation.order is None or operation.order_batch is None:
            return operation
        batch = self._names.position_of(BatchId(operation.order, operation.product, operation.order_batch))
        if batch is None:
            return None
        return operation if batch == operation.batch else operation.model_copy(update={"batch": batch})

    @cached_property
    def _names(self) -> BatchNames:
        return BatchNames(self._problem)
