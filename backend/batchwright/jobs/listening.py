"""Following a job's events as they are stored."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import suppress
from uuid import UUID

from redis import RedisError
from redis.asyncio import Redis
from sqlalchemy.exc import SQLAlchemyError

from batchwright.jobs.broker import CHANGES, Broker
from batchwright.store import jobs
from batchwright.store.database import Database
from batchwright.store.tables import JobEvent

# How long a listener waits before it looks without being woken.
_LOOK_SECONDS = 1


class Listeners:
    """All the event streams of a process, which share one subscription."""

    def __init__(self, database: Database, broker: Broker) -> None:
        self._database, self._broker = database, broker
        self._wakers: dict[asyncio.Event, bytes] = {}

    async def relay(self) -> None:
        """Wake listeners until cancelled."""
        while True:
            with suppress(RedisError, OSError):
                async with Redis.from_url(self._broker.url) as redis, redis.pubsub() as subscription:
                    await subscription.subscribe(CHANGES)
                    async for message in subscription.listen():
                        for waker, job_id in self._wakers.items():
                            if job_id == message["data"]:
                                waker.set()
            await asyncio.sleep(_LOOK_SECONDS)

    async def follow(self, job_id: UUID, after: int) -> AsyncIterator[JobEvent]:
        """The job's events after a number, to its last."""
        waker = asyncio.Event()
        self._wakers[waker] = str(job_id).encode()
        try:
            while True:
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
