"""Who is calling, and whether they may."""

from collections.abc import Callable
from contextlib import suppress
from typing import Annotated
from uuid import UUID

from fastapi import Depends, HTTPException, Request
from fastapi.security import APIKeyCookie, HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy.exc import DBAPIError

from batchwright.api.dependencies import Store
from batchwright.store import accounts, audit, keys
from batchwright.store.accounts import Caller
from batchwright.store.database import Database
from batchwright.store.errors import NotAdmitted

COOKIE = "batchwright_session"
_READING = ("GET", "HEAD")

Key = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(scheme_name="key", auto_error=False))]
Cookie = Annotated[str | None, Depends(APIKeyCookie(name=COOKIE, scheme_name="cookie", auto_error=False))]


def authenticate(database: Store, key: Key, cookie: Cookie, request: Request) -> Caller:
    caller = _caller(database, key, cookie)
    if key and caller.unnoted_key_id:
        # A database that cannot be written to can still be read.
        with suppress(DBAPIError), database.transaction() as session:
            keys.note_use(session, caller.unnoted_key_id, key.credentials)
    request.state.caller = caller
    return caller


def _caller(database: Database, key: HTTPAuthorizationCredentials | None, cookie: str | None) -> Caller:
    if not key and not cookie:
        raise NotAdmitted("Sign in, or send an API key as Authorization: Bearer KEY.")
    with database.transaction() as session:
        if key:
            return accounts.caller_with_key(session, key.credentials)
        return accounts.caller_with_sign_in(session, cookie or "")


async def _admission(database: Store, key: Key, cookie: Cookie) -> Callable[[], bool]:
    def holds() -> bool:
        try:
            _caller(database, key, cookie)
        except NotAdmitted:
            return False
        return True

    return holds


# For an answer that lasts: call it to learn whether the caller's key or sign-in still holds.
Admission = Annotated[Callable[[], bool], Depends(_admission)]
Authenticated = Annotated[Caller, Depends(authenticate)]


async def authorize(request: Request, caller: Authenticated) -> None:
    if request.method not in _READING and caller.role == "operator":
        raise HTTPException(403, "An operator may only read, and report from the floor.")
    await authorize_operator(request, caller)


async def authorize_operator(request: Request, caller: Authenticated) -> None:
    if request.method not in _READING and caller.role == "viewer":
        raise HTTPException(403, "A viewer may only read.")
    attribute(request, caller.label)


async def authorize_administrator(request: Request, caller: Authenticated) -> None:
    if caller.role != "administrator":
        raise HTTPException(403, "Only an administrator may do this.")
    attribute(request, caller.label)


def attribute(request: Request, actor: str) -> None:
    """Have the audit log put what this request changes down to the actor."""
    plant_id = None
    with suppress(ValueError):
        plant_id = UUID(request.path_params.get("plant_id", ""))
    audit.acting.set(audit.Act(actor, request.scope["route"].name, request.url.path, plant_id))


async def refuse_other_sites(request: Request) -> None:
    """A page on another port of the same host gets the cookie sent along, whatever its SameSite says."""
    if request.method in _READING:
        return
    if site := request.headers.get("sec-fetch-site"):
        ours = site == "same-origin"
    else:
        origin = request.headers.get("origin")
        ours = origin is None or origin.partition("://")[2] == request.headers.get("host")
    if not ours:
        raise HTTPException(403, "A page of another site may not change anything here.")
