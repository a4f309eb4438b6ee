"""The whole product on one machine. The API and the sweep run in this process, and the rest as its children."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from sqlalchemy.exc import SQLAlchemyError

from batchwright.api.app import connected_app
from batchwright.api.condition import Site
from batchwright.cli.embedded import CannotStart, postgres, valkey
from batchwright.cli.embedded.databases import migrated
from batchwright.cli.embedded.folder import DataFolder
from batchwright.cli.embedded.processes import Program, Supervisor
from batchwright.cli.embedded.web import answer_requests, greeting, listening
from batchwright.jobs.broker import Broker
from batchwright.jobs.recovery import presume_workers_dead
from batchwright.jobs.upkeep import keeping_up
from batchwright.logs import start_logging
from batchwright.settings import Settings
from batchwright.store import workers
from batchwright.store.database import Database

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def serve(settings: Settings) -> None:
    start_logging(settings.log_format or "text")
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt_once)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        listener = stack.enter_context(listening(settings.host, settings.port))
        folder = DataFolder(settings.data_dir)
        with folder.turn():
            supervisor = stack.enter_context(folder.taken())
            if supervisor is None:
                raise CannotStart(f"Batchwright is already running on {folder.path}. Stop it, or use --data-dir.")
            database, broker = _start_servers(settings, folder, supervisor, stack)
        site = Site("serve", None if settings.database_url else folder.path, has_own_broker=not settings.broker_url)
        app = connected_app(database, broker, settings.limits, site)
        print(*greeting(database, listener, settings.public_url), sep="\n", flush=True)
        stack.enter_context(_in_background(supervisor.restart_until))
        stack.enter_context(keeping_up(database, broker, settings))
        stack.enter_context(_in_background(lambda stop: _say_when_ready(stop, database)))
        answer_requests(app, listener)
    print("Batchwright has stopped.")


def _interrupt_once(*_: object) -> None:
    """A second Ctrl-C must not cut the shutdown short."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _start_servers(
    settings: Settings, folder: DataFolder, supervisor: Supervisor, stack: ExitStack
) -> tuple[Database, Broker]:
    if settings.database_url is None:
        supervisor.start(postgres.program(folder))
    database_url = settings.database_url or postgres.url(folder)
    database = stack.enter_context(migrated(database_url))
    if settings.database_url is None:
        presume_workers_dead(database)
    if settings.broker_url is None:
        supervisor.start(valkey.program(folder))
    broker = stack.enter_context(closing(Broker(settings.broker_url or valkey.url(folder))))
    if reason := broker.why_silent():
        raise CannotStart(f"The broker at BATCHWRIGHT_BROKER_URL does not answer: {reason}")
    environment = {**os.environ, "BATCHWRIGHT_DATABASE_URL": database_url, "BATCHWRIGHT_BROKER_URL": broker.url}
    command = [sys.executable, "-P", "-m", "batchwright_worker"]
    supervisor.start(Program("The worker", command, popen_options={"env": environment}))
    return database, broker


def _say_when_ready(stop: threading.Event, database: Database) -> None:
    while not stop.wait(0.2):
        with suppress(SQLAlchemyError), database.transaction() as session:
            if workers.any_alive(session):
                print("The worker is ready.", flush=True)
                return


@contextmanager
def _in_background(work: Callable[[threading.Event], None]) -> Iterator[None]:
    stop = threading.Event()
    thread = threading.Thread(target=work, args=(stop,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
