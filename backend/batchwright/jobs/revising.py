"""The problem and the job that reschedule a draft. If its plant has a state, the log says what has begun."""

from dataclasses import dataclass, replace
from typing import Annotated
from uuid import UUID

from pydantic import Field
from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from batchwright.jobs.submitting import Intake, starting_from
from batchwright.model import limits
from batchwright.model.batch_names import identified_orders
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.course import seconds_of
from batchwright.model.execution.records import Log
from batchwright.model.fields import Amount, Document
from batchwright.model.operations import OperationId
from batchwright.model.recipes import Mode, Order, RecipeProblem
from batchwright.model.whole_seconds import Exact
from batchwright.planning.editing import Breakdown, Draft, revised
from batchwright.planning.editing.rescheduling import Known
from batchwright.planning.state import Assumptions, Options
from batchwright.store import log, present, running
from batchwright.store.basis import Basis, Scrapped, Settled, Unreported
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Job, Json, LogEntry, Plan


class Disruptions(Document):
    """What a reschedule is to allow for, and how much it may change."""

    breakdowns: Annotated[list[Breakdown], Field(max_length=1000)] = []
    orders: list[Order] = Field([], max_length=limits.ORDERS, description="Rush orders, which are added to the job's.")
    failed: list[OperationId] = Field(
        [],
        max_length=limits.LISTED_OPERATIONS,
        description="Operations whose batches are lost, and are to be made again.",
    )
    mode: Mode = Field("improve", description="A `repair` keeps the draft's units and sequence.")
    frozen_for: Amount = Field(0, description="What is to start within this time of `now` keeps its place.")
    unreported: Unreported | None = Field(
        None, description="What to assume of work that was due, and has no report. By default, as the plant last did."
    )


@dataclass(frozen=True)
class Revision:
    """In the job's own time unit. `unreported` is None if the plant has no state."""

    problem: RecipeProblem
    notes: list[str]
    now: float
    unreported: Unreported | None
    log_number: int
    scrapped: list[Scrapped]
    basis: Basis


def is_behind(session: Session, job: Job) -> bool:
    """Whether the plant's log has had news of the floor since the job was made."""
    later = (LogEntry.plant_id == job.plant_id, LogEntry.number > job.log_number)
    return bool(session.scalar(select(exists().where(*later, LogEntry.kind.in_(("report", "status", "vessel"))))))


def revision_of(session: Session, job: Job, draft: Draft, asked: Disruptions, exact: Exact[RecipeProblem]) -> Revision:
    """The draft and what is asked are in the exact unit, but for the frozen window."""
    # Read first, so that a report which comes in meanwhile counts as news.
    number = log.last_number(session, job.plant_id) if job.plant_id else 0
    known = _known(session, job, draft, asked.unreported, exact)
    options = Options(mode=asked.mode, frozen_for=round(asked.frozen_for / exact.own_time(1), 6))
    outcome = revised(draft, asked.breakdowns, asked.orders, asked.failed, options=options, known=known)
    basis = Basis.model_validate(job.basis)
    if known:
        closed = outcome.state.closed
        settled = [Settled(**each.id._asdict(), outcome=each.outcome, times=dict(each.times)) for each in closed]
        now = PlanClock(draft.problem).instant(known.now)
        unreported = known.assumptions.unreported
        basis = basis.model_copy(update={"now": now, "unreported": unreported, "settled": [*basis.settled, *settled]})
    return Revision(
        problem=exact.back(outcome.problem),
        notes=outcome.notes,
        now=exact.own_time(outcome.state.now),
        unreported=known.assumptions.unreported if known else None,
        log_number=number if known else job.log_number,
        scrapped=[Scrapped(order=lost.order, batch=lost.batch) for lost in outcome.lost],
        basis=basis,
    )


def job_for(intake: Intake, session: Session, parent_id: UUID, revision: Revision, settings: Json) -> Job:
    """A child of the draft's job."""
    scrapped = [each.document() for each in revision.scrapped]
    problem = revision.problem.document()
    job = intake.job_for(session, {**settings, "problem": problem, "parent_id": parent_id, "scrapped": scrapped})
    basis = revision.basis.model_copy(update={"scrapped": Basis.model_validate(job.basis).scrapped})
    return starting_from(present.Situation(problem, revision.notes, basis, revision.log_number), job)


def _known(
    session: Session, job: Job, draft: Draft, unreported: Unreported | None, exact: Exact[RecipeProblem]
) -> Known | None:
    if job.plant_id is None or not log.has_state(session, job.plant_id):
        return None
    plan = session.get_one(Plan, job.plan_id) if job.plan_id else running.plan_of(session, job.plant_id)
    plant = RunningPlan(session, plan)
    clock = PlanClock(draft.problem)
    now = max(draft.now, clock.time(plant.clock.instant(plant.usual_now)))
    orders = {name for name, _ in identified_orders(draft.problem)}
    known = log.log_of(session, job.plant_id, orders, seconds_of(clock.instant(now)))
    assumptions = Assumptions(unreported=unreported or present.usual_assumption(session, job.plant_id))
    return Known(_with_losses(_in_exact_unit(known, exact), Basis.model_validate(job.basis)), now, assumptions)


def _in_exact_unit(known: Log, exact: Exact[RecipeProblem]) -> Log:
    """Instants hold in any unit, but the recipes with which batches began do not."""
    return replace(
        known, batches=[each.model_copy(update={"tasks": exact.there(each.tasks)}) for each in known.batches]
    )


def _with_losses(known: Log, basis: Basis) -> Log:
    """A batch that an earlier reschedule lost is not in the log until that is published, and is lost all the same."""
    lost = {(loss.order, loss.batch): loss.at for loss in basis.scrapped}
    batches = [
        each.model_copy(update={"fate": "scrapped", "fate_at": lost[each.order, each.batch]})
        if (each.order, each.batch) in lost and each.fate in (None, "held")
        else each
        for each in known.batches
    ]
    return replace(known, batches=batches)
