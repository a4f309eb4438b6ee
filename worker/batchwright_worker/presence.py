"""A worker's heartbeat in the database. It is given only while the worker could take a job."""

import os
import threading
import time
from contextlib import suppress
from datetime import timedelta

import psutil
from sqlalchemy.exc import SQLAlchemyError

from batchwright.jobs.broker import Broker
from batchwright.jobs.recovery import hand_back
from batchwright.logs import logger
from batchwright.machine import usable_cores
from batchwright.store import workers
from batchwright.store.database import Database
from batchwright_worker.pulses import Pulses

_LOOK_SECONDS = 0.1
_BEATS_PER_LEASE = 5
# Celery's loop turns only while it has a connection to the broker.
_STALLED_SECONDS = 10


class Presence:
    """Says that the worker is alive. Once it is closing, gives its jobs back, which also stops their solvers."""

    def __init__(self, database: Database, broker: Broker, name: str, lease: timedelta, pulses: Pulses) -> None:
        self.closing = threading.Event()
        self._database = database
        self._broker = broker
        self._name = name
        self._lease = lease
        self._pulses = pulses
        self._listened_at = time.monotonic()

    def note_listening(self) -> None:
        """For Celery's loop to call every second."""
        self._listened_at = time.monotonic()

    def attend(self) -> None:
        """For the life of the process."""
        told_slots = 0
        next_beat = time.monotonic()
        while True:
            time.sleep(_LOOK_SECONDS)
            is_listening = time.monotonic() - self._listened_at < _STALLED_SECONDS
            slots = self._pulses.answering if is_listening else 0
            if self.closing.is_set():
                self.hand_back()
            elif slots != told_slots or time.monotonic() >= next_beat:
                told_slots = slots
                next_beat = time.monotonic() + self._lease.total_seconds() / _BEATS_PER_LEASE
                self._tell(slots)

    def hand_back(self) -> None:
        """If the database is away, the sweep does this once the leases have run out."""
        with suppress(SQLAlchemyError):
            hand_back(self._database, self._broker, self._name)

    def _tell(self, slots: int) -> None:
        state = {"slots": slots, "cores": usable_cores(), "load": os.getloadavg()[0], "memory": _memory()}
        try:
            with self._database.transaction() as session:
                if slots:
                    workers.announce(session, self._name, self._lease, **state)
                else:
                    workers.withdraw(session, self._name)
        except SQLAlchemyError as error:
            logger.debug("The worker cannot reach the database: %s", error)


def _memory() -> int:
    """The worker's resident bytes, with those that each solving process has beyond what it got from the worker."""
    own = psutil.Process()
    total: int = own.memory_info().rss
    for child in own.children():
        with suppress(psutil.Error):
            try:
                total += child.memory_full_info().uss
            except psutil.AccessDenied:
                # macOS tells this only to root. Its solving processes are spawned, and so share little.
                total += child.memory_info().rss
    return total
