"""Runs every kernel once."""

from batchwright.solvers.local_search.flow_shops.hybrid import HybridWalker
from batchwright.solvers.local_search.flow_shops.line import LineWalker
from batchwright.solvers.local_search.flow_shops.parameters import HybridParameters, LineParameters
from batchwright.timing.warm_up import one_operation


def warm_up() -> None:
    instance = one_operation(batches=2)
    HybridWalker(instance, [[0]], HybridParameters()).best_schedule()
    LineWalker(instance, [[0]], LineParameters()).best_schedule()
