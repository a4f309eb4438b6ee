"""Putting jobs back in the queue. Any number of processes may do so at once."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, delete, func, select, update
from sqlalchemy.orm import Session

from batchwright.jobs.broker import Broker
from batchwright.jobs.events import record
from batchwright.jobs.queueing import MOST_LOST_ATTEMPTS
from batchwright.logs import about_job
from batchwright.store import workers
from batchwright.store.database import Database
from batchwright.store.tables import Job, Worker


def sweep(database: Database, broker: Broker) -> None:
    """Requeue the jobs whose lease ran out, and make up for lost messages."""
    with database.transaction() as session:
        workers.forget_silent(session)
        workers.note_sweep(session)
        lost = _running(session, Job.lease_until < func.now())
        for job in lost:
            about_job(job.id).warning("Job %s lost its worker in attempt %d.", job.id, job.attempt)
            job.lost_attempts += 1
            _take_back(session, job)
    _pass_on(broker, lost)
    _resend_lost_messages(database, broker)


def hand_back(database: Database, broker: Broker, worker: str) -> None:
    """Requeue the jobs of a worker that is shutting down. Their attempts do not count as lost."""
    with database.transaction() as session:
        workers.withdraw(session, worker)
        held = _running(session, Job.worker == worker)
        for job in held:
            _take_back(session, job)
    _pass_on(broker, held)


def presume_workers_dead(database: Database) -> None:
    """For a database that no living worker can have reached: the next sweep need not wait for their leases."""
    with database.transaction() as session:
        session.execute(delete(Worker))
        session.execute(update(Job).where(Job.state == "running").values(lease_until=func.now()))


def _running(session: Session, condition: ColumnElement[bool]) -> Sequence[Job]:
    return session.scalars(select(Job).where(Job.state == "running", condition).with_for_update(skip_locked=True)).all()


def _take_back(session: Session, job: Job) -> None:
    if job.stop_requested:
        record(session, job, "stopped")
    elif job.lost_attempts >= MOST_LOST_ATTEMPTS:
        job.error = (
            f"The job lost its worker {job.lost_attempts} times. "
            "The solving process was killed or fell silent; it may have run out of memory."
        )
        record(session, job, "failed")
    else:
        record(session, job, "queued")


def _pass_on(broker: Broker, taken_back: Sequence[Job]) -> None:
    for job in taken_back:
        if job.state == "queued":
            broker.wake_worker()
        broker.announce(job.id)


def _resend_lost_messages(database: Database, broker: Broker) -> None:
    """Keep a message for each queued job. One too many, for a message on its way, wakes a worker for nothing."""
    with database.transaction() as session:
        queued = session.execute(select(func.count()).where(Job.state == "queued")).scalar_one()
    for _ in range(queued and queued - broker.waiting()):
        broker.wake_worker()
