"""Batches as an MES knows them. A problem numbers them through a product's orders, which any new order can shift."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypedDict

from batchwright.model import limits
from batchwright.model.recipes import Order, RecipeProblem


class BatchId(NamedTuple):
    order: str
    product: str
    # From 1 within the order.
    batch: int


class Origin(TypedDict):
    """What an order of a rescheduling problem stands for."""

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


class Batches:
    def __init__(self, problem: RecipeProblem, origins: Mapping[str, Origin]) -> None:
        # For each product, the number at which each of its orders begins, and after them the first that is unused.
        self._firsts: dict[str, list[int]] = defaultdict(lambda: [1])
        self._origins: dict[str, list[Origin]] = defaultdict(list)
        for order_id, order in identified_orders(problem):
            count, firsts = problem.batch_count(order), self._firsts[order.product]
            firsts.append(firsts[-1] + count)
            itself = Origin(order=order_id, product=order.product, batches=range(1, count + 1))
            self._origins[order.product].append(origins.get(order_id, itself))

    def identify(self, product: str, batch: int) -> BatchId:
        position = bisect_right(self._firsts[product], batch) - 1
        origin, index = self._origins[product][position], batch - self._firsts[product][position]
        numbers = origin["batches"]
        # A planner may have added batches to an order since it was split.
        number = numbers[index] if index < len(numbers) else max(numbers, default=0) + index - len(numbers) + 1
        return BatchId(origin["order"], origin["product"], number)
