"""A job that reschedules a plan around its actual times."""

from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.jobs.requests import SolveSettings
from batchwright.jobs.submitting import Intake
from batchwright.model import limits
from batchwright.model.calendars import Calendar
from batchwright.model.execution.ordered import Actual, by_step, time_of
from batchwright.model.execution.revision import Published, revised
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Moment
from batchwright.model.recipes import RecipeProblem
from batchwright.model.terms import Term
from batchwright.model.validation import parse_result
from batchwright.store import actuals, log, orders, plans
from batchwright.store.errors import Conflict
from batchwright.store.paging import Window
from batchwright.store.tables import Job, Plan, Publication

_MOST_NOTES = 200


class RescheduleRequest(SolveSettings):
    now: Moment


def reschedule(
    intake: Intake, plant_id: UUID, plan_id: UUID, request: RescheduleRequest, caller: str, key: str | None
) -> Job:
    settings = request.model_dump(mode="json", exclude_unset=True, exclude={"now"})

    def make(session: Session) -> Job:
        plan = orders.held_plan(session, plant_id, plan_id)
        problem, publication = _problem_of(session, plan), _last_publication(session, plan)
        now = _checked_now(problem, request.now)
        published = _published_in(publication) if _same_clock(problem, publication) else Published({})
        try:
            revision = revised(problem, published, _actuals(session, plan), now)
        except BadInput as refusal:
            raise Conflict(
                "The actual times cannot all be true. Correct them, and try again.", refusal.faults
            ) from None
        job = intake.job_for(session, {**settings, "problem": revision.problem, "plan_id": plan_id})
        job.parent_id = publication.job_id if publication else None
        job.origins, job.notes = revision.origins, revision.notes[:_MOST_NOTES]
        job.log_number = log.last_number(session, plant_id)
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


def _problem_of(session: Session, plan: Plan) -> RecipeProblem:
    return RecipeProblem.model_validate(plans.problem(session, plan.plant_id, plan.id))


def _last_publication(session: Session, plan: Plan) -> Publication | None:
    theirs = select(Publication).where(Publication.plant_id == plan.plant_id, Publication.plan_id == plan.id)
    return session.scalar(theirs.order_by(Publication.number.desc()).limit(1))


def _published_in(publication: Publication | None) -> Published:
    if publication is None or publication.kind == "mix":
        return Published({})
    problem = RecipeProblem.model_validate(publication.problem)
    operations = by_step(problem, parse_result(publication.result).recipe_operations, publication.origins)
    pins = {pin.key for pin in problem.reschedule.pinned} if problem.reschedule else set()
    return Published(operations, frozenset(step for step, operation in operations.items() if operation.key in pins))


def _actuals(session: Session, plan: Plan) -> list[Actual]:
    found = actuals.listed(session, plan.plant_id, plan.id, Window(10**9, 0)).items
    return [Actual(**each.model_dump(include=set(Actual.model_fields))) for each in found if each.start is not None]
