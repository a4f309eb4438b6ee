"""The mix problem as a MILP on a grid of time."""

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.method import Method
from batchwright.solvers.mix.sizes import amounts_too_fine, money_too_fine, times_too_fine
from batchwright.solvers.run import Run

_MOST_CELLS = 100_000


def _refusal(instance: MixInstance) -> str | None:
    # A grid has a column a tick for each stock and each process, and may have one for each pair on a unit.
    pairs = sum(len(members) ** 2 for members in instance.units) if instance.problem.changeovers else 0
    per_tick = 1 + len(instance.stocks) + len(instance.processes) + pairs // 4
    # HiGHS computes in floating point, so a step must stay well above its tolerances.
    return (
        times_too_fine(instance, _MOST_CELLS // per_tick)
        or amounts_too_fine(instance, 10**10)
        or money_too_fine(instance, 10**11)
    )


def _search(instance: MixInstance, run: Run[MixSchedule]) -> None:
    from batchwright.solvers.mix.milp.search import search

    search(instance, run)


METHOD = Method(
    "milp", "One MILP of the whole horizon, on a grid of time where there is one, solved by HiGHS.", _refusal, _search
)
