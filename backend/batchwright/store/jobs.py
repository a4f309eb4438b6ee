"""Reading jobs and their events. All that changes a job is in `batchwright.jobs`."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session, undefer

from batchwright.store.errors import NotFound
from batchwright.store.paging import Paged, Window, by_caller, matching, page
from batchwright.store.tables import Job, JobEvent, JobState, Json

ENDED: tuple[JobState, ...] = ("finished", "stopped", "failed")
_EVENTS_AT_ONCE = 1000


def get(session: Session, job_id: UUID, *, lock: bool = False) -> Job:
    job = session.get(Job, job_id, with_for_update=lock or None)
    if job is None:
        raise NotFound("job")
    return job


def listed(
    session: Session, window: Window, search: str | None = None, submitted_by: str | None = None, **wanted: object
) -> Paged[Job]:
    """The page is found among the ids, so that only its own rows are read."""
    newest_first = (Job.created_at.desc(), Job.id.desc())
    query = matching(select(Job.id).order_by(*newest_first), Job, **wanted)
    query = by_caller(query, Job.submitted_by, submitted_by)
    if search:
        query = query.where(Job.search_text.contains(search.casefold(), autoescape=True))
    found = page(session, query, window)
    return Paged(session.scalars(select(Job).where(Job.id.in_(found.items)).order_by(*newest_first)).all(), found.total)


def running(session: Session) -> Sequence[Job]:
    return session.scalars(select(Job).where(Job.state == "running").order_by(Job.started_at)).all()


def result(session: Session, job_id: UUID) -> Json:
    """The best result so far, with the newest bound."""
    job = session.scalar(select(Job).where(Job.id == job_id).options(undefer(Job.result)))
    if job is None:
        raise NotFound("job")
    return job.result if job.result["bound"] == job.bound else {**job.result, "bound": job.bound}


def events_after(session: Session, job_id: UUID, number: int) -> Sequence[JobEvent]:
    query = select(JobEvent).where(JobEvent.job_id == job_id, JobEvent.number > number)
    return session.scalars(query.order_by(JobEvent.number).limit(_EVENTS_AT_ONCE)).all()
