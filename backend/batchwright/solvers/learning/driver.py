"""Running the search, below the best schedule that any method has found."""

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.learning.building import solver_for
from batchwright.solvers.learning.encoding import Encoding
from batchwright.solvers.learning.search import EXHAUSTED, FOUND, OUT_OF_ROOM, explore
from batchwright.solvers.run import Run

_WORK_PER_SLICE = 1_000_000


def search(instance: Instance, run: Run[Schedule]) -> None:
    run.prove_bound(lower_bound(instance))
    Search(instance, run.seed).go_on(run)


class Search:
    """A search that can be left and taken up again."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance = instance
        self._encoding = Encoding(instance)
        self.solver = solver_for(self._encoding.formula, instance.horizon, seed)
        self._followed: Schedule | None = None
        self._has_room = True

    def go_on(self, run: Run[Schedule]) -> None:
        instance = self._instance
        solver = self.solver
        while self._has_room and not run.over:
            best = run.best
            if best is not self._followed and best and best.timetable:
                self._followed, literals = best, self._encoding.literals(best.timetable)
                solver.phases[literals >> 1] = literals
            limit = best.cost - 1 if best else instance.horizon
            outcome = explore(solver, limit, _WORK_PER_SLICE)
            if outcome == FOUND:
                run.offer(Schedule.of(instance, self._encoding.timetable(solver.values, solver.paths)))
            elif outcome == EXHAUSTED and best:
                run.prove_bound(best.cost)
            elif outcome == EXHAUSTED:
                run.prove_infeasible()
            self._has_room = outcome != OUT_OF_ROOM
