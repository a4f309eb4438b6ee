"""Runs every kernel once."""

from batchwright.solvers.local_search.tabu.parameters import TabuParameters
from batchwright.solvers.local_search.tabu.search import empty_shop
from batchwright.solvers.local_search.tabu.walk import BASE, resume, walk
from batchwright.timing.warm_up import one_operation


def warm_up() -> None:
    shop = empty_shop(one_operation(), TabuParameters())
    resume(shop, BASE)
    walk(shop, 1, 0)
