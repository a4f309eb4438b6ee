"""Costly requests wait for their turn on the event loop, where they hold no thread and no connection to the database.

A route is heavy if it reads a `Content`, a `Body` or a solved job, or if it lists `HEAVY` among its dependencies.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.requests import ClientDisconnect

from batchwright.api.gates import Gate
from batchwright.model import limits

_SMALL_BODY_BYTES = 16 * 2**10
_LARGE_BODY_BYTES = 2**20
_SILENCE_SECONDS = 60

_departure: ContextVar[asyncio.Future[None] | None] = ContextVar("departure", default=None)


@dataclass(frozen=True)
class Gates:
    """Each has more places than one caller may take, so one caller's burst leaves a place for the others."""

    # Python runs one thread at a time, so more places would add memory and no speed.
    work: Gate = field(default_factory=lambda: Gate(places=3, places_each=2, most_waiting_each=200))
    # A large body is in memory from its first megabyte to its answer.
    uploads: Gate = field(default_factory=lambda: Gate(places=3, places_each=1, most_waiting_each=200))
    # A hash takes 64 MB.
    passwords: Gate = field(default_factory=lambda: Gate(places=2, places_each=1, most_waiting_each=200))


def address_of(request: Request) -> str:
    """The client's address, as a trusted proxy has passed it on."""
    return request.client.host if request.client else ""


def drop_if_abandoned() -> None:
    """Call this between the costly steps of a route that changes nothing."""
    departure = _departure.get()
    if departure and departure.done():
        raise ClientDisconnect


async def _heavy_turn(request: Request) -> AsyncIterator[bytes]:
    """The body is read first, so that a slow sender holds no place at the work."""
    gates: Gates = request.app.state.gates
    caller: str = request.state.caller.label
    content = bytearray()
    async with AsyncExitStack() as places:
        async for chunk in _chunks(request, limits.DOCUMENT_BYTES, f"{limits.DOCUMENT_BYTES // 2**20} MB"):
            if len(content) <= _LARGE_BODY_BYTES < len(content) + len(chunk):
                await places.enter_async_context(gates.uploads.passed(caller))
            content += chunk
        await places.enter_async_context(_while_wanted(request, gates.work, caller))
        body = bytes(content)
        content.clear()
        yield body


async def _small_content(request: Request) -> bytes:
    return b"".join([chunk async for chunk in _chunks(request, _SMALL_BODY_BYTES, f"{_SMALL_BODY_BYTES // 2**10} kB")])


SmallContent = Annotated[bytes, Depends(_small_content)]


async def _password_turn(request: Request, _content: SmallContent) -> AsyncIterator[None]:
    gates: Gates = request.app.state.gates
    caller = getattr(request.state, "caller", None)
    async with _while_wanted(request, gates.passwords, caller.label if caller else address_of(request)):
        yield


# With this scope the place is given up before the answer is sent, so a slow reader holds none.
HEAVY = Depends(_heavy_turn, scope="function")
HASHING = Depends(_password_turn, scope="function")


async def _chunks(request: Request, most: int, limit: str) -> AsyncIterator[bytes]:
    too_large = HTTPException(413, f"The body is larger than the limit of {limit}.")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    stream = request.stream()
    size = 0
    while True:
        try:
            async with asyncio.timeout(_SILENCE_SECONDS):
                chunk = await anext(stream, None)
        except TimeoutError:
            raise HTTPException(408, f"No more of the body came for {_SILENCE_SECONDS} s.") from None
        if chunk is None:
            return
        size += len(chunk)
        if size > most:
            raise too_large
        yield chunk


@asynccontextmanager
async def _while_wanted(request: Request, gate: Gate, caller: str) -> AsyncIterator[None]:
    departure = asyncio.create_task(_until_departure(request))
    _departure.set(departure)
    try:
        async with gate.passed(caller, departure):
            yield
    finally:
        _departure.set(None)
        departure.cancel()


async def _until_departure(request: Request) -> None:
    """The body has been read, so all that can still come is the end of the connection."""
    while (await request.receive())["type"] != "http.disconnect":
        pass
