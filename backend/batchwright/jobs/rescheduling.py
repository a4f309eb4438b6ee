"""A job that reschedules a plan from its plant's state."""

from uuid import UUID

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from batchwright.jobs.requests import SolveSettings, checked_now
from batchwright.jobs.submitting import Intake, starting_from
from batchwright.model.faults import BadInput
from batchwright.model.fields import Amount, Flag, Moment
from batchwright.model.recipes import Mode
from batchwright.planning.state import Assumptions, Options
from batchwright.store import orders, present
from batchwright.store.basis import Unreported
from batchwright.store.errors import Conflict
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Job, Publication


class RescheduleRequest(SolveSettings):
    now: Moment | None = Field(None, description="By default, the plant's present.")
    mode: Mode = Field("improve", description="A `repair` keeps the published units and sequence.")
    frozen_for: Amount = Field(0, description="What is published to start within this time of `now` keeps its place.")
    unreported: Unreported = Field("not_begun", description="What to assume of work that was due, and has no report.")
    strict: Flag = Field(False, description="Refuse reports that cannot all be true, instead of reconciling them.")
    confirm: Flag = Field(False, description="Take a `now` that lies before that of the current schedule.")


def reschedule(
    intake: Intake, plant_id: UUID, plan_id: UUID, request: RescheduleRequest, caller: str, key: str | None
) -> Job:
    """Queue the job. Its parent is the job of the plant's current schedule."""
    settings = request.model_dump(mode="json", exclude_unset=True, include=set(SolveSettings.model_fields))

    def make(session: Session) -> Job:
        running = RunningPlan(session, orders.held_plan(session, plant_id, plan_id))
        if reason := present.obstacle(running):
            raise Conflict(reason)
        now = checked_now(running, request.now, confirmed=request.confirm)
        assumptions = Assumptions(strict=request.strict, unreported=request.unreported)
        options = Options(mode=request.mode, frozen_for=request.frozen_for)
        try:
            situation = present.situation_at(running, now, assumptions, options)
        except BadInput as refusal:
            raise Conflict(
                "The actual times cannot all be true. Correct them, and try again.", refusal.faults
            ) from None
        job = starting_from(situation, intake.job_for(session, {**settings, "problem": situation.problem}))
        job.plant_id = plant_id
        job.plan_id = plan_id
        theirs = select(Publication.job_id).filter_by(plant_id=plant_id, kind="recipes")
        job.parent_id = session.scalar(theirs.order_by(Publication.number.desc()).limit(1))
        return job

    # Keys that the first release did not have count only where they are given, so its idempotency keys still hold.
    released = {"now", *SolveSettings.model_fields}
    asked = request.model_dump(mode="json", include=released | request.model_fields_set)
    return intake.accept(make, {"reschedule": str(plan_id), **asked}, caller, key)
