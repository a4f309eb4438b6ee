"""The problem of going on from a plant's state."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from batchwright.model.batch_names import BatchId, identified_orders
from batchwright.model.recipes import Mode, Order, RecipeProblem
from batchwright.planning.state.parts import BatchState, OperationState, PlantState
from batchwright.planning.state.time_zero import TimeZero

Json = dict[str, Any]


@dataclass(frozen=True)
class Options:
    """Published operations that start within `frozen_for` of now keep their places, and move only if they must.

    With `keep_finished`, batches that are made stay in the problem, so that every batch keeps its place in it.
    """

    mode: Mode = "improve"
    frozen_for: float = 0
    breaches: bool = True
    keep_finished: bool = False


@dataclass(frozen=True)
class Revision:
    """A problem as JSON data, and a sentence for each thing that it assumes."""

    problem: Json
    notes: list[str]


def problem_from(problem: RecipeProblem, state: PlantState, options: Options | None = None) -> Revision:
    """The plan's problem with only the work that is left, in vessels that are as the state has them."""
    writer = _Writer(problem, state, options or Options())
    return Revision(writer.document(), writer.notes)


class _Writer:
    def __init__(self, problem: RecipeProblem, state: PlantState, options: Options) -> None:
        self._problem = problem
        self._state = state
        self._options = options
        self.notes = list(state.notes)
        stays = ("running", "held", "made") if options.keep_finished else ("running", "held")
        self._begun = {batch.id: batch for batch in state.batches if batch.outcome in stays}
        starts = [each.start for batch in self._begun.values() for each in batch.operations.values()]
        self._zero = TimeZero(problem, min([state.now, *starts]))
        self._lists: dict[str, list[Json]] = {key: [] for key in ("operations", "pinned", "begun", "frozen", "overdue")}
        self._made: Counter[str] = Counter()

    def document(self) -> Json:
        problem = self._problem
        zero = self._zero
        document = problem.model_copy(update={"orders": [], "reschedule": None}).document()
        document["orders"] = list(self._orders())
        zero.restate(document, forget=not self._options.keep_finished)
        self.notes += zero.notes
        self._open_vessels(document)
        self._add_what_has_gone(document)
        lists = {key: listed for key, listed in self._lists.items() if listed or key in ("operations", "pinned")}
        settings = {"mode": self._options.mode, "breaches": self._options.breaches}
        document["reschedule"] = {"now": zero.time(self._state.now), **lists, **settings}
        return document

    def _orders(self) -> Iterator[Json]:
        begun: dict[tuple[str, str], list[int]] = defaultdict(list)
        for name in sorted(self._begun):
            begun[name.order, name.product].append(name.batch)
        for order_id, order in identified_orders(self._problem):
            state = self._state.orders[order_id]
            own = begun.pop((order_id, order.product), [])
            numbers = self._in_turn(order, own, state.to_begin, state.replaces)
            if numbers or self._options.keep_finished:
                yield self._order(order_id, order, numbers)
        # A batch that has begun is finished though its order has gone, and then has no date to meet.
        for (order_id, product), numbers in begun.items():
            shown_id = f"{order_id} ({product})" if order_id in self._state.orders else order_id
            for number in numbers:
                self._add_batch(BatchId(order_id, product, number), shown_id)
            yield {"id": shown_id, "product": product, "batches": len(numbers), "batch_numbers": numbers}

    def _in_turn(
        self, order: Order, begun: list[int], to_begin: Sequence[int], replaces: Mapping[int, int]
    ) -> Sequence[int]:
        """Where batches keep their places, one that is made again takes that of the scrapped one."""
        if not begun and not replaces:
            return to_begin
        if not self._options.keep_finished:
            return sorted([*begun, *to_begin])
        places = {number: place for place, number in enumerate(self._problem.batch_numbers(order))}
        return sorted([*begun, *to_begin], key=lambda number: places.get(replaces.get(number, number), len(places)))

    def _order(self, order_id: str, order: Order, numbers: Sequence[int]) -> Json:
        document = order.document()
        # A name that follows from an order's place would change as finished orders leave.
        if not self._options.keep_finished:
            document["id"] = order_id
        if list(numbers) != list(self._problem.batch_numbers(order)):
            document.pop("quantity", None)
            document |= {"batches": len(numbers), "batch_numbers": list(numbers)}
        if self._state.now < 0 and "release" not in document:
            document["release"] = 0
        for number in numbers:
            self._add_batch(BatchId(order_id, order.product, number), document.get("id"))
        return document

    def _add_batch(self, name: BatchId, order_id: str | None) -> None:
        self._made[name.product] += 1
        key = {"product": name.product, "batch": self._made[name.product]}
        batch = self._begun.get(name)
        operations = {**self._state.planned.get(name, {}), **(batch.operations if batch else {})}
        if batch:
            self._lists["begun"].append(key | self._of_its_own(batch))
        for task, operation in operations.items():
            identity = key | {"task": task}
            names = {"order": order_id, "order_batch": name.batch} if order_id else {"order_batch": name.batch}
            self._lists["operations"].append(identity | self._times(operation) | names)
            for listed in self._lists_with(operation):
                self._lists[listed].append(identity)

    def _lists_with(self, operation: OperationState) -> Iterator[str]:
        now = self._state.now
        if operation.state != "planned":
            return
        if operation.start < now:
            yield "overdue"
        if operation.pinned:
            yield "pinned"
        elif operation.doubtful or (self._options.frozen_for and operation.start < now + self._options.frozen_for):
            yield "frozen"

    def _of_its_own(self, batch: BatchState) -> Json:
        product = self._problem.product_named.get(batch.id.product)
        own = {
            "tasks": None
            if product and product.tasks == list(batch.tasks)
            else [task.document() for task in batch.tasks],
            "size": None if product and product.batch_size == batch.size else batch.size,
            "started": [task for task, each in batch.operations.items() if each.start == self._state.now] or None,
            "stored": [task for task, each in batch.operations.items() if self._enters_tank_now(each)] or None,
            "held_until": None if batch.held_until is None else self._zero.time(batch.held_until),
        }
        return {key: value for key, value in own.items() if value is not None}

    def _enters_tank_now(self, operation: OperationState) -> bool:
        return operation.is_in_tank and operation.tank is not None and operation.tank.start == self._state.now

    def _times(self, operation: OperationState) -> Json:
        time = self._zero.time
        times: Json = {
            "unit": operation.unit,
            **{key: time(getattr(operation, key)) for key in ("start", "end", "release")},
        }
        if stay := operation.tank:
            times["tank"] = {"name": stay.name, "start": time(stay.start), "release": time(stay.release)}
        if operation.feeds:
            times["feeds"] = [{"task": task, "start": time(start)} for task, start in operation.feeds.items()]
        return times

    def _open_vessels(self, document: Json) -> None:
        """A vessel whose latest use is not in the problem says what that was."""
        for vessel in [*document["units"], *document["tanks"]]:
            vessel.pop("last_product", None)
            vessel.pop("emptied", None)
            state = self._state.vessels.get(vessel["name"])
            if state and state.batch is None and state.until is not None:
                vessel |= self._zero.opening(state.product, state.until)

    def _add_what_has_gone(self, document: Json) -> None:
        """Stand-ins for products and units that the plant no longer lists, but that its state still speaks of."""
        products = set(self._problem.product_named)
        for batch in self._begun.values():
            if batch.id.product not in products:
                products.add(batch.id.product)
                document["products"].append(
                    {"name": batch.id.product, "tasks": [task.document() for task in batch.tasks]}
                )
        for vessel in [*document["units"], *document["tanks"]]:
            if (product := vessel.get("last_product")) and product not in products:
                products.add(product)
                document["products"].append(
                    {"name": product, "tasks": [{"name": "-", "units": {document["units"][0]["name"]: 1}}]}
                )
                self.notes.append(
                    f"{vessel['name']} last held {product}, which is no longer a product. "
                    "Only the general changeover rules apply to it."
                )
        units = {unit["name"] for unit in document["units"]}
        for batch in self._begun.values():
            named = [
                *(each.unit for each in batch.operations.values()),
                *(unit for task in batch.tasks for unit in task.units),
            ]
            for unit in dict.fromkeys(unit for unit in named if unit not in units):
                units.add(unit)
                document["units"].append({"name": unit})
                self.notes.append(
                    f"{unit} is no longer a unit of the plant, and is kept only for {batch.id}, which has begun."
                )
