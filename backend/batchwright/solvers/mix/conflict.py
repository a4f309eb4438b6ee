"""Why a mix of batches of fixed size has no schedule."""

from typing import Any

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.model.mix import MixProblem
from batchwright.solvers.mix.cp_sat.solver import search_model, whole_model, window_solver
from batchwright.solvers.mix.explanation import Explanation
from batchwright.solvers.mix.relaxation import contradictory
from batchwright.solvers.mix.sizes import EXACT_BATCHES, beyond_integers, possible_batches
from batchwright.solvers.run import Run

# For each trial: the periods of the relaxation, and then CP-SAT's deterministic time.
_PERIODS = 100
_EFFORT = 1.0


def declare_infeasible(instance: MixInstance, run: Run[MixSchedule]) -> None:
    """Record the proof, with the demands that cannot all be met."""
    steps = {instance.problem.materials[stock.material].name: stock.step for stock in instance.stocks}
    run.prove_infeasible(Explanation(instance.problem, run, _infeasible, steps).causes())


def _infeasible(problem: MixProblem, run: Run[Any]) -> bool:
    instance = MixInstance(problem)
    if contradictory(instance, _PERIODS, run):
        return True
    if possible_batches(instance) > EXACT_BATCHES or beyond_integers(instance):
        return False
    model = whole_model(instance)
    return model.build(run) and search_model(model, window_solver(_EFFORT, run.seed), run) == cp_model.INFEASIBLE
