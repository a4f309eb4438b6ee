"""What runs in a solving process. It may be spawned, so it takes all it needs from the app's configuration."""

import gc
import logging
import warnings
from datetime import timedelta
from functools import cache
from typing import Any

from celery import Task, current_app, shared_task, signals
from celery.exceptions import SecurityWarning
from sqlalchemy.exc import DBAPIError

from batchwright.jobs.attempts import Attempt
from batchwright.jobs.baselines import is_awaited
from batchwright.jobs.broker import SOLVE_TASK, Broker
from batchwright.logs import first_line, logger, start_logging
from batchwright.settings import Settings
from batchwright.store.database import Database
from batchwright_worker.pulses import send_pulses
from batchwright_worker.solving import carry_out
from batchwright_worker.warming import warm


def set_up_log(settings: Settings) -> None:
    """Send Celery's records to the service's log, without those that nobody can act on."""
    start_logging(settings.log_format or "text")
    # Its pool's logger does not pass its records on.
    logging.getLogger("multiprocessing").handlers = logging.root.handlers
    # The warning is about running as root, which `serve` allows. Messages are JSON, never pickles.
    warnings.filterwarnings("ignore", category=SecurityWarning)


def _leave_the_log_alone(**_: Any) -> None:
    """With a receiver of its signal, Celery does not set up a log of its own."""


def _begin(**_: Any) -> None:
    set_up_log(current_app.conf.batchwright_settings)
    warm()
    send_pulses(current_app.conf.batchwright_pulses)


def _solve_job(task: Task) -> None:
    settings: Settings = task.app.conf.batchwright_settings
    database, broker = _servers(settings.database_url, settings.broker_url)
    lease = timedelta(seconds=settings.lease_seconds)
    try:
        if attempt := Attempt.claim(database, broker, task.app.conf.batchwright_host, lease):
            carry_out(attempt, settings.max_memory_mb)
            with database.transaction() as session:
                if is_awaited(session, attempt.job.id):
                    broker.wake_worker()
    except DBAPIError as error:
        logger.warning("The worker leaves a job to the sweep: %s", first_line(error))
    # A job's cycles hold its arrays, which would otherwise stay for the next few hundred jobs.
    gc.collect()


@cache
def _servers(database_url: str, broker_url: str) -> tuple[Database, Broker]:
    """A connection does not survive a fork, so only solving processes call this."""
    return Database(database_url), Broker(broker_url)


signals.setup_logging.connect(_leave_the_log_alone)
signals.worker_process_init.connect(_begin)
solve_job = shared_task(name=SOLVE_TASK, bind=True)(_solve_job)
