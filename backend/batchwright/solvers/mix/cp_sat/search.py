"""The whole horizon in one model."""

from math import floor

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.mix.conflict import declare_infeasible
from batchwright.solvers.mix.cp_sat.model import BatchModel
from batchwright.solvers.mix.cp_sat.solver import new_solver, search_model, whole_model
from batchwright.solvers.run import Run


class _Offers(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: BatchModel, run: Run[MixSchedule]) -> None:
        super().__init__()
        self._model, self._run = model, run

    def on_solution_callback(self) -> None:
        self._run.offer(self._model.schedule(self))


def search(instance: MixInstance, run: Run[MixSchedule]) -> None:
    if search_whole(instance, run) == cp_model.INFEASIBLE:
        declare_infeasible(instance, run)


def search_whole(instance: MixInstance, run: Run[MixSchedule]) -> cp_model.CpSolverStatus:
    model = whole_model(instance)
    if not model.build(run):
        return cp_model.UNKNOWN
    model.model.minimize(model.cost)
    if run.best:
        model.hint(run.best.batches)
    solver = new_solver(run.threads, run.seed)
    solver.best_bound_callback = lambda bound: run.prove_bound(floor(bound) * model.scale)
    status = search_model(model, solver, run, _Offers(model, run))
    if status == cp_model.OPTIMAL:
        run.prove_bound(solver.value(model.cost) * model.scale)
    return status
