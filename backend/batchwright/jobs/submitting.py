"""What a caller does to a job: submit it, retry it, stop it and change its priority."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from uuid import UUID

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from batchwright.jobs.baselines import give_baseline
from batchwright.jobs.broker import Broker
from batchwright.jobs.events import record
from batchwright.jobs.requests import JobRequest, SolveSettings, admitted
from batchwright.logs import about_job
from batchwright.model.execution.actuals import instant_of
from batchwright.model.execution.clock import PlanClock
from batchwright.model.faults import BadInput, Fault
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.validation import Problem
from batchwright.settings import Limits
from batchwright.store import jobs, log, plans
from batchwright.store.basis import Loss, Scrapped
from batchwright.store.database import Database
from batchwright.store.errors import Conflict, TooMany
from batchwright.store.present import Situation
from batchwright.store.tables import Job, Json

_MOST_NOTES = 200


@dataclass(frozen=True)
class Intake:
    database: Database
    broker: Broker
    limits: Limits = field(default_factory=Limits)

    def submit(self, data: Json, caller: str, key: str | None = None) -> Job:
        def make(session: Session) -> Job:
            job = self.job_for(session, data)
            if data.get("problem") is None:
                give_baseline(session, job, caller, lambda asked: self.job_for(session, asked))
            return job

        return self.accept(make, data, caller, key)

    def retry(self, job_id: UUID, caller: str, key: str | None = None) -> Job:
        """A job ends only once, so a retry is a new job with the same problem and settings."""

        def again(session: Session) -> Job:
            earlier = jobs.get(session, job_id)
            if earlier.state not in jobs.ENDED:
                raise Conflict("The job has not ended.")
            settings = {name: getattr(earlier, name) for name in SolveSettings.model_fields}
            job = self.job_for(session, {**settings, "problem": earlier.problem, "parent_id": job_id})
            job.notes = earlier.notes
            job.baseline_id = earlier.baseline_id
            return job

        return self.accept(again, {"retry": str(job_id)}, caller, key)

    def accept(self, make: Callable[[Session], Job], asked: Json, caller: str, key: str | None) -> Job:
        """Store a job, and only then wake a worker. The same caller, key and `asked` give the same job."""
        digest = hashlib.sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest() if key else None
        with self.database.transaction() as session:
            if key and (earlier := _submitted_before(session, caller, key)):
                if earlier.request_digest != digest:
                    raise BadInput([Fault((), "this key was used for a different request", "header Idempotency-Key")])
                return earlier
            job = make(session)
            self._refuse_a_full_queue(session, caller)
            job.submitted_by, job.idempotency_key, job.request_digest = caller, key or None, digest
            session.add(job)
            session.flush()
            record(session, job, "queued")
        about_job(job.id).info("Job %s was submitted by %s.", job.id, caller)
        self.broker.wake_worker()
        return job

    def job_for(self, session: Session, data: Json) -> Job:
        """The job that a request describes, with a frozen copy of its problem."""
        request, problem, situation = admitted(session, data, self.limits)
        job = Job(
            **_ties(session, request),
            name=problem.name,
            kind=problem.kind,
            problem=problem.document(),
            result=Result(status="unknown", method=request.method).document(),
            **request.model_dump(include=set(SolveSettings.model_fields)),
        )
        if situation:
            starting_from(situation, job)
        if request.log_number is not None:
            job.log_number = request.log_number
        if request.scrapped:
            job.basis = _with_losses(job.basis or {}, problem, request.scrapped)
        return job

    def _refuse_a_full_queue(self, session: Session, caller: str) -> None:
        _wait_for_others(session, caller)
        queued = session.execute(select(func.count()).where(Job.state == "queued", Job.submitted_by == caller))
        if queued.scalar_one() >= self.limits.max_queued_jobs:
            limit = f"{self.limits.max_queued_jobs:,}"
            raise TooMany(f"You have reached the limit of {limit} queued jobs. Wait for one to start, or stop one.", 5)


def _ties(session: Session, request: JobRequest) -> Json:
    ties = inherited(jobs.get(session, request.parent_id)) if request.parent_id else {}
    if request.plan_id:
        ties |= {"plan_id": request.plan_id, "plant_id": plans.plant_of(session, request.plan_id)}
        ties.setdefault("log_number", log.last_number(session, ties["plant_id"]))
    return ties if request.problem is not None else {**ties, "origins": {}}


def starting_from(situation: Situation, job: Job) -> Job:
    """Note on a job what its problem knows of the plant."""
    job.basis = situation.basis.document()
    job.log_number = situation.log_number
    job.notes = situation.notes[:_MOST_NOTES]
    if (more := len(situation.notes) - _MOST_NOTES) > 0:
        job.notes = [*job.notes, f"There are {more:,} more notes."]
    return job


def _with_losses(basis: Json, problem: Problem, scrapped: list[Scrapped]) -> Json:
    """Their times are kept as instants, as a later job may count from another start."""
    if not isinstance(problem, RecipeProblem) or problem.reschedule is None:
        raise BadInput([Fault(("scrapped",), 'needs a problem that has a "reschedule"')])
    losses = list(basis.get("scrapped", ()))
    for position, loss in enumerate(scrapped):
        try:
            at = instant_of(PlanClock(problem), problem.reschedule.now if loss.at is None else loss.at, "at")
        except BadInput as refusal:
            raise BadInput([Fault(("scrapped", position, "at"), refusal.faults[0].message)]) from None
        losses.append(Loss(order=loss.order, batch=loss.batch, at=at).document())
    return {**basis, "scrapped": losses}


def inherited(parent: Job) -> Json:
    """What a job takes over from the one that it edits, reschedules or retries."""
    kept = ("plant_id", "plan_id", "origins", "log_number", "basis")
    return {"parent_id": parent.id, **{key: getattr(parent, key) for key in kept}}


def _submitted_before(session: Session, caller: str, key: str) -> Job | None:
    _wait_for_others(session, f"{caller}\n{key}")
    return session.scalar(select(Job).where(Job.submitted_by == caller, Job.idempotency_key == key))


def _wait_for_others(session: Session, name: str) -> None:
    """Of two requests that arrive together, the second waits here until the first has committed."""
    session.execute(select(func.pg_advisory_xact_lock(func.hashtextextended(name, 0))))


def stop(database: Database, broker: Broker, job_id: UUID) -> Job:
    """A queued job ends at once, and a running one when its solver sees the flag. An ended one stays as it is."""
    with database.transaction() as session:
        job = jobs.get(session, job_id, lock=True)
        if job.state not in jobs.ENDED:
            job.stop_requested = True
        if job.state == "queued":
            record(session, job, "stopped")
    broker.announce(job_id)
    return job


def prioritise(session: Session, job_id: UUID, priority: int) -> Job:
    job = jobs.get(session, job_id, lock=True)
    if job.state in jobs.ENDED:
        raise Conflict("The job has ended.")
    job.priority = priority
    return job
