"""Runs every kernel once."""

import numpy as np

from batchwright.solvers.local_search.lists.annealer import ListAnnealer
from batchwright.solvers.local_search.lists.moves import anneal
from batchwright.solvers.local_search.lists.opening import Opening
from batchwright.timing.warm_up import one_operation


def warm_up() -> None:
    instance = one_operation()
    annealer = ListAnnealer(instance, Opening.empty(instance), np.random.default_rng(0))
    anneal(*annealer.new_list(), 0, 0)
