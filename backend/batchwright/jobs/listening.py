"""Following a job's events as they are stored."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import suppress
from typing import Any
from uuid import UUID

from redis import RedisError
from redis.asyncio import Redis
from redis.asyncio.client import PubSub
from sqlalchemy.exc import SQLAlchemyError

from batchwright.jobs.broker import CHANGES, TIMEOUTS, Broker
from batchwright.store import jobs
from batchwright.store.database import Database
from batchwright.store.tables import JobEvent

# How long a listener waits before it looks without being woken.
_LOOK_SECONDS = 1
_ADMISSION_SECONDS = 2
_PING_SECONDS = 5


class Listeners:
    """All the event streams of a process, which share one subscription."""

    def __init__(self, database: Database, broker: Broker) -> None:
        self._database, self._broker = database, broker
        self._wakers: dict[asyncio.Event, bytes] = {}

    async def relay(self) -> None:
        """Wake listeners until cancelled."""
        while True:
            with suppress(RedisError, OSError):
                async with Redis.from_url(self._broker.url, **TIMEOUTS) as redis, redis.pubsub() as subscription:
                    await subscription.subscribe(CHANGES)
                    while message := await _next_message(subscription):
                        for waker, job_id in self._wakers.items():
                            if job_id == message["data"]:
                                waker.set()
            await asyncio.sleep(_LOOK_SECONDS)

    async def follow(self, job_id: UUID, after: int, is_admitted: Callable[[], bool]) -> AsyncIterator[JobEvent]:
        """The job's events after a number, to its last, or until the listener's key or sign-in no longer holds."""
        admitted_at = time.monotonic()
        waker = asyncio.Event()
        self._wakers[waker] = str(job_id).encode()
        try:
            while True:
                if time.monotonic() - admitted_at > _ADMISSION_SECONDS:
                    with suppress(SQLAlchemyError):
                        if not await asyncio.to_thread(is_admitted):
                            return
                    admitted_at = time.monotonic()
                waker.clear()
                ended, events = await asyncio.to_thread(self._look, job_id, after)
                for event in events:
                    yield event
                    after = event.number
                if ended and not events:
                    return
                if not events:
                    with suppress(TimeoutError):
                        await asyncio.wait_for(waker.wait(), _LOOK_SECONDS)
        finally:
            del self._wakers[waker]

    def _look(self, job_id: UUID, after: int) -> tuple[bool, Sequence[JobEvent]]:
        try:
            with self._database.transaction() as session:
                # The state is read first: if the job had ended by then, all its events are there.
                return jobs.get(session, job_id).state in jobs.ENDED, jobs.events_after(session, job_id, after)
        except SQLAlchemyError:
            return False, ()


async def _next_message(subscription: PubSub) -> dict[str, Any] | None:
    """None if the broker does not answer a ping, as when the network has dropped the connection in silence."""
    message: dict[str, Any] | None = await subscription.get_message(timeout=_PING_SECONDS)
    if message is None:
        await subscription.ping()
        message = await subscription.get_message(timeout=_PING_SECONDS)
    return message
