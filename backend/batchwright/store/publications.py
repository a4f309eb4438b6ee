"""Published schedules. A plant's current one is its latest."""

from uuid import UUID

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from batchwright.model.faults import BadInput, Fault
from batchwright.store import basis, following, jobs, plants, webhooks
from batchwright.store.database import now
from batchwright.store.errors import Conflict, NotFound, Unconfirmed
from batchwright.store.paging import Paged, Window, matching, page
from batchwright.store.tables import Job, Publication

_COPIED = ("plan_id", "name", "kind", "status", "objective", "problem", "origins", "log_number", "basis")
_ANNOUNCED = ("id", "plant_id", "number", "plan_id", "job_id", "published_by", "objective")


def get(session: Session, publication_id: UUID) -> Publication:
    publication = session.get(Publication, publication_id)
    if publication is None:
        raise NotFound("publication")
    return publication


def current(session: Session, plant_id: UUID) -> Publication:
    publication = session.scalar(_latest(plant_id))
    if publication is None:
        raise NotFound("publication")
    return publication


def listed(session: Session, window: Window, plant_id: UUID | None, job_id: UUID | None) -> Paged[Publication]:
    query = select(Publication).order_by(Publication.created_at.desc(), Publication.id)
    return page(session, matching(query, Publication, plant_id=plant_id, job_id=job_id), window)


def publish(
    session: Session, plant_id: UUID, job_id: UUID, comment: str, caller: str, confirmed: bool = False
) -> Publication:
    """Publishing the current schedule again changes nothing, so the request is safe to repeat.

    A job that predates changed orders or reports is published only if that is `confirmed`.
    """
    plant = plants.get(session, plant_id, "write")
    job = session.get(Job, job_id)
    if job is None or job.plant_id != plant_id:
        raise BadInput([Fault(("job_id",), "this plant has no such job")])
    if job.state not in jobs.ENDED:
        raise Conflict("The job has not ended. Wait for it, or stop it.")
    if job.objective is None:
        raise Conflict("The job has no schedule.")
    latest = session.scalar(_latest(plant_id))
    if latest and latest.job_id == job_id:
        return latest
    if not confirmed and (news := basis.news_since(session, job)):
        advice = 'Reschedule, or send "confirm": true to publish it all the same.'
        raise Unconfirmed(f"The plant has changed since this schedule was made. {advice}", news)
    publication = Publication(
        created_at=now(session),
        plant_id=plant_id,
        plant_name=plant.document["name"],
        number=latest.number + 1 if latest else 1,
        job_id=job_id,
        published_by=caller,
        comment=comment,
        result=jobs.result(session, job_id),
        **{key: getattr(job, key) for key in _COPIED},
    )
    session.add(publication)
    session.flush()
    following.follow(session, publication)
    announced = {key: getattr(publication, key) for key in _ANNOUNCED}
    webhooks.enqueue(session, "schedule.published", publication.created_at, announced)
    return publication


def _latest(plant_id: UUID) -> Select[Publication]:
    return select(Publication).where(Publication.plant_id == plant_id).order_by(Publication.number.desc()).limit(1)
