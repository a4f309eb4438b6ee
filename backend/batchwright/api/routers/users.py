"""Users and API keys."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter
from pydantic import Field

from batchwright.api.dependencies import Paging, SmallBody, Store, parsed
from batchwright.api.openapi import accepts
from batchwright.api.schemas import NewPassword, Page, Schema
from batchwright.api.turns import HASHING
from batchwright.model.fields import Document, Flag, Name, Number
from batchwright.store import accounts, keys, users
from batchwright.store.roles import LONGEST_KEY_DAYS, Role

router = APIRouter(tags=["access"])


class _Account(Schema):
    id: UUID
    name: str
    role: Role
    created_at: datetime


class User(_Account):
    disabled: bool


class UserRequest(Document):
    name: Name
    role: Role
    password: NewPassword


class UserChange(Document):
    """What is left out stays. A new password, or being disabled, signs the user out everywhere."""

    role: Role | None = None
    password: NewPassword | None = None
    disabled: Flag | None = None


class Key(_Account):
    label: str = Field(description="Its identity in jobs and in the audit log, after `key:`.")
    prefix: str | None = Field(description="How the key begins. A key from the first release shows it once used.")
    last_used_at: datetime | None = Field(description="To within a minute.")
    expires_at: datetime | None
    revoked_at: datetime | None


class NewKey(Key):
    key: str = Field(description="Shown only now: the service keeps its hash.")


class KeyRequest(Document):
    name: Name
    role: Role
    expires_in_days: Annotated[Number, Field(gt=0, le=LONGEST_KEY_DAYS)] | None = None


@router.get("/users", response_model=Page[User])
def list_users(database: Store, window: Paging) -> object:
    with database.transaction() as session:
        return users.listed(session, window)


@router.post("/users", status_code=201, response_model=User, dependencies=[HASHING], openapi_extra=accepts(UserRequest))
def create_user(database: Store, body: SmallBody) -> object:
    with database.transaction() as session:
        return users.create(session, **dict(parsed(UserRequest, body)))


@router.patch("/users/{user_id}", response_model=User, dependencies=[HASHING], openapi_extra=accepts(UserChange))
def update_user(user_id: UUID, database: Store, body: SmallBody) -> object:
    with database.transaction() as session:
        return users.update(session, user_id, **dict(parsed(UserChange, body)))


@router.delete("/users/{user_id}", status_code=204)
def delete_user(user_id: UUID, database: Store) -> None:
    """The only administrator can be neither deleted, disabled nor given another role."""
    with database.transaction() as session:
        users.remove(session, user_id)


@router.get("/keys", response_model=Page[Key])
def list_keys(database: Store, window: Paging) -> object:
    with database.transaction() as session:
        return keys.listed(session, window)


@router.post("/keys", status_code=201, openapi_extra=accepts(KeyRequest))
def create_key(database: Store, body: SmallBody) -> NewKey:
    with database.transaction() as session:
        stored, key = accounts.create_key(session, **dict(parsed(KeyRequest, body)))
    return NewKey(**dict(Key.model_validate(stored)), key=key)


@router.delete("/keys/{key_id}", status_code=204)
def revoke_key(key_id: UUID, database: Store) -> None:
    """The key stops working at once, and stays in the list."""
    with database.transaction() as session:
        keys.revoke(session, key_id)
