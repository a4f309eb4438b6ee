"""Runs every kernel once."""

from batchwright.model.instance import Instance, Schedule
from batchwright.model.recipes import RecipeProblem
from batchwright.solvers.run import Run
from batchwright.solvers.sgraph.beam import widening_beams
from batchwright.solvers.sgraph.building import Blueprint
from batchwright.solvers.sgraph.driver import prove


def warm_up() -> None:
    problem = RecipeProblem.model_validate(
        {
            "units": [{"name": "U"}],
            "products": [{"name": "P", "tasks": [{"name": "T", "units": {"U": 1}}]}],
            "orders": [{"product": "P", "batches": 1}],
        }
    )
    blueprint = Blueprint(Instance(problem))
    run = Run[Schedule].lasting(1)
    next(prove(blueprint, run), None)
    next(widening_beams(blueprint, run))
