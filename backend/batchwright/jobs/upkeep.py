"""The periodic work of the service. Any number of processes may do it at once."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta

from redis import RedisError
from sqlalchemy import delete, func, select, update
from sqlalchemy.exc import SQLAlchemyError

from batchwright.jobs.broker import Broker
from batchwright.jobs.delivering import deliver_due
from batchwright.jobs.recovery import sweep
from batchwright.logs import first_line, logger
from batchwright.settings import Settings
from batchwright.store.database import Database
from batchwright.store.tables import Delivery, Job, JobEvent

_SWEEP_SECONDS = 2
_OUTBOX_SECONDS = 1
_SENDERS = 4
_PRUNE_SECONDS = 60
_JOBS_PRUNED_AT_ONCE = 1000
_QUIET_SECONDS = 60

# By the name of a chore: until when it reports no more failures.
_quiet_until: dict[str, float] = {}


@contextmanager
def keeping_up(database: Database, broker: Broker, settings: Settings) -> Iterator[None]:
    """Each chore has its own thread, so that a slow receiver of webhooks cannot delay a lost job."""
    kept = timedelta(days=settings.keep_events_days)
    with ExitStack() as threads:
        threads.enter_context(_every(_SWEEP_SECONDS, "The sweep", lambda: sweep(database, broker)))
        threads.enter_context(_every(_PRUNE_SECONDS, "Pruning", lambda: prune(database, kept)))
        for _ in range(_SENDERS):
            threads.enter_context(_every(_OUTBOX_SECONDS, "The outbox", lambda: deliver_due(database)))
        yield


def prune(database: Database, kept: timedelta) -> bool:
    """Forget old deliveries, and all events of old jobs but their last. True if there may be more."""
    old = select(Job.id).where(~Job.events_pruned, Job.ended_at < func.now() - kept).limit(_JOBS_PRUNED_AT_ONCE)
    with database.transaction() as session:
        job_ids = session.scalars(old.with_for_update(skip_locked=True, key_share=True)).all()
        session.execute(update(Job).where(Job.id.in_(job_ids)).values(events_pruned=True))
        session.execute(
            delete(JobEvent).where(JobEvent.job_id == Job.id, Job.id.in_(job_ids), JobEvent.number < Job.last_event)
        )
        session.execute(delete(Delivery).where(Delivery.state != "pending", Delivery.created_at < func.now() - kept))
    return len(job_ids) == _JOBS_PRUNED_AT_ONCE


@contextmanager
def _every(seconds: float, name: str, chore: Callable[[], bool | None]) -> Iterator[None]:
    """A chore that returns true runs again at once."""
    stop = threading.Event()

    def repeat() -> None:
        while not stop.wait(seconds):
            try:
                while chore() and not stop.is_set():
                    pass
            except (SQLAlchemyError, RedisError) as error:
                # Said at every try, this would bury the line that tells of the cause.
                if time.monotonic() >= _quiet_until.get(name, 0):
                    _quiet_until[name] = time.monotonic() + _QUIET_SECONDS
                    logger.warning("%s will try again: %s", name, first_line(error))
            except Exception:
                logger.exception("%s failed, and will try again.", name)

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join(1)
