"""A job that reschedules a plan around its actual times."""

from uuid import UUID

from sqlalchemy.orm import Session

from batchwright.jobs.requests import SolveSettings
from batchwright.jobs.submitting import Intake
from batchwright.model import limits
from batchwright.model.calendars import Calendar
from batchwright.model.execution.actuals import time_of
from batchwright.model.execution.revision import Published, revised
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Moment
from batchwright.model.recipes import RecipeProblem
from batchwright.model.terms import Term
from batchwright.store import actuals, orders
from batchwright.store.errors import Conflict
from batchwright.store.tables import Job, Publication

_MOST_NOTES = 200


class RescheduleRequest(SolveSettings):
    now: Moment


def reschedule(
    intake: Intake, plant_id: UUID, plan_id: UUID, request: RescheduleRequest, caller: str, key: str | None
) -> Job:
    settings = request.model_dump(mode="json", exclude_unset=True, exclude={"now"})

    def make(session: Session) -> Job:
        plan = orders.held_plan(session, plant_id, plan_id)
        problem, publication = actuals.problem_of(session, plan), actuals.last_publication(session, plan)
        now = _checked_now(problem, request.now)
        published = actuals.published_in(publication) if _same_clock(problem, publication) else Published({})
        try:
            revision = revised(problem, published, actuals.all_of(session, plan), now)
        except BadInput as refusal:
            raise Conflict(
                "The actual times cannot all be true. Correct them, and try again.", refusal.faults
            ) from None
        job = intake.job_for(session, {**settings, "problem": revision.problem, "plan_id": plan_id})
        job.parent_id = publication.job_id if publication else None
        job.origins, job.notes = revision.origins, revision.notes[:_MOST_NOTES]
        return job

    return intake.accept(make, {"reschedule": str(plan_id), **request.document()}, caller, key)


def _checked_now(problem: RecipeProblem, now: float | str) -> int:
    if problem.term is Term.CYCLE_TIME:
        raise Conflict("A plan that minimises the cycle time repeats, so it has no present moment to reschedule from.")
    if sum(map(problem.batch_count, problem.orders)) > limits.LISTED_OPERATIONS:
        raise Conflict(f"A plan of more than {limits.LISTED_OPERATIONS:,} operations cannot be rescheduled.")
    try:
        return time_of(Calendar(problem), now)
    except ValueError as error:
        raise BadInput([Fault(("now",), str(error))]) from None


def _same_clock(problem: RecipeProblem, publication: Publication | None) -> bool:
    """Published times mean something else once the plan's start or time unit has changed."""
    keys = ("start", "time_zone", "time_unit")
    return publication is not None and all(publication.problem.get(key) == getattr(problem, key) for key in keys)
