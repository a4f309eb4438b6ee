"""Changes of a job's state, each with its numbered event. The caller holds the lock on the job's row."""

from sqlalchemy.orm import Session

from batchwright.store import webhooks
from batchwright.store.database import now
from batchwright.store.jobs import ENDED
from batchwright.store.tables import Job, JobEvent, JobState

_ANNOUNCED = ("id", "plant_id", "plan_id", "state", "status", "objective", "bound", "error")


def record(session: Session, job: Job, state: JobState, *, schedule_changed: bool = False) -> None:
    moment = now(session)
    job.state = state
    if state == "running":
        job.started_at = job.started_at or moment
    else:
        job.lease_until = None
    if state in ENDED:
        job.ended_at = moment
        webhooks.enqueue(session, "job.ended", moment, {key: getattr(job, key) for key in _ANNOUNCED})
    job.last_event += 1
    session.add(
        JobEvent(
            job_id=job.id,
            number=job.last_event,
            seconds=round((moment - (job.started_at or moment)).total_seconds(), 3),
            state=state,
            status=job.status,
            objective=job.objective,
            bound=job.bound,
            schedule_changed=schedule_changed,
        )
    )
