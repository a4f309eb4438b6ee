"""What a caller does to a job: submit it, and stop it."""

import hashlib
import json
from uuid import UUID

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from batchwright.jobs.broker import Broker
from batchwright.jobs.events import record
from batchwright.jobs.requests import JobRequest, admitted
from batchwright.model.faults import BadInput, Fault
from batchwright.model.result import Result
from batchwright.store import jobs, plans
from batchwright.store.database import Database
from batchwright.store.tables import Job, Json


def submit(database: Database, broker: Broker, data: Json, caller: str, idempotency_key: str | None = None) -> Job:
    """Store a job with a frozen copy of its problem, and only then tell the workers."""
    digest = hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest() if idempotency_key else None
    with database.transaction() as session:
        if idempotency_key and (earlier := _submitted_before(session, caller, idempotency_key)):
            if earlier.request_digest != digest:
                raise BadInput([Fault((), "this key was used for a different request", "header Idempotency-Key")])
            return earlier
        request, problem = admitted(session, data)
        job = Job(
            **_ties(session, request),
            submitted_by=caller,
            idempotency_key=idempotency_key,
            request_digest=digest,
            name=problem.name,
            kind=problem.kind,
            problem=problem.document(),
            result=Result(status="unknown", method=request.method).document(),
            **request.model_dump(exclude={"problem", "plan_id", "parent_id"}),
        )
        session.add(job)
        session.flush()
        record(session, job, "queued")
    broker.send(job.id)
    return job


def _ties(session: Session, request: JobRequest) -> Json:
    ties = inherited(jobs.get(session, request.parent_id)) if request.parent_id else {}
    if request.plan_id:
        ties |= {"plan_id": request.plan_id, "plant_id": plans.plant_of(session, request.plan_id)}
    return ties if request.problem is not None else {**ties, "origins": {}}


def inherited(parent: Job) -> Json:
    """What a job takes over from the one that it edits, reschedules or retries."""
    return {"parent_id": parent.id, "plant_id": parent.plant_id, "plan_id": parent.plan_id, "origins": parent.origins}


def _submitted_before(session: Session, caller: str, key: str) -> Job | None:
    # Of two requests that arrive together, the second waits here until the first has committed.
    session.execute(select(func.pg_advisory_xact_lock(func.hashtextextended(f"{caller} {key}", 0))))
    return session.scalar(select(Job).where(Job.submitted_by == caller, Job.idempotency_key == key))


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
