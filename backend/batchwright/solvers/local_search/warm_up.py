"""Runs every kernel once."""

import numpy as np

from batchwright.model.instance import Instance, Schedule
from batchwright.model.recipes import RecipeProblem
from batchwright.solvers.local_search.annealer import Annealer
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.moves import anneal
from batchwright.solvers.run import Run


def one_operation() -> Blueprint:
    document = {
        "units": [{"name": "U"}],
        "products": [{"name": "P", "tasks": [{"name": "T", "units": {"U": 1}}]}],
        "orders": [{"product": "P", "batches": 1}],
    }
    return Blueprint(Instance(RecipeProblem.model_validate(document)))


def warm_up() -> None:
    annealer = Annealer(one_operation(), Run[Schedule].lasting(3600), np.random.default_rng(0))
    annealer.start()
    annealer.adopt_best()
    anneal(annealer.graph, 1)
