"""Creating the administrator, and signing in and out."""

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy.orm import Session

from batchwright.api.access import COOKIE, Authenticated, Cookie, unauthorized
from batchwright.api.dependencies import SmallBody, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.schemas import Credentials, Identity, SetupRequest, SetupStatus
from batchwright.store import accounts
from batchwright.store.tables import User

open_router = APIRouter(tags=["access"])
router = APIRouter(tags=["access"])


@open_router.get("/setup")
def get_setup(database: Store) -> SetupStatus:
    with database.transaction() as session:
        return SetupStatus(administrator_exists=accounts.has_administrator(session))


@open_router.post("/setup", status_code=201, openapi_extra=accepts(SetupRequest))
def create_administrator(database: Store, body: SmallBody, request: Request, response: Response) -> Identity:
    """Create the administrator with the token of the one-time link, and sign in."""
    setup = parsed(SetupRequest, body)
    with database.transaction() as session:
        user = accounts.create_administrator(session, setup.token, setup.name, setup.password)
        if user is None:
            raise HTTPException(403, "This link has been used or replaced. Sign in, or use the newest link.")
        return _signed_in(session, user, request, response)


@open_router.post("/session", openapi_extra=accepts(Credentials))
def sign_in(database: Store, body: SmallBody, request: Request, response: Response) -> Identity:
    credentials = parsed(Credentials, body)
    with database.transaction() as session:
        user = accounts.user_with_password(session, credentials.name, credentials.password)
        if user is None:
            raise unauthorized("The name or the password is wrong.")
        return _signed_in(session, user, request, response)


@router.get("/session")
async def get_identity(caller: Authenticated) -> Identity:
    return Identity.model_validate(caller)


@router.delete("/session", status_code=204)
def sign_out(database: Store, cookie: Cookie, response: Response) -> None:
    with database.transaction() as session:
        accounts.sign_out(session, cookie or "")
    response.delete_cookie(COOKIE)


def _signed_in(session: Session, user: User, request: Request, response: Response) -> Identity:
    response.set_cookie(
        COOKIE,
        accounts.sign_in(session, user),
        max_age=int(accounts.SIGN_IN_LASTS.total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return Identity.model_validate(user)
