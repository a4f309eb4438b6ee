"""The `run` commands: one part of the service each, on an outside database and broker."""

import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Literal

import typer

from batchwright.cli.embedded import CannotStart, refuse_windows
from batchwright.cli.service_options import explaining_failure, settings_with

if TYPE_CHECKING:
    from batchwright.jobs.broker import Broker
    from batchwright.settings import Settings
    from batchwright.store.database import Database

app = typer.Typer(
    help="Run one part of the service. Each needs BATCHWRIGHT_DATABASE_URL and BATCHWRIGHT_BROKER_URL.",
    no_args_is_help=True,
)


@app.command("api")
def api_command() -> None:
    """The API and the browser app."""
    from batchwright.api.app import connected_app
    from batchwright.api.condition import Site
    from batchwright.cli.embedded.web import answer_requests, greeting, listening
    from batchwright.logs import logger

    with _connected() as (settings, database, broker), listening(settings.host, settings.port) as listener:
        application = connected_app(database, broker, settings.limits, Site(settings.launcher))
        for line in greeting(database, listener, settings.public_url):
            logger.warning(line)
        answer_requests(application, listener)


@app.command("worker")
def worker_command() -> None:
    """A worker, which solves jobs. Run as many as you like."""
    with explaining_failure():
        refuse_windows("A worker")
        from batchwright.cli.embedded.databases import refuse_if_reachable_and_unfit
        from batchwright_worker.app import run_worker

        settings = _settings()
        refuse_if_reachable_and_unfit(settings.database_url or "")
        raise typer.Exit(run_worker(settings))


@app.command("sweep")
def sweep_command() -> None:
    """The periodic work: requeue lost jobs, send webhooks and prune old events."""
    from batchwright.jobs.upkeep import keeping_up

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with _connected() as (settings, database, broker), keeping_up(database, broker, settings):
        stop.wait()


@app.command("check")
def check_command(part: Literal["worker", "sweep"]) -> None:
    """Exit with 0 if this part has a heartbeat on this host. For a container's health check."""
    from batchwright.cli.embedded.databases import reached
    from batchwright.store import workers

    with explaining_failure(), reached(_settings().database_url or "") as database, database.transaction() as session:
        hosts = workers.working_hosts(session) if part == "worker" else workers.sweeping_hosts(session)
        if socket.gethostname() not in hosts:
            raise CannotStart(f"No {part} on this host has a heartbeat.")


def _settings() -> "Settings":
    from batchwright.logs import start_logging

    settings = settings_with()
    if not (settings.database_url and settings.broker_url):
        raise CannotStart("Set BATCHWRIGHT_DATABASE_URL and BATCHWRIGHT_BROKER_URL, or use `batchwright serve`.")
    settings.log_format = settings.log_format or "json"
    start_logging(settings.log_format)
    return settings


@contextmanager
def _connected() -> Iterator[tuple["Settings", "Database", "Broker"]]:
    from batchwright.cli.embedded.databases import reached
    from batchwright.jobs.broker import Broker
    from batchwright.logs import logger

    with explaining_failure():
        settings = _settings()
        with reached(settings.database_url or "") as database, closing(Broker(settings.broker_url or "")) as broker:
            if not database.is_migrated():
                raise CannotStart("The tables are not this version's. Run `batchwright database migrate`.")
            if reason := broker.why_silent():
                logger.warning("The broker does not answer, and will be tried again: %s", reason)
            yield settings, database, broker
