"""Runs every kernel once."""

import numpy as np

from batchwright.model.instance import Schedule
from batchwright.solvers.local_search.reinsertion.annealer import Annealer
from batchwright.solvers.local_search.reinsertion.moves import anneal
from batchwright.solvers.run import Run
from batchwright.timing.warm_up import one_operation


def warm_up() -> None:
    annealer = Annealer(one_operation(), np.random.default_rng(0))
    annealer.start(Run[Schedule].lasting(3600))
    anneal(*annealer.solution, 1)
