"""Creating the administrator, and signing in and out."""

from collections.abc import Iterator
from contextlib import contextmanager

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy.orm import Session

from batchwright.api.access import COOKIE, Authenticated, Cookie, attribute
from batchwright.api.dependencies import SmallBody, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Credentials, Identity, PasswordChange, SetupRequest, SetupStatus
from batchwright.api.turns import HASHING, address_of
from batchwright.model.faults import BadInput, Fault
from batchwright.store import accounts, audit, throttle, users
from batchwright.store.database import Database
from batchwright.store.errors import Conflict, NotAdmitted
from batchwright.store.tables import User

open_router = APIRouter(tags=["access"])
router = APIRouter(tags=["access"])


@open_router.get("/setup")
def get_setup(database: Store) -> SetupStatus:
    with database.transaction() as session:
        return SetupStatus(administrator_exists=accounts.has_administrator(session))


@open_router.post("/setup", status_code=201, dependencies=[HASHING], openapi_extra=accepts(SetupRequest))
def create_administrator(database: Store, body: SmallBody, request: Request, response: Response) -> Identity:
    """Create the administrator with the token of the one-time link, and sign in."""
    setup = parsed(SetupRequest, body)
    with database.transaction() as session:
        attribute(request, "set-up link")
        user = accounts.create_administrator(session, setup.token, setup.name, setup.password)
        if user is None:
            raise HTTPException(403, "This link has been used or replaced. Sign in, or use the newest link.")
        return _signed_in(session, user, request, response)


@open_router.post("/session", dependencies=[HASHING], openapi_extra=accepts(Credentials))
def sign_in(database: Store, body: SmallBody, request: Request, response: Response) -> Identity:
    """After too many wrong passwords, the answer is 429 for a while."""
    credentials = parsed(Credentials, body)
    with _proved(database, request, credentials.name, credentials.password) as (session, user):
        if user is None:
            raise NotAdmitted("The name or the password is wrong.")
        if user.disabled:
            raise NotAdmitted("This account is disabled. Ask an administrator to enable it.")
        return _signed_in(session, user, request, response)


@router.get("/session")
async def get_identity(caller: Authenticated) -> Identity:
    return Identity.model_validate(caller)


@router.delete("/session", status_code=204)
def sign_out(database: Store, cookie: Cookie, response: Response) -> None:
    with database.transaction() as session:
        accounts.sign_out(session, cookie or "")
    response.delete_cookie(COOKIE)


@router.put("/session/password", dependencies=[HASHING], openapi_extra=accepts(PasswordChange))
def change_password(
    database: Store, caller: Authenticated, body: SmallBody, request: Request, response: Response
) -> Identity:
    """Change your own password. Your other sign-ins end."""
    change = parsed(PasswordChange, body)
    if caller.is_key:
        raise Conflict("A key has no password.")
    with _proved(database, request, caller.name, change.password) as (session, user):
        if user is None:
            raise BadInput([Fault(("password",), "this is not your present password")])
        attribute(request, caller.label)
        users.set_password(session, user, change.new_password, "Your password was changed elsewhere.")
        return _signed_in(session, user, request, response)


@contextmanager
def _proved(database: Database, request: Request, name: str, password: str) -> Iterator[tuple[Session, User | None]]:
    """The user, if the password is right. The try is counted in a transaction that a refusal does not undo."""
    with database.transaction() as session:
        on_their_last_try = throttle.count_try(session, name, address_of(request))
    with database.transaction() as session:
        if user := accounts.user_with_password(session, name, password):
            throttle.forgive(session, name)
        else:
            _note_lock_outs(database, request, on_their_last_try)
        yield session, user


def _note_lock_outs(database: Database, request: Request, locked_out: list[str]) -> None:
    for whom in locked_out:
        with database.transaction() as session:
            audit.write(session, audit.Act("Batchwright", "lock_out", request.url.path), "locked out", whom)


def _signed_in(session: Session, user: User, request: Request, response: Response) -> Identity:
    attribute(request, accounts.caller_of(user).label)
    response.set_cookie(
        COOKIE,
        accounts.sign_in(session, user),
        # The cookie outlasts the sign-in, so that its holder can be told why that has ended.
        max_age=int((accounts.SIGN_IN_LASTS + accounts.SIGN_IN_REMEMBERED).total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return Identity.model_validate(user)
