"""Who is calling, and whether they may."""

from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import APIKeyCookie, HTTPAuthorizationCredentials, HTTPBearer

from batchwright.api.dependencies import Store
from batchwright.store import accounts, audit
from batchwright.store.accounts import Caller

COOKIE = "batchwright_session"
_READING = ("GET", "HEAD")

Key = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(scheme_name="key", auto_error=False))]
Cookie = Annotated[str | None, Depends(APIKeyCookie(name=COOKIE, scheme_name="cookie", auto_error=False))]


def unauthorized(detail: str) -> HTTPException:
    return HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})


def authenticate(database: Store, key: Key, cookie: Cookie) -> Caller:
    if not key and not cookie:
        raise unauthorized("Sign in, or send an API key as Authorization: Bearer KEY.")
    with database.transaction() as session:
        if key:
            caller = accounts.caller_with_key(session, key.credentials)
        else:
            caller = accounts.caller_with_sign_in(session, cookie or "")
    if caller is None:
        raise unauthorized(
            "This API key is unknown, revoked or expired." if key else "Your sign-in has ended. Sign in again."
        )
    return caller


Authenticated = Annotated[Caller, Depends(authenticate)]


async def authorize(request: Request, caller: Authenticated) -> None:
    if request.method not in _READING and caller.role == "viewer":
        raise HTTPException(403, "A viewer may only read.")
    attribute(request, caller.label)


async def authorize_administrator(request: Request, caller: Authenticated) -> None:
    if caller.role != "administrator":
        raise HTTPException(403, "Only an administrator may do this.")
    attribute(request, caller.label)


def attribute(request: Request, actor: str) -> None:
    """Have the audit log put what this request changes down to the actor."""
    audit.acting.set(audit.Act(actor, request.scope["route"].name, request.url.path))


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
