"""The Celery worker, and its one task."""

import gc
import logging
import os
import threading
import time
import warnings
from contextlib import suppress
from datetime import timedelta
from functools import cache

import psutil
from celery import signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from batchwright.jobs.attempts import Attempt
from batchwright.jobs.broker import SOLVE_TASK, Broker, celery_app
from batchwright.jobs.queueing import Host
from batchwright.jobs.recovery import hand_back
from batchwright.logs import first_line, logger
from batchwright.machine import usable_cores
from batchwright.settings import Settings
from batchwright.store import workers
from batchwright.store.database import Database
from batchwright_worker.solving import carry_out
from batchwright_worker.warming import warm


def run_worker(settings: Settings) -> int:
    """Take jobs until told to end, and return the exit code."""
    database_url, broker_url = settings.database_url, settings.broker_url
    assert database_url and broker_url
    lease = timedelta(seconds=settings.lease_seconds)
    name = workers.name_of_this_process()
    host = Host(name, usable_cores(), settings.max_threads)
    warm()

    @cache
    def servers_of(_process: int) -> tuple[Database, Broker]:
        """A connection does not survive a fork, so each process has its own."""
        return Database(database_url), Broker(broker_url)

    def solve_job() -> None:
        try:
            if attempt := Attempt.claim(*servers_of(os.getpid()), host, lease):
                carry_out(attempt, settings.max_memory_mb)
        except DBAPIError as error:
            logger.warning("The worker leaves a job to the sweep: %s", first_line(error))
        # A job's cycles hold its arrays, which would otherwise stay for the next few hundred jobs.
        gc.collect()

    app = celery_app(broker_url)
    app.conf.update(
        # With both, a worker holds no job that it is not solving.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_lost_wait=1,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    app.task(name=SOLVE_TASK)(solve_job)

    closing = threading.Event()
    presence = threading.Thread(target=_attend, args=(*servers_of(os.getpid()), name, settings, closing), daemon=True)
    # With a receiver here, Celery leaves the log as it is.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    # Its pool's logger does not pass its records on.
    logging.getLogger("multiprocessing").handlers = logging.root.handlers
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


def _attend(database: Database, broker: Broker, name: str, settings: Settings, closing: threading.Event) -> None:
    """Say that the worker is alive. Once it is closing, give its jobs back, which also stops their solvers."""
    lease = timedelta(seconds=settings.lease_seconds)
    while True:
        try:
            if closing.is_set():
                hand_back(database, broker, name)
            else:
                state = {
                    "slots": settings.concurrency,
                    "cores": usable_cores(),
                    "load": os.getloadavg()[0],
                    "memory": _memory(),
                }
                with database.transaction() as session:
                    workers.announce(session, name, lease, **state)
        except SQLAlchemyError as error:
            logger.debug("The worker cannot reach the database: %s", error)
        if closing.wait(lease.total_seconds() / 5):
            time.sleep(0.1)


def _memory() -> int:
    """The worker's resident bytes, with those that each solving process has beyond what it got from the worker."""
    own = psutil.Process()
    total: int = own.memory_info().rss
    for child in own.children():
        with suppress(psutil.Error):
            total += child.memory_full_info().uss
    return total
