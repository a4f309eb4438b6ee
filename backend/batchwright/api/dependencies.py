"""What routes ask for by name: the servers, the body, a page and a version."""

import re
from dataclasses import dataclass
from typing import Annotated, TypeVar

from fastapi import Depends, Header, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from batchwright.formats.json_documents import read_json
from batchwright.jobs.broker import Broker
from batchwright.jobs.listening import Listeners
from batchwright.jobs.submitting import Intake
from batchwright.model import limits
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Document
from batchwright.model.validation.shape import shaped
from batchwright.store.database import Database
from batchwright.store.paging import Window
from batchwright.store.tables import Json, Versioned

D = TypeVar("D", bound=Document)
V = TypeVar("V", bound=Versioned)

_SMALL_BODY_BYTES = 16 * 2**10


@dataclass(frozen=True)
class Services:
    database: Database
    broker: Broker
    listeners: Listeners
    intake: Intake


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


async def _database(services: "Servers") -> Database:
    return services.database


async def _bytes(request: Request, most: int, limit: str) -> bytes:
    too_large = HTTPException(413, f"The body is larger than the limit of {limit}.")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > most:
            raise too_large
    return bytes(content)


async def _json_object(content: bytes) -> Json:
    data = await run_in_threadpool(read_json, content)
    if not isinstance(data, dict):
        raise BadInput([Fault((), "the document must be an object")])
    return data


async def _content(request: Request) -> bytes:
    return await _bytes(request, limits.DOCUMENT_BYTES, f"{limits.DOCUMENT_BYTES // 2**20} MB")


async def _body(request: Request) -> Json:
    return await _json_object(await _content(request))


async def _small_body(request: Request) -> Json:
    return await _json_object(await _bytes(request, _SMALL_BODY_BYTES, f"{_SMALL_BODY_BYTES // 2**10} kB"))


async def _window(
    limit: Annotated[int, Query(ge=1, le=1000)] = 100, offset: Annotated[int, Query(ge=0, le=10**9)] = 0
) -> Window:
    return Window(limit, offset)


async def _version(
    if_match: Annotated[
        str | None, Header(alias="If-Match", description='Required: the version you read, such as "3", or * for any.')
    ] = None,
) -> int | None:
    if if_match is None:
        raise HTTPException(428, "Send the version that you read in the If-Match header.")
    if if_match == "*":
        return None
    if not (tag := re.fullmatch(r'(?:W/)?"?([0-9]{1,10})"?', if_match)):
        raise HTTPException(412, 'If-Match must hold a version, such as "3".')
    return int(tag[1])


Servers = Annotated[Services, Depends(_services)]
# A route opens its own transaction, so that no connection is held while it waits for a thread or streams.
Store = Annotated[Database, Depends(_database)]
Content = Annotated[bytes, Depends(_content)]
Body = Annotated[Json, Depends(_body)]
# For open routes, where anyone may send one.
SmallBody = Annotated[Json, Depends(_small_body)]
Paging = Annotated[Window, Depends(_window)]
Filter = Annotated[str | None, Query(max_length=250, pattern=r"^[^\x00]*$")]
Version = Annotated[int | None, Depends(_version)]


def parsed(model: type[D], data: Json) -> D:
    document, faults = shaped(model, data)
    if document is None:
        raise BadInput(faults)
    return document


def tagged(response: Response, row: V) -> V:
    response.headers["ETag"] = f'"{row.version}"'
    return row
