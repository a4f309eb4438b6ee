"""The Celery worker. Its one task is in `slot`."""

import threading
import warnings
from datetime import timedelta
from typing import Any

import billiard
from celery import signals
from celery.exceptions import CPendingDeprecationWarning

from batchwright.compiled.cache import compile_kernels
from batchwright.jobs.broker import Broker, celery_app
from batchwright.jobs.queueing import Host
from batchwright.machine import usable_cores
from batchwright.settings import Settings
from batchwright.solvers.catalogue import KERNEL_PACKAGES
from batchwright.store import workers
from batchwright.store.database import Database
from batchwright_worker import slot
from batchwright_worker.presence import Presence
from batchwright_worker.pulses import Pulses
from batchwright_worker.warming import warm

# An idle worker asks for a message every second, so a connection that is silent for longer has been dropped.
_TRANSPORT = {"socket_connect_timeout": 5, "socket_timeout": 5, "socket_keepalive": True, "health_check_interval": 3}
# A spawned process loads the solvers before it reports for work.
_START_SECONDS = 300


def run_worker(settings: Settings) -> int:
    """Take jobs until told to end, and return the exit code."""
    assert settings.database_url and settings.broker_url
    slot.set_up_log(settings)
    name = workers.name_of_this_process()
    is_forking = not settings.spawn and billiard.get_start_method() == "fork"
    if is_forking:
        warm()
    else:
        compile_kernels(KERNEL_PACKAGES)
    pulses = Pulses(settings.lease_seconds)
    app = celery_app(settings.broker_url)
    app.conf.update(
        imports=[slot.__name__],
        batchwright_settings=settings,
        batchwright_host=Host(name, usable_cores(), settings.max_threads),
        batchwright_pulses=pulses.line,
        # With both, a worker holds no job that it is not solving.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_lost_wait=1,
        worker_pool_start_method="fork" if is_forking else "spawn",
        worker_proc_alive_timeout=4 * settings.lease_seconds if is_forking else _START_SECONDS,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options=_TRANSPORT,
    )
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
    lease = timedelta(seconds=settings.lease_seconds)
    presence = Presence(Database(settings.database_url), Broker(settings.broker_url), name, lease, pulses)

    def when_ready(**_: Any) -> None:
        presence.note_listening()
        worker.timer.call_repeatedly(1, presence.note_listening)
        for chore in (pulses.listen, presence.attend):
            threading.Thread(target=chore, daemon=True).start()

    signals.worker_ready.connect(when_ready, weak=False)
    signals.worker_shutting_down.connect(lambda **_: presence.closing.set(), weak=False)
    # Celery announces a change of default even to those who have made their choice above.
    warnings.filterwarnings("ignore", category=CPendingDeprecationWarning)
    worker.start()
    presence.hand_back()
    return int(worker.exitcode or 0)
