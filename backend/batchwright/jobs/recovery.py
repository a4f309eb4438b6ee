"""Putting jobs back in the queue. Any number of processes may do so at once."""

import logging
import threading
from collections.abc import Sequence
from datetime import timedelta

from redis import RedisError
from sqlalchemy import ColumnElement, delete, func, select, update
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from batchwright.jobs.broker import Broker
from batchwright.jobs.events import record
from batchwright.store import workers
from batchwright.store.database import Database
from batchwright.store.tables import Job, Worker

MOST_LOST_ATTEMPTS = 3
SWEEP_SECONDS = 2
# Longer than a message is on its way, from the commit to the queue or from the queue to the claim.
_IN_TRANSIT = timedelta(seconds=3)

logger = logging.getLogger("batchwright")


def sweep_until(stop: threading.Event, database: Database, broker: Broker) -> None:
    while not stop.wait(SWEEP_SECONDS):
        try:
            sweep(database, broker)
        except (SQLAlchemyError, RedisError) as error:
            logger.warning("The sweep will try again: %s", str(error).partition("\n")[0])
        except Exception:
            logger.exception("The sweep failed, and will try again.")


def sweep(database: Database, broker: Broker) -> None:
    """Requeue the jobs whose lease ran out, and send again those whose message was lost."""
    with database.transaction() as session:
        workers.forget_silent(session)
        lost = _running(session, Job.lease_until < func.now())
        for job in lost:
            logger.warning("Job %s lost its worker in attempt %d.", job.id, job.attempt)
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
        job.sent_at = func.now()


def _pass_on(broker: Broker, taken_back: Sequence[Job]) -> None:
    for job in taken_back:
        if job.state == "queued":
            broker.send(job.id)
        broker.announce(job.id)


def _resend_lost_messages(database: Database, broker: Broker) -> None:
    overdue = (Job.state == "queued") & (Job.sent_at < func.now() - _IN_TRANSIT)
    with database.transaction() as session:
        queued = session.scalars(select(Job.id).where(overdue).order_by(Job.created_at)).all()
    # A job behind a long queue still has its message, and another would only lengthen the queue.
    waiting = broker.waiting() if queued else set()
    for job_id in queued:
        if job_id not in waiting:
            with database.transaction() as session:
                due = session.scalar(
                    update(Job).where(Job.id == job_id, overdue).values(sent_at=func.now()).returning(Job.id)
                )
            if due:
                broker.send(job_id)
