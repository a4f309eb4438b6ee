"""The schedule from which a scenario's solve begins: its baseline's, as it stands or made to fit."""

import threading
from contextlib import suppress
from dataclasses import dataclass

from batchwright.jobs.baselines import is_same_problem
from batchwright.jobs.editing import holding_in
from batchwright.model.calendars import Calendar
from batchwright.model.faults import BadInput
from batchwright.model.recipes import RecipeProblem, Reschedule
from batchwright.model.result import Result
from batchwright.model.ticks import millionths
from batchwright.model.validation import parse_problem, parse_result
from batchwright.solvers.method import MethodRefused
from batchwright.solvers.solving import solve
from batchwright.store import jobs
from batchwright.store.database import Database
from batchwright.store.tables import Job, Json

# Making a schedule fit may take this share of the job's time, and at most so many seconds.
_FITTING_SHARE = 0.2
_MOST_FITTING_SECONDS = 10


@dataclass(frozen=True)
class HeadStart:
    """A checked result for the job's own problem. It `is_final` if the job asks for just what its baseline did."""

    result: Result
    is_final: bool = False


def head_start(database: Database, job: Job, stop: threading.Event) -> HeadStart | None:
    """None if the job has no baseline with a schedule, or has a schedule of its own from an earlier attempt."""
    if job.baseline_id is None or job.objective is not None:
        return None
    with database.transaction() as session:
        baseline = jobs.get(session, job.baseline_id)
        is_unchanged = is_same_problem(baseline.problem, job.problem)
        document = jobs.result(session, baseline.id)
    earlier = parse_result(document).model_copy(update={"method": job.method, "seconds": 0})
    if not earlier.has_schedule:
        return None
    if is_unchanged:
        is_alike = baseline.method == job.method or job.method == "auto"
        return HeadStart(earlier, is_final=is_alike and baseline.state == "finished")
    problem = parse_problem(job.problem)
    result = holding_in(problem, earlier)
    if result is None and isinstance(problem, RecipeProblem) and earlier.operations:
        seconds = min(_FITTING_SHARE * job.time_limit, _MOST_FITTING_SECONDS)
        with suppress(BadInput, MethodRefused):
            repair = _repairing(problem, earlier)
            result = holding_in(problem, solve(repair, time_limit=seconds, threads=1, seed=job.seed, stop=stop))
    return HeadStart(result.model_copy(update={"method": job.method})) if result else None


def _repairing(problem: RecipeProblem, earlier: Result) -> Json:
    """The problem as a repair of the earlier schedule. What its own past has fixed stays as it is."""
    document = problem.document()
    own = problem.reschedule or Reschedule(operations=[])
    now = Calendar(problem).time(own.now)
    begun = (each for each in own.operations if millionths(each.start) < now)
    fixed = {each.key[:2] for each in (*begun, *own.pinned, *(own.frozen or ()))}
    fixed |= {(each.product, each.batch) for each in own.begun or ()}
    vessels = {vessel.name for vessel in (*problem.units, *problem.tanks)}
    free = [
        each.model_copy(update={"tank": each.tank if each.tank and each.tank.name in vessels else None})
        for each in earlier.recipe_operations
        if each.key[:2] not in fixed and each.unit in vessels
    ]
    kept = [each for each in own.operations if each.key[:2] in fixed]
    operations = [each.document() for each in (*kept, *free)]
    return {**document, "reschedule": {**document.get("reschedule", {}), "operations": operations, "mode": "repair"}}
