"""The web server, for `serve` and `run api`."""

import errno
import gc
import socket
import sys
from collections.abc import Iterator

import uvicorn
from fastapi import FastAPI

from batchwright.cli.embedded import CannotStart
from batchwright.store import accounts
from batchwright.store.database import Database

# Longer than clients keep an idle connection, so that none is closed just as a request is sent on it.
_KEEP_ALIVE_SECONDS = 75


def listening(host: str, port: int) -> socket.socket:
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


def greeting(database: Database, listener: socket.socket, public_url: str | None) -> Iterator[str]:
    host, port = listener.getsockname()[:2]
    address = (public_url or f"http://{f'[{host}]' if ':' in host else host}:{port}").rstrip("/")
    with database.transaction() as session:
        token = accounts.new_setup_token(session)
    yield f"Batchwright is running at {address} (Ctrl-C stops it)."
    if token:
        yield f"Open this one-time link to create the administrator:\n  {address}/setup#{token}"


def answer_requests(app: FastAPI, listener: socket.socket) -> None:
    # What is loaded by now stays, and no request should wait for the collector to walk it.
    gc.freeze()
    # A light request gives up the interpreter at each query, and waits this long for a heavy one to give it back.
    sys.setswitchinterval(0.001)
    config = uvicorn.Config(
        app, log_config=None, access_log=False, timeout_graceful_shutdown=3, timeout_keep_alive=_KEEP_ALIVE_SECONDS
    )
    uvicorn.Server(config).run([listener])
