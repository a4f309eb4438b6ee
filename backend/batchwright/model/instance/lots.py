"""The ordered batches as lots. A batch that has begun, or has a concession, is a lot of its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from batchwright.model.calendars import Calendar
from batchwright.model.instance.begun import Remainder
from batchwright.model.instance.concessions import Concessions
from batchwright.model.instance.parts import Kept, Lot, RecipeTask
from batchwright.model.instance.tasks import RecipeReader
from batchwright.model.operations import Operation
from batchwright.model.past import Past
from batchwright.model.recipes import Order, RecipeProblem
from batchwright.model.ticks import Clock


class Lots:
    """The lots, the recipes that they follow, and what is kept of the begun ones, by operation."""

    def __init__(
        self, problem: RecipeProblem, past: Past, concessions: Concessions, clock: Clock, weight_clock: Clock
    ) -> None:
        self._problem = problem
        self._past = past
        self._concessions = concessions
        self._clock = clock
        self._weight_clock = weight_clock
        self._calendar = Calendar(problem)
        self._reader = RecipeReader(problem, clock)
        self.tasks: list[RecipeTask] = []
        self.recipes: list[range] = []
        self.lots: list[Lot] = []
        self.kept: dict[int, Kept] = {}
        self.facts: dict[int, Operation] = {}
        # Each tank that a begun batch has finished with: its index, when it is empty, and the product.
        self.tanks_left: list[tuple[int, int, int]] = []
        self.batch_count = 0
        self.operation_count = 0
        for index, product in enumerate(problem.products):
            self._add_recipe(self._reader.tasks(product, index, index, len(self.tasks)))
        self._add_orders()

    def _add_orders(self) -> None:
        problem = self._problem
        products = {product.name: index for index, product in enumerate(problem.products)}
        own: dict[str, set[int]] = defaultdict(set)
        listed = problem.reschedule.begun_batches if problem.reschedule else {}
        for product, number in [*self._past.begun_batches, *listed]:
            own[product].add(number)
        made: Counter[str] = Counter()
        for position, order in enumerate(problem.orders):
            whole = self._lot(position, order, products[order.product], made[order.product] + 1)
            made[order.product] += whole.batches
            for lot in list(self._split(whole, own[order.product])):
                self._add_lot(self._with_own_recipe(lot) if lot.first_number in own[order.product] else lot)

    def _lot(self, position: int, order: Order, product: int, first_number: int) -> Lot:
        lot = Lot(
            order=position,
            product=product,
            recipe=product,
            batches=self._problem.batch_count(order),
            first_number=first_number,
            release=max(0, self._ticks(order.release or 0)),
            deadline=None if order.deadline is None else self._ticks(order.deadline),
            due=None if order.due is None else self._ticks(order.due),
            weight=self._weight_clock.ticks(order.weight),
        )
        if self._concessions.chasing_deadlines:
            return replace(lot, deadline=None, due=lot.deadline, weight=1)
        return replace(lot, deadline=None) if self._concessions.lifted else lot

    def _split(self, whole: Lot, own: set[int]) -> Iterator[Lot]:
        """The order's batches in runs, with those apart that differ from the rest."""
        deadlines = self._concessions.deadlines
        first = 0
        for offset in range(whole.batches if own or deadlines else 0):
            batch = self.batch_count + offset
            if whole.first_number + offset in own or batch in deadlines:
                if offset > first:
                    yield replace(whole, batches=offset - first, first_number=whole.first_number + first)
                deadline = deadlines.get(batch, whole.deadline)
                yield replace(whole, batches=1, first_number=whole.first_number + offset, deadline=deadline)
                first = offset + 1
        if first < whole.batches:
            yield replace(whole, batches=whole.batches - first, first_number=whole.first_number + first)

    def _with_own_recipe(self, lot: Lot) -> Lot:
        name = self._problem.products[lot.product].name
        document = self._problem.recipe_of(name, lot.first_number)
        recipe = len(self.recipes)
        tasks = self._reader.tasks(document, lot.product, recipe, len(self.tasks))
        remainder = Remainder(self._past, self._reader, self._clock, document, lot.first_number, tasks)
        shift = self.operation_count - len(self.tasks)
        for task, kept in remainder.kept.items():
            feed_starts = {supplier + shift: start for supplier, start in kept.feed_starts.items()}
            self.kept[task + shift] = replace(kept, feed_starts=feed_starts)
            self.facts[task + shift] = remainder.facts[task]
        self.tanks_left += [(tank, release, lot.product) for tank, release in remainder.tanks_left]
        self._add_recipe([self._conceded(task, task.index + shift) for task in remainder.tasks])
        # No release date can hold back a batch that has begun.
        return replace(lot, recipe=recipe, release=0 if remainder.kept else lot.release)

    def _conceded(self, task: RecipeTask, operation: int) -> RecipeTask:
        concessions = self._concessions
        max_wait = None if concessions.lifted else concessions.waits.get(operation, task.max_wait)
        if operation in concessions.stored:
            return replace(task, max_wait=max_wait, storage="UIS", tanks=())
        return task if max_wait == task.max_wait else replace(task, max_wait=max_wait)

    def _add_recipe(self, tasks: list[RecipeTask]) -> None:
        self.recipes.append(range(len(self.tasks), len(self.tasks) + len(tasks)))
        self.tasks += tasks

    def _add_lot(self, lot: Lot) -> None:
        self.lots.append(lot)
        self.batch_count += lot.batches
        self.operation_count += lot.batches * len(self.recipes[lot.recipe])

    def _ticks(self, moment: float | str) -> int:
        return self._calendar.time(moment) // self._clock.step
