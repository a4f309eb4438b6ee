"""What follows the search on a recipe problem, whichever method ran."""

from batchwright.model import limits
from batchwright.model.instance import Instance, Schedule
from batchwright.solvers.conflict import explain
from batchwright.solvers.run import Run
from batchwright.solvers.tidy import tidied
from batchwright.solvers.tidy.postponing import postponed

# Tidying, listing and checking take about this long for each operation.
_SECONDS_PER_OPERATION = 1.5e-4
# A conflict that is not irreducible by then is reported as it stands.
_EXPLAINING_SECONDS = 20


def finishing_seconds(instance: Instance) -> float:
    """The time to keep back from the search."""
    listed = instance.operation_count <= limits.LISTED_OPERATIONS
    return _SECONDS_PER_OPERATION * instance.operation_count if listed else 0


def finish(instance: Instance, run: Run[Schedule]) -> None:
    """Explain an infeasible problem, or tidy the best schedule."""
    if run.infeasible and not run.conflict:
        run.prove_infeasible(explain(instance, run.part(seconds=_EXPLAINING_SECONDS)))
    elif run.best and run.best.timetable and instance.problem.objective != "cycle_time":
        timetable = tidied(instance, run.best.timetable)
        if (later := postponed(instance, timetable)) is not None:
            timetable = tidied(instance, later)
        run.offer(Schedule.of(instance, timetable), or_equal=True)
