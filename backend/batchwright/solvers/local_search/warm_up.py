"""Runs every kernel once."""

import numpy as np

from batchwright.model.instance import Instance, Schedule
from batchwright.model.recipes import RecipeProblem
from batchwright.solvers.local_search.annealing import anneal
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.review import install
from batchwright.solvers.local_search.search import Search
from batchwright.solvers.run import Run


def warm_up() -> None:
    problem = RecipeProblem.model_validate(
        {
            "units": [{"name": "U"}],
            "products": [{"name": "P", "tasks": [{"name": "T", "units": {"U": 1}}]}],
            "orders": [{"product": "P", "batches": 1}],
        }
    )
    search = Search(Blueprint(Instance(problem)), Run[Schedule].lasting(3600), 0)
    install(search.graph, np.zeros(0, np.int64))
    search.start()
    anneal(search.graph, 1)
