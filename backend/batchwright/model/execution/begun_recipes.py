"""The recipe of one batch that has begun: its past as it happened, and its future as the product's recipe has it.

A link between two tasks that have both begun is history, and is cut, so that no rule can object to what was done.
"""

from typing import Any

from batchwright.model.batch_names import BatchId
from batchwright.model.calendars import Window
from batchwright.model.execution.history import Begun, History
from batchwright.model.operations import Feed, Operation, TankStay
from batchwright.model.recipes import FeedStep, Product, RecipeProblem, Task
from batchwright.model.ticks import from_millionths, millionths


class BegunRecipes:
    def __init__(self, problem: RecipeProblem, history: History, downtime: dict[str, list[Window]]) -> None:
        self._problem, self._history, self._downtime = problem, history, downtime
        self._free_tanks = [tank.name for tank in problem.tanks]
        self.kept: list[Operation] = []

    def product_for(self, batch: BatchId, name: str) -> Product:
        """This also settles the `release` of each operation that has begun, and adds it to `kept`."""
        product, tasks = self._problem.product_named[batch.product], []
        for position, task in enumerate(product.tasks):
            if begun := self._history.begun.get((batch, task.name)):
                task, feeds = self._as_filled(begun)
                output, tank = self._output(begun)
                tasks.append(task.model_copy(update=output))
                times = {key: from_millionths(getattr(begun, key)) for key in ("start", "end", "release")}
                self.kept.append(
                    Operation(product=name, batch=1, task=task.name, unit=begun.unit, tank=tank, feeds=feeds, **times)
                )
            else:
                tasks.append(task.model_copy(update={"after": product.suppliers(position)}))
        return Product(name=name, tasks=tasks, batch_size=product.batch_size)

    def _as_filled(self, begun: Begun) -> tuple[Task, list[Feed] | None]:
        task = begun.task
        if not begun.awaited:
            whole = {begun.unit: from_millionths(begun.end - begun.start)}
            return task.model_copy(update={"units": whole, "after": [], "charge": 0, "feeds": None}), None
        # It keeps its first feed, which holds its start in place, and those that are still to come.
        first, processing = self._first_supplier(begun), task.units.get(begun.unit, max(task.units.values()))
        begun.end = self._history.now + millionths(processing)
        steps = [FeedStep.model_validate({"from": [first]})]
        for step in task.feeds or ():
            if suppliers := [name for name in step.suppliers if name in begun.awaited]:
                after = [name for name in step.after or () if name in begun.awaited]
                steps.append(step.model_copy(update={"suppliers": suppliers, "after": after or None}))
        update = {"units": {begun.unit: processing}, "after": [first, *begun.awaited], "feeds": steps}
        return task.model_copy(update=update), [Feed(task=first, start=from_millionths(begun.start))]

    def _first_supplier(self, begun: Begun) -> str:
        return min(self._history.of(begun.batch, begun.suppliers), key=lambda supplier: supplier.end).task.name

    def _output(self, begun: Begun) -> tuple[dict[str, Any], TankStay | None]:
        """The keys of the task that say what becomes of its output, and its stay in a tank."""
        takers = self._history.of(begun.batch, begun.takers)
        served = [taker for taker in takers if begun.task.name not in taker.awaited]
        anchors = any(taker.awaited and self._first_supplier(taker) == begun.task.name for taker in served)
        if len(served) < len(begun.takers):
            storage, tank = self._waiting_output(begun)
            return storage | self._wait_limit(begun, storage["storage"], waived=anchors), tank
        begun.release = begun.end if anchors else self._emptied(begun, served)
        # A release in the past is kept as it is. A later one must follow from the recipe.
        transfer = begun.release - begun.end if begun.release >= self._history.now else 0
        return {"storage": "UIS", "max_wait": None, "tanks": None, "transfer": from_millionths(transfer)}, None

    def _emptied(self, begun: Begun, takers: list[Begun]) -> int:
        transfer = millionths(begun.task.transfer)
        if takers and (begun.task.storage or self._problem.storage) != "UIS":
            emptied = max(taker.end if _is_continuous(begun, taker) else taker.start + transfer for taker in takers)
        else:
            emptied = begun.end + transfer
        return max(begun.end, min(emptied, begun.next_on_unit.start) if begun.next_on_unit else emptied)

    def _waiting_output(self, begun: Begun) -> tuple[dict[str, Any], TankStay | None]:
        now, follower = self._history.now, begun.next_on_unit
        storage, transfer = begun.task.storage or self._problem.storage, millionths(begun.task.transfer)
        held_until = max(begun.end, now)
        is_down = any(start < held_until < end for start, end in self._downtime[begun.unit])
        if storage != "UIS" and not follower and not is_down:
            begun.release = max(begun.end + transfer, now)
            return {"storage": storage}, None
        transfer = min(transfer, follower.start - begun.end) if follower else transfer
        begun.release = begun.end + transfer
        moved: dict[str, Any] = {"storage": "UIS", "transfer": from_millionths(transfer)}
        allowed = self._free_tanks if begun.task.tanks is None else begun.task.tanks
        tank = next((name for name in allowed if name in self._free_tanks), None)
        why = (
            f"The output of {begun} cannot still be in {begun.unit}, which is {'in use again' if follower else 'down'}."
        )
        if storage == "FIS" and tank and begun.end < now:
            self._free_tanks.remove(tank)
            self._history.notes.append(f"{why} It is taken to be in tank {tank}.")
            stay = TankStay(name=tank, start=from_millionths(begun.end), release=from_millionths(now))
            return moved | {"storage": "FIS"}, stay
        if storage != "UIS":
            self._history.notes.append(f"{why} It is taken to be stored elsewhere.")
        return moved | {"tanks": None}, None

    def _wait_limit(self, begun: Begun, storage: str, *, waived: bool) -> dict[str, Any]:
        longest = 0 if (begun.task.storage or self._problem.storage) == "ZW" else begun.task.max_wait
        if longest is not None and (waived or begun.end + millionths(longest) < self._history.now):
            self._history.notes.append(f"The output of {begun} has waited longer than it may. Its limit is waived.")
            longest = None
        return {"storage": "NIS" if storage == "ZW" else storage, "max_wait": longest}


def _is_continuous(supplier: Begun, taker: Begun) -> bool:
    return any(step.continuous and supplier.task.name in step.suppliers for step in taker.task.feeds or ())
