"""The Redis-protocol server. Whatever it fails to carry, the sweep or a listener's next look makes good."""

import threading
from typing import Any
from uuid import UUID

from celery import Celery
from kombu.exceptions import OperationalError
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from batchwright.broker_urls import for_kombu
from batchwright.logs import first_line, logger

QUEUE = "batchwright.jobs"
SOLVE_TASK = "batchwright.solve"
CHANGES = "batchwright.changes"
TIMEOUTS: dict[str, Any] = {"socket_connect_timeout": 2, "socket_timeout": 2}


def celery_app(url: str) -> Celery:
    """What senders and workers agree on."""
    address, tls = for_kombu(url)
    app = Celery("batchwright", set_as_current=False)
    # Unlike `broker_url`, these two do not yield to another program's CELERY_BROKER_URL.
    app.conf.update(broker_read_url=address, broker_write_url=address, broker_use_ssl=tls)
    app.conf.update(task_default_queue=QUEUE, task_ignore_result=True)
    return app


class Broker:
    def __init__(self, url: str) -> None:
        self.url = url
        self._asking = threading.Lock()
        self._has_answered = True
        self._redis = Redis.from_url(url, retry=Retry(NoBackoff(), 1), **TIMEOUTS)
        self._celery = celery_app(url)
        self._celery.conf.broker_transport_options = {"max_retries": 0, **TIMEOUTS}

    def wake_worker(self) -> None:
        """The message names no job: the worker takes the one whose turn it is when it gets there."""
        try:
            self._celery.send_task(SOLVE_TASK, retry=False, ignore_result=True)
        except (OperationalError, RedisError, OSError) as error:
            logger.warning("A job waits for the broker: %s", error)

    def announce(self, job_id: UUID) -> None:
        """Wake those who listen to the job's events."""
        try:
            self._redis.publish(CHANGES, str(job_id))
        except RedisError as error:
            logger.debug("The listeners of job %s were not woken: %s", job_id, error)

    def waiting(self) -> int:
        """How many messages no worker has taken yet."""
        return self._redis.llen(QUEUE)

    def answers(self) -> bool:
        """A silent broker holds up one thread at a time. The others get the last answer."""
        if self._asking.acquire(blocking=False):
            try:
                self._has_answered = self.why_silent() is None
            finally:
                self._asking.release()
        return self._has_answered

    def why_silent(self) -> str | None:
        """What keeps the broker from answering, such as a certificate that is not trusted. None if it answers."""
        try:
            self._redis.ping()
        except RedisError as error:
            return first_line(error)
        return None

    def close(self) -> None:
        self._redis.close()
        self._celery.close()
