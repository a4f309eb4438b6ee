"""CP-SAT, set up for these models."""

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.mix.cp_sat.model import BatchModel
from batchwright.solvers.mix.cp_sat.slots import Window
from batchwright.solvers.run import Run


def whole_model(instance: MixInstance) -> BatchModel:
    return BatchModel(instance, [Window(0, instance.horizon)], [activity.most for activity in instance.processes])


def new_solver(threads: int, seed: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers, parameters.random_seed = threads, seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    # Simplifying these models further costs more time than it saves.
    parameters.cp_model_probing_level, parameters.max_presolve_iterations = 0, 1
    parameters.use_sat_inprocessing = False
    # Learning from conflicts alone proves these models several times faster than it does beside an LP.
    if threads == 1:
        parameters.linearization_level = 0
    else:
        parameters.subsolvers.extend(["no_lp", "max_lp", "quick_restart_no_lp", "default_lp", "pseudo_costs"])
    return solver


def window_solver(effort: float, seed: int) -> cp_model.CpSolver:
    """For one of many short searches. `effort` is in CP-SAT's deterministic seconds."""
    solver = new_solver(1, seed)
    solver.parameters.max_deterministic_time = effort
    solver.parameters.symmetry_level = 0
    return solver


def search_model(
    model: BatchModel,
    solver: cp_model.CpSolver,
    run: Run[MixSchedule],
    each: cp_model.CpSolverSolutionCallback | None = None,
) -> cp_model.CpSolverStatus:
    with run.interrupting(solver.stop_search):
        status = solver.solve(model.model, each)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refuses the model: {model.model.validate()}")
    return status
