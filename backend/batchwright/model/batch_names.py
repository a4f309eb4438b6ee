"""The lasting names of batches. A problem numbers them through a product's orders, which any new order can shift."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypedDict

from batchwright.model import limits
from batchwright.model.recipes import Order, RecipeProblem


class BatchId(NamedTuple):
    """As text, it is the name that people see."""

    order: str
    product: str
    # From 1 within the order.
    batch: int

    def __str__(self) -> str:
        return f"{self.order}/{self.batch}"


class Origin(TypedDict):
    """What an order stands for in a problem that the first release made around actual times."""

    order: str
    product: str
    batches: Sequence[int]


def stand_in_id(product: str, place: object) -> str:
    return f"{product[: limits.NAME_LENGTH - 10]}#{place}"


def identified_orders(problem: RecipeProblem) -> Iterator[tuple[str, Order]]:
    """An order with no id goes by its product and its place among that product's orders with none: `White#1`."""
    nameless: Counter[str] = Counter()
    for order in problem.orders:
        nameless[order.product] += order.id is None
        yield order.id or stand_in_id(order.product, nameless[order.product]), order


class _Listed(NamedTuple):
    order: Order
    origin: Origin
    # The number, within the product, of the order's first batch.
    first: int


class BatchNames:
    """From a batch's product and number in a problem to its order, and back."""

    def __init__(self, problem: RecipeProblem, origins: Mapping[str, Origin] | None = None) -> None:
        self._orders: dict[str, list[_Listed]] = defaultdict(list)
        made: Counter[str] = Counter()
        for order_id, order in identified_orders(problem):
            numbers = problem.batch_numbers(order)
            itself = Origin(order=order_id, product=order.product, batches=numbers)
            origin = (origins or {}).get(order_id, itself)
            self._orders[order.product].append(_Listed(order, origin, made[order.product] + 1))
            made[order.product] += len(numbers)

    def of(self, product: str, batch: int) -> BatchId:
        """The lasting name of a batch."""
        listed = self._listed(product, batch)
        index = batch - listed.first
        numbers = listed.origin["batches"]
        # A planner may have added batches to an order since it was split.
        number = numbers[index] if index < len(numbers) else max(numbers, default=0) + index - len(numbers) + 1
        return BatchId(listed.origin["order"], listed.origin["product"], number)

    def order_of(self, product: str, batch: int) -> Order:
        """The order that asks for a batch."""
        return self._listed(product, batch).order

    def keys(self, product: str, batch: int) -> dict[str, Any]:
        """The keys by which an operation names its batch."""
        return {"order": self.order_of(product, batch).id, "order_batch": self.of(product, batch).batch}

    def position_of(self, name: BatchId) -> int | None:
        """A batch's number within its product, or None if the problem does not have it."""
        listed = self._by_id.get((name.order, name.product))
        if listed is None or name.batch not in listed.origin["batches"]:
            return None
        return listed.first + listed.origin["batches"].index(name.batch)

    @cached_property
    def _by_id(self) -> dict[tuple[str, str], _Listed]:
        orders = (listed for of_product in self._orders.values() for listed in of_product)
        return {(listed.origin["order"], listed.origin["product"]): listed for listed in orders}

    def _listed(self, product: str, batch: int) -> _Listed:
        orders = self._orders[product]
        return orders[bisect_right(orders, batch, key=lambda listed: listed.first) - 1]
