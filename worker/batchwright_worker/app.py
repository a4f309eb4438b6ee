"""The Celery worker, and its one task."""

import logging
import os
import threading
import time
import warnings
from contextlib import suppress
from datetime import timedelta
from functools import cache
from uuid import UUID

from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from sqlalchemy.exc import SQLAlchemyError

from batchwright.jobs.attempts import Attempt
from batchwright.jobs.broker import SOLVE_TASK, Broker, celery_app
from batchwright.jobs.recovery import hand_back
from batchwright.settings import Settings
from batchwright.store import workers
from batchwright.store.database import Database
from batchwright_worker.solving import carry_out

logger = logging.getLogger("batchwright")


def run_worker(settings: Settings, name: str) -> int:
    """Take jobs until told to end, and return the exit code."""
    database_url, broker_url = settings.database_url, settings.broker_url
    assert database_url and broker_url
    lease = timedelta(seconds=settings.lease_seconds)

    @cache
    def servers_of(_process: int) -> tuple[Database, Broker]:
        """A connection does not survive a fork, so each process has its own."""
        return Database(database_url), Broker(broker_url)

    def solve_job(job_id: str) -> None:
        if attempt := Attempt.claim(*servers_of(os.getpid()), UUID(job_id), name, lease):
            carry_out(attempt)

    app = celery_app(broker_url)
    app.conf.update(
        # With both, a worker holds no job that it is not solving.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_hijack_root_logger=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    app.task(name=SOLVE_TASK)(solve_job)

    closing = threading.Event()
    presence = threading.Thread(target=_attend, args=(*servers_of(os.getpid()), name, lease, closing), daemon=True)
    signals.worker_ready.connect(lambda **_: presence.start(), weak=False)
    signals.worker_shutting_down.connect(lambda **_: closing.set(), weak=False)
    # The warning is about running as root, which `serve` allows. Messages are JSON, never pickles.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    # Celery announces a change of default even to those who have made their choice above.
    warnings.filterwarnings("ignore", category=CPendingDeprecationWarning)
    worker = app.Worker(
        hostname=name,
        concurrency=settings.concurrency,
        pool_cls="prefork",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    with suppress(SQLAlchemyError):
        hand_back(*servers_of(os.getpid()), name)
    return int(worker.exitcode or 0)


def _attend(database: Database, broker: Broker, name: str, lease: timedelta, closing: threading.Event) -> None:
    """Say that the worker is alive. Once it is closing, give its jobs back, which also stops their solvers."""
    while True:
        try:
            if closing.is_set():
                hand_back(database, broker, name)
            else:
                with database.transaction() as session:
                    workers.announce(session, name, lease, slots=2, cores=2, load=0, memory=0)
        except SQLAlchemyError as error:
            logger.debug("The worker cannot reach the database: %s", error)
        if closing.wait(lease.total_seconds() / 5):
            time.sleep(0.1)
