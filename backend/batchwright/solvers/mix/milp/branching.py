"""Branch and cut on the grid."""

from collections import Counter
from math import ceil, isfinite
from typing import Any

import numpy as np
from highspy import HighsModelStatus, HighsVarType

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.mix.milp.grid import Grid
from batchwright.solvers.mix.program import run_highs
from batchwright.solvers.mix.rules import keeps_rules
from batchwright.solvers.mix.sizes import largest_batch
from batchwright.solvers.run import Run


def search_grid(instance: MixInstance, run: Run[MixSchedule]) -> bool:
    """Returns False if it proves that there is no schedule."""
    grid = Grid(instance)
    highs = grid.loaded()
    if not grid.starts_at:
        if keeps_rules(instance, nothing := instance.schedule(())):
            run.offer(nothing)
            run.prove_bound(0)
        return run.best is not None
    whole = np.array([*grid.starts_at.values(), *grid.totals], np.int32)
    highs.changeColsIntegrality(len(whole), whole, np.array([HighsVarType.kInteger] * len(whole)))
    highs.setOptionValue("random_seed", run.seed)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.0)
    finest = 1 / max(map(largest_batch, instance.stocks), default=1)
    highs.setOptionValue("mip_feasibility_tolerance", max(1e-9, min(1e-6, finest / 10)))
    if run.best:
        made = set(run.best.batches)
        counts = Counter(batch.process for batch in made)
        # HiGHS would complete a partial start with a search of its own, and report that search's bounds as the grid's.
        start = [*(batch in made for batch in grid.starts_at), *(counts[p] for p in range(len(grid.totals)))]
        highs.setSolution(len(whole), whole, np.array(start, float))

    def offer(values: Any) -> None:
        if keeps_rules(instance, schedule := grid.schedule(values)):
            run.offer(schedule)

    def prove(bound: float) -> None:
        if isfinite(bound):
            run.prove_bound(ceil((bound - 1e-6 - 1e-9 * abs(bound)) * grid.scale - 0.01))

    highs.cbMipImprovingSolution.subscribe(lambda event: offer(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(lambda event: prove(event.data_out.mip_dual_bound))
    status = run_highs(highs, run)
    if status == HighsModelStatus.kOptimal:
        offer(values := highs.getSolution().col_value)
        if run.best and run.best.cost <= grid.schedule(values).cost:
            run.prove_bound(run.best.cost)
    return status != HighsModelStatus.kInfeasible
