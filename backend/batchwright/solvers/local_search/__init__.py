"""Local search for plants too large to prove. See docs/methods/local-search.md."""

from typing import TYPE_CHECKING, Any

import numpy as np

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.allotment import Allotment
from batchwright.solvers.local_search import flow_shops, lists, reinsertion, tabu
from batchwright.solvers.method import PLANT_RULES, Method, too_large, unhonoured
from batchwright.solvers.run import Run

if TYPE_CHECKING:
    from batchwright.solvers.local_search.driver import LocalSearch

KERNEL_PACKAGES = [reinsertion.__name__, lists.__name__, tabu.__name__, flow_shops.__name__]


def searches(instance: Instance, seed: int) -> "LocalSearch":
    """The searches, for a caller that shares out the time itself."""
    from batchwright.solvers.local_search.driver import LocalSearch

    return LocalSearch(instance, seed)


def search_within(instance: Instance, run: Run[Schedule], shares: Allotment) -> None:
    """Where tabu search applies, run it with these tasks on each unit so many times, from the run's incumbent."""
    if shares and tabu.suits(instance) and run.best and run.best.timetable:
        from batchwright.solvers.local_search.tabu.search import TabuSearch

        tabu_search = TabuSearch(instance, np.random.default_rng(run.seed))
        tabu_search.keep_to(shares, run.best)
        tabu_search.improve(run)


def _search(instance: Instance, run: Run[Schedule]) -> None:
    with run.repeatable() as paced:
        searches(instance, run.seed).search(paced)


def _kernels(instance: Instance) -> list[str]:
    needed = (True, lists.suits(instance), tabu.suits(instance), flow_shops.stage_units(instance))
    return [package for package, is_needed in zip(KERNEL_PACKAGES, needed, strict=True) if is_needed]


METHOD = Method[Instance](
    name="local-search",
    summary="Anneals the order of the batches and their places. Gives a plant of any size a good schedule at once.",
    refusal=lambda instance: unhonoured(instance, PLANT_RULES) or too_large(instance),
    search=_search,
    kernels=_kernels,
)
METHODS: list[Method[Any]] = [METHOD]
