"""Why a network has no schedule."""

from typing import Any

from batchwright.model.instance.network import Network, NetworkSchedule
from batchwright.model.mix import MixProblem
from batchwright.solvers.mix.explanation import Explanation
from batchwright.solvers.mix.network import proofs
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import written
from batchwright.solvers.mix.network.steps import choices, slot_choices
from batchwright.solvers.run import Run

_TRIAL_SECONDS = 1.0
_TRIAL_CHOICES = 600
# These bear on the profit alone. Without them, a trial ends at its first schedule.
_FREE_PROCESS = {"cost": 0, "revenue": 0, "cost_per_size": None, "revenue_per_size": None}
_FREE_MATERIAL = {"holding_cost": 0, "price": None}


def declare_infeasible(network: Network, run: Run[NetworkSchedule]) -> None:
    """Record the proof, with the demands that cannot all be met."""
    run.prove_infeasible(Explanation(network.problem, run, _infeasible).causes())


def _infeasible(problem: MixProblem, run: Run[Any]) -> bool:
    processes = [process.model_copy(update=_FREE_PROCESS) for process in problem.processes]
    materials = [material.model_copy(update=_FREE_MATERIAL) for material in problem.materials]
    network = Network(problem.model_copy(update={"processes": processes, "materials": materials}))
    if written(network, []):
        return False
    trial: Run[NetworkSchedule] = Run.lasting(min(_TRIAL_SECONDS, run.seconds_left), seed=run.seed)
    plant = Plant(network, trial)
    with run.interrupting(trial.stop, when=lambda: run.interrupted):
        proofs.bound_by_totals(plant, trial)
        proofs.bound_by_fractions(plant, trial)
        if plant.exact_step and choices(network, plant.reaches, plant.exact_step) <= _TRIAL_CHOICES:
            proofs.search_exact_grid(plant, trial, plant.exact_step)
        elif slot_choices(network, plant.reaches) <= _TRIAL_CHOICES:
            proofs.search_every_slot(plant, trial)
    return plant.record.infeasible
