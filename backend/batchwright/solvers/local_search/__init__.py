"""Local search for plants too large to prove. See docs/methods/local-search.md."""

from typing import Any

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.allotment import Allotment
from batchwright.solvers.local_search import tabu
from batchwright.solvers.method import PLANT_RULES, Method, too_large, unhonoured
from batchwright.solvers.run import Run

KERNEL_PACKAGES = [__name__, tabu.__name__]


def _search(instance: Instance, run: Run[Schedule]) -> None:
    from batchwright.solvers.local_search.driver import search

    search(instance, run)


def sketch(instance: Instance, run: Run[Schedule]) -> None:
    """Offer a first schedule that looks at few places. On a large plant it is four times as quick as a good one."""
    from batchwright.solvers.local_search import driver

    driver.sketch(instance, run)


def search_within(instance: Instance, run: Run[Schedule], shares: Allotment) -> None:
    """Where tabu search applies, run it with these tasks on each unit so many times, from the run's best schedule."""
    if shares and tabu.suits(instance):
        from batchwright.solvers.local_search import driver

        driver.search_within(instance, run, shares)


METHOD = Method[Instance](
    name="local-search",
    summary="Takes batches out and inserts them again. Gives a plant of any size a good schedule at once.",
    refusal=lambda instance: unhonoured(instance, PLANT_RULES) or too_large(instance),
    search=_search,
    kernels=lambda instance: KERNEL_PACKAGES if tabu.suits(instance) else [__name__],
)
METHODS: list[Method[Any]] = [METHOD]
