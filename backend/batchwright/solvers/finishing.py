"""What follows the search on a recipe problem, whichever method ran."""

from functools import cache
from timeit import repeat

from batchwright.model import limits
from batchwright.model.instance import Instance, Schedule
from batchwright.model.terms import Term
from batchwright.planning.conflict import explain
from batchwright.planning.tidy import tidied
from batchwright.solvers.cp_sat.feasibility import FeasibilityProver
from batchwright.solvers.run import Run

# Tidying, listing and checking an operation take about as long as the interpreter needs for this many small steps.
_STEPS_PER_OPERATION = 1000
# A busy moment must not cost the search much of its time.
_MOST_SECONDS_PER_STEP = 2e-7
# A conflict that is not irreducible by then is reported as it stands.
_EXPLAINING_SECONDS = 20


def finishing_seconds(instance: Instance) -> float:
    """The time to keep back from the search."""
    listed = instance.operation_count <= limits.LISTED_OPERATIONS
    return _STEPS_PER_OPERATION * _seconds_per_step() * instance.operation_count if listed else 0


@cache
def _seconds_per_step() -> float:
    """How fast this machine is, so that a slow one keeps its time limits too."""
    steps = range(1000)
    seconds = min(repeat(lambda: {step: max(step, 500) for step in steps}, repeat=5, number=1))
    return min(seconds / len(steps), _MOST_SECONDS_PER_STEP)


def finish(instance: Instance, run: Run[Schedule]) -> None:
    """Explain an infeasible problem, or tidy the best schedule."""
    if run.infeasible and not run.conflict:
        run.prove_infeasible(explain(instance, FeasibilityProver(run.part(seconds=_EXPLAINING_SECONDS))))
    elif run.best and run.best.timetable and instance.term is not Term.CYCLE_TIME:
        from batchwright.planning.tidy.postponing import postponed

        timetable = tidied(instance, run.best.timetable)
        if (later := postponed(instance, timetable)) is not None:
            timetable = tidied(instance, later)
        run.offer(Schedule.of(instance, timetable), or_equal=True)
