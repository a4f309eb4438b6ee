"""A worker's hold on a job. Only the newest attempt of a running job may write to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from sqlalchemy import ColumnElement, func, select, update
from sqlalchemy.orm import Session, undefer

from batchwright.jobs.broker import Broker
from batchwright.jobs.events import record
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
    def claim(cls, database: Database, broker: Broker, job_id: UUID, worker: str, lease: timedelta) -> "Attempt | None":
        """None if the job is not waiting, as on a second delivery."""
        waiting = select(Job).where(Job.id == job_id, Job.state == "queued").with_for_update()
        with _brief_transaction(database) as session:
            job = session.scalar(waiting.options(undefer(Job.problem), undefer(Job.result)))
            if job is None:
                return None
            record(session, job, "running")
            job.attempt += 1
            job.worker = worker
            job.lease_until = func.clock_timestamp() + lease
        broker.announce(job_id)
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
        self.broker.announce(self.job.id)


@contextmanager
def _brief_transaction(database: Database) -> Iterator[Session]:
    """PostgreSQL ends it if the worker freezes, so that the job's row does not stay locked against the sweep."""
    with database.transaction() as session:
        session.execute(select(func.set_config("idle_in_transaction_session_timeout", "10s", True)))
        yield session
