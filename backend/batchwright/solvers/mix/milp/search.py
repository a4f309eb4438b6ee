"""A first bound and schedule, and then the grid."""

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.mix.conflict import declare_infeasible
from batchwright.solvers.mix.dispatch import offer_dispatched
from batchwright.solvers.mix.milp.branching import search_grid
from batchwright.solvers.mix.milp.child import search_grid_in_child
from batchwright.solvers.mix.relaxation import prove_relaxed_bound
from batchwright.solvers.run import Run

_FIRST_PERIODS = 20
# Ticks times processes. On a larger grid HiGHS works for too long between its looks at the stop signal.
_SMALL_GRID = 600


def search(instance: MixInstance, run: Run[MixSchedule]) -> None:
    # HiGHS has no bound until it has solved the grid's own relaxation, which can take long.
    possible = prove_relaxed_bound(instance, _FIRST_PERIODS, run)
    if possible and run.best is None:
        offer_dispatched(instance, run)
    if possible and not run.over:
        small = instance.horizon * len(instance.processes) <= _SMALL_GRID
        possible = (search_grid if small else search_grid_in_child)(instance, run)
    if not possible:
        declare_infeasible(instance, run)
