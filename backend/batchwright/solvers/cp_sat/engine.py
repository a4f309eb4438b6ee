"""Runs CP-SAT on a model, within a run's limits."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from batchwright.solvers.cp_sat.draft import Expression
from batchwright.solvers.cp_sat.model import Values
from batchwright.solvers.run import Run

_POLL_SECONDS, _GRACE_SECONDS = 0.02, 0.1


class Outcome(NamedTuple):
    # The search ran to its end: the solution is the best, or there is none.
    complete: bool
    solution: Values | None


class Engine:
    def __init__(self, run: Run[Any], stopped: Callable[[], bool]) -> None:
        self._run = run
        self.stopped = stopped

    def hint(self, model: cp_model.CpModel, decisions: Iterable[tuple[Expression, int]]) -> bool:
        """Give the model a value for every variable, worked out from these. Return whether they fit it."""
        for variable, value in decisions:
            model.add_hint(variable, value)
        solver = self._solver(num_workers=1, fix_variables_to_their_hinted_value=True, **_LIGHT)
        found = self._solve(solver, model).solution is not None
        model.clear_hints()  # type: ignore[no-untyped-call]
        if found:
            values = list(solver.response_proto.solution)
            model.proto.solution_hint.vars.extend(range(len(values)))
            model.proto.solution_hint.values.extend(values)
        return found

    def solve(
        self,
        model: cp_model.CpModel,
        on_solution: Callable[[Values], object] | None = None,
        on_bound: Callable[[int], None] | None = None,
        **parameters: Any,
    ) -> Outcome:
        solver = self._solver(**parameters)
        if on_bound:
            solver.best_bound_callback = lambda bound: on_bound(_whole(bound))
        outcome = self._solve(solver, model, _Listener(on_solution) if on_solution else None)
        if on_bound and outcome.solution:
            on_bound(_whole(solver.best_objective_bound))
        return outcome

    def solve_part(self, model: cp_model.CpModel, work: float, seed: int, *, with_lp: bool = False) -> Outcome:
        """One of many small solves: on one thread, for this much of CP-SAT's deterministic time."""
        light: dict[str, Any] = _LIGHT | {"linearization_level": int(with_lp)}
        return self.solve(model, num_workers=1, max_deterministic_time=work, random_seed=seed, **light)

    def _solver(self, **parameters: Any) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        settings = {
            "num_workers": self._run.threads,
            "random_seed": self._run.seed % 2**31,
            "absolute_gap_limit": 0,
            "catch_sigint_signal": False,
        }
        for name, value in (settings | parameters).items():
            setattr(solver.parameters, name, value)
        if not solver.parameters.linearization_level and solver.parameters.num_workers == 2:
            # Two workers have one complete search between them, which would otherwise use the LP regardless.
            solver.parameters.subsolvers.append("no_lp")
        return solver

    def _solve(
        self, solver: cp_model.CpSolver, model: cp_model.CpModel, listener: "_Listener | None" = None
    ) -> Outcome:
        """Some steps of CP-SAT on a large model do not look for a stop. They are left to end on their own thread."""

        def solve() -> cp_model.CpSolverStatus:
            with self._run.interrupting(solver.stop_search, self.stopped):
                return solver.solve(model, listener)

        if self.stopped():
            return Outcome(False, None)
        pool = ThreadPoolExecutor(1)
        solving = pool.submit(solve)
        pool.shutdown(wait=False)
        while not (self.stopped() or wait([solving], _POLL_SECONDS).done):
            pass
        if not wait([solving], _GRACE_SECONDS).done:
            return Outcome(False, None)
        status = solving.result()
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused its model: {solver.solution_info()}")
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        return Outcome(status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), solver.value if found else None)


# Small solves do not repay a thorough presolve.
_LIGHT: dict[str, Any] = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 0,
    "max_presolve_iterations": 1,
}


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], object]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self.value)


def _whole(bound: float) -> int:
    """A large bound may have been rounded up on its way into a float."""
    return math.floor(bound if abs(bound) < 2**53 else math.nextafter(bound, -math.inf))
