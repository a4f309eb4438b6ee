"""HiGHS, set up for the programs of a network."""

from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
from highspy import Highs, HighsModelStatus, SolutionStatus

from batchwright.solvers.mix.program import Program
from batchwright.solvers.run import Run

# For a large model, or one whose first solution is hard to find.
HEURISTICS = {
    "mip_heuristic_run_feasibility_jump": True,
    "mip_heuristic_run_rins": True,
    "mip_heuristic_run_rens": True,
}
_SETTINGS = {
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
    # On a small model, all of these cost more time than they save.
    **dict.fromkeys(HEURISTICS, False),
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
}
# HiGHS tells its bound with each line of its log, which goes nowhere.
_QUIET_LOG = {"log_to_console": False, "output_flag": True, "mip_min_logging_interval": 0.1}


class Outcome(NamedTuple):
    """`values` are those of the best solution, if any. `bound` is known only once it has `finished`.

    It is infinite if the program has no solution.
    """

    values: Sequence[float] | None
    bound: float
    finished: bool


def optimise(
    program: Program,
    run: Run[Any],
    *,
    start: Mapping[int, float] | None = None,
    on_solution: Callable[[Sequence[float]], Any] | None = None,
    on_bound: Callable[[float], Any] | None = None,
    settings: Mapping[str, float | str] | None = None,
) -> Outcome:
    """Solve until the run is over. `start` gives the whole columns of a solution. `settings` are options of HiGHS."""
    if run.over:
        return Outcome(None, -inf, False)
    if not program.costs:
        program.column(0, 0)
    highs = program.loaded()
    for option, value in {**_SETTINGS, "random_seed": run.seed % 2**31, **(settings or {})}.items():
        highs.setOptionValue(option, value)
    if start:
        # HiGHS would complete a partial start with a search of its own, and report that search's bounds as the model's.
        assert start.keys() == set(program.whole)
        highs.setSolution(len(start), np.array(list(start), np.int32), np.array(list(start.values()), float))
    if on_solution:
        highs.cbMipImprovingSolution.subscribe(lambda event: on_solution(event.data_out.mip_solution.tolist()))
    if on_bound:
        for option, value in _QUIET_LOG.items():
            highs.setOptionValue(option, value)
        highs.cbMipLogging.subscribe(lambda event: on_bound(event.data_out.mip_dual_bound))
    status = _run(highs, run)
    if status == HighsModelStatus.kInfeasible:
        return Outcome(None, inf, True)
    info = highs.getInfo()
    finished = status == HighsModelStatus.kOptimal
    found = finished or info.primal_solution_status == SolutionStatus.kSolutionStatusFeasible
    bound = info.mip_dual_bound if program.whole else info.objective_function_value
    return Outcome(highs.getSolution().col_value if found else None, bound if finished else -inf, finished)


def _run(highs: Highs, run: Run[Any]) -> HighsModelStatus:
    """Solve until the run is over.

    A callback that looks at the run would wait for the interpreter thousands of times, while other searches hold it.
    So a stop sets the time limit to 0 instead, which branching and the simplex method read as they go.
    """
    highs.setOptionValue("time_limit", run.seconds_left)
    with run.interrupting(lambda: highs.setOptionValue("time_limit", 0.0)):
        highs.run()
    return highs.getModelStatus()
