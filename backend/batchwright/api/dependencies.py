"""What routes ask for by name: the servers, the body, a page and a version."""

import re
from dataclasses import dataclass
from typing import Annotated, TypeVar

from fastapi import Depends, Header, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from batchwright.api.condition import Site
from batchwright.api.turns import HEAVY, SmallContent
from batchwright.formats.json_documents import read_json
from batchwright.jobs.broker import Broker
from batchwright.jobs.listening import Listeners
from batchwright.jobs.submitting import Intake
from batchwright.model.faults import BadInput, Fault
from batchwright.model.fields import Document
from batchwright.model.validation.shape import shaped
from batchwright.store.database import Database
from batchwright.store.paging import Window
from batchwright.store.tables import Json, Versioned

D = TypeVar("D", bound=Document)
V = TypeVar("V", bound=Versioned)


@dataclass(frozen=True)
class Services:
    database: Database
    broker: Broker
    listeners: Listeners
    intake: Intake
    site: Site


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


async def _database(services: "Servers") -> Database:
    return services.database


async def _json_object(content: bytes) -> Json:
    data = await run_in_threadpool(read_json, content)
    if not isinstance(data, dict):
        raise BadInput([Fault((), "the document must be an object")])
    return data


Content = Annotated[bytes, HEAVY]


async def _body(content: Content) -> Json:
    return await _json_object(content)


async def _small_body(content: SmallContent) -> Json:
    return await _json_object(content)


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
Body = Annotated[Json, Depends(_body)]
# For open routes, where anyone may send one, and for the administration, which must not wait behind heavy work.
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
