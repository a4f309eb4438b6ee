"""A worker's hold on a job. Only the newest attempt of a running job may write to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import ColumnElement, func, select, update
from sqlalchemy.orm import Session

from batchwright.jobs.broker import Broker
from batchwright.jobs.events import record
from batchwright.jobs.queueing import Host, take_next
from batchwright.logs import about_job
from batchwright.model.result import Result
from batchwright.store.database import Database
from batchwright.store.tables import Job


class Superseded(Exception):
    """The job has ended, or was taken from this attempt."""


@dataclass(frozen=True)
class Attempt:
    database: Database
    broker: Broker
    # The job as it was when claimed, with its problem and its result.
    job: Job
    lease: timedelta

    @classmethod
    def claim(cls, database: Database, broker: Broker, host: Host, lease: timedelta) -> "Attempt | None":
        """The job whose turn it is. None if no job is waiting, as on a second delivery."""
        with _brief_transaction(database) as session:
            job = take_next(session, host)
            if job is None:
                return None
            record(session, job, "running")
            job.attempt += 1
            job.worker = host.name
            job.lease_until = func.clock_timestamp() + lease
        broker.announce(job.id)
        about_job(job.id).info("Job %s began attempt %d on %s.", job.id, job.attempt, host.name)
        return cls(database, broker, job, lease)

    def renew(self) -> None:
        with _brief_transaction(self.database) as session:
            session.execute(update(Job).where(self._held).values(lease_until=func.clock_timestamp() + self.lease))

    def should_stop(self) -> bool:
        with self.database.transaction() as session:
            return session.scalar(select(Job.stop_requested).where(self._held)) is not False

    def report(self, result: Result, *, schedule_changed: bool) -> None:
        document = result.document() if schedule_changed else None
        with self._writing() as (session, job):
            if document:
                job.result = document
                job.status, job.objective = result.status, result.objective
            job.bound = result.bound
            record(session, job, "running", schedule_changed=schedule_changed)

    def finish(self, result: Result, *, schedule_changed: bool) -> None:
        document = result.document()
        with self._writing() as (session, job):
            job.result = document
            job.status, job.objective, job.bound = result.status, result.objective, result.bound
            record(session, job, "stopped" if job.stop_requested else "finished", schedule_changed=schedule_changed)

    def fail(self, error: str) -> None:
        with self._writing() as (session, job):
            job.error = error
            record(session, job, "failed")

    @property
    def _held(self) -> ColumnElement[bool]:
        return (Job.id == self.job.id) & (Job.attempt == self.job.attempt) & (Job.state == "running")

    @contextmanager
    def _writing(self) -> Iterator[tuple[Session, Job]]:
        with _brief_transaction(self.database) as session:
            job = session.scalar(select(Job).where(self._held).with_for_update())
            if job is None:
                raise Superseded
            yield session, job
        self.broker.announce(job.id)
        if job.state != "running":
            about_job(job.id).info("Job %s has %s: %s", job.id, job.state, job.error or job.status)


@contextmanager
def _brief_transaction(database: Database) -> Iterator[Session]:
    """PostgreSQL ends it if the worker freezes, so that the job's row does not stay locked against the sweep."""
    with database.transaction() as session:
        session.execute(select(func.set_config("idle_in_transaction_session_timeout", "10s", True)))
        yield session
