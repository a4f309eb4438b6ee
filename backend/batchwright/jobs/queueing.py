"""Which job runs next, and on how many threads."""

from dataclasses import dataclass

from sqlalchemy import Select, exists, func, select
from sqlalchemy.orm import Session, aliased, undefer

from batchwright.store.tables import Job

MOST_LOST_ATTEMPTS = 3
# More threads than this help few searches, so a job gets them only if it asks.
_DEFAULT_THREADS = 8


@dataclass(frozen=True)
class Host:
    """A worker, as the queue sees it."""

    name: str
    cores: int = 1
    max_threads: int = _DEFAULT_THREADS


def in_turn() -> Select[Job]:
    """The queue: by priority, then the caller with the fewest running jobs, then the one served longest ago."""
    theirs, callers = aliased(Job), select(Job.submitted_by).where(Job.state == "queued").distinct().subquery()
    own = theirs.submitted_by == callers.c.submitted_by
    shares = (
        select(
            callers.c.submitted_by,
            select(func.count()).where(own, theirs.state == "running").scalar_subquery().label("running"),
            select(func.max(theirs.started_at)).where(own).scalar_subquery().label("served_at"),
        )
        .cte()
        .prefix_with("MATERIALIZED")
    )
    queued = select(Job).join(shares, shares.c.submitted_by == Job.submitted_by).where(Job.state == "queued")
    # A job that was cut off has had its turn already, and goes before those that have not begun.
    return queued.order_by(
        Job.priority.desc(), Job.attempt == 0, shares.c.running, shares.c.served_at.nulls_first(), Job.created_at
    )


def take_next(session: Session, host: Host) -> Job | None:
    """Lock the job whose turn it is, and grant it its threads."""
    # A worker's processes choose one at a time, so that each sees what the others have taken.
    session.execute(select(func.pg_advisory_xact_lock(func.hashtextextended(host.name, 1))))
    beside = session.scalars(select(Job).where(Job.state == "running", Job.worker == host.name)).all()
    # A scenario starts from the schedule with which its baseline ends.
    baseline = aliased(Job)
    queue = in_turn().where(~exists().where(baseline.id == Job.baseline_id, baseline.state.in_(("queued", "running"))))
    if any(job.lost_attempts == MOST_LOST_ATTEMPTS - 1 for job in beside):
        # Last attempts are kept apart, or a job that kills its worker would take its neighbour down with it.
        queue = queue.where(Job.lost_attempts < MOST_LOST_ATTEMPTS - 1)
    chosen = queue.limit(1).with_for_update(of=Job, skip_locked=True)
    job = session.scalar(chosen.options(undefer(Job.problem), undefer(Job.result)))
    if job:
        free = host.cores - sum(other.threads_granted or 1 for other in beside)
        share = max(1, free, host.cores // (len(beside) + 1))
        job.threads_granted = job.threads or min(share, _DEFAULT_THREADS, host.max_threads)
    return job
