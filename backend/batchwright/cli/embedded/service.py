"""The whole product on one machine. The API and the sweep run in this process, and the rest as its children."""

import errno
import gc
import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

import uvicorn
from sqlalchemy.exc import SQLAlchemyError

from batchwright.api.app import connected_app
from batchwright.cli.embedded import CannotStart, postgres, valkey
from batchwright.cli.embedded.databases import migrated
from batchwright.cli.embedded.folder import DataFolder
from batchwright.cli.embedded.processes import Program, Supervisor
from batchwright.jobs.broker import Broker
from batchwright.jobs.recovery import presume_workers_dead, sweep_until
from batchwright.settings import Settings
from batchwright.store import accounts, workers
from batchwright.store.database import Database

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def serve(settings: Settings) -> None:
    logging.basicConfig(format="%(message)s")
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt_once)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        listener = stack.enter_context(_listener(settings.host, settings.port))
        folder = DataFolder(settings.data_dir)
        with folder.turn():
            supervisor = stack.enter_context(folder.taken())
            if supervisor is None:
                raise CannotStart(f"Batchwright is already running on {folder.path}. Stop it, or use --data-dir.")
            database, broker = _start_servers(settings, folder, supervisor, stack)
        app = connected_app(database, broker)
        # What is loaded by now stays, and no request should wait for the collector to walk it.
        gc.freeze()
        _greet(database, listener)
        stack.enter_context(_in_background(supervisor.restart_until))
        stack.enter_context(_in_background(lambda stop: sweep_until(stop, database, broker)))
        stack.enter_context(_in_background(lambda stop: _say_when_ready(stop, database)))
        config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=3)
        uvicorn.Server(config).run([listener])
    print("Batchwright has stopped.")


def _interrupt_once(*_: object) -> None:
    """A second Ctrl-C must not cut the shutdown short."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _listener(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CannotStart(
                f"Port {port} is already in use. Stop what uses it, or choose another with --port."
            ) from None
        raise CannotStart(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None
    # Connections inherit this. Without it, a response's body waits for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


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
    if not broker.answers():
        raise CannotStart("The broker at BATCHWRIGHT_BROKER_URL does not answer.")
    environment = {**os.environ, "BATCHWRIGHT_DATABASE_URL": database_url, "BATCHWRIGHT_BROKER_URL": broker.url}
    command = [sys.executable, "-P", "-m", "batchwright_worker"]
    supervisor.start(Program("The worker", command, popen_options={"env": environment}))
    return database, broker


def _greet(database: Database, listener: socket.socket) -> None:
    host, port = listener.getsockname()[:2]
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    with database.transaction() as session:
        token = accounts.new_setup_token(session)
    print(f"Batchwright is running at {address} (Ctrl-C stops it).", flush=True)
    if token:
        print(f"Open this one-time link to create the administrator:\n  {address}/setup#{token}", flush=True)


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
