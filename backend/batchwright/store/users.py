"""Managing users and keys."""

import secrets
from uuid import UUID

from sqlalchemy import delete, func, select, text
from sqlalchemy.orm import Session

from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.store import accounts, throttle
from batchwright.store.database import now
from batchwright.store.errors import Conflict, NotFound
from batchwright.store.paging import Paged, Window, page
from batchwright.store.roles import Role
from batchwright.store.tables import ApiKey, SetupToken, SignIn, User


def listed(session: Session, window: Window) -> Paged[User]:
    return page(session, select(User).order_by(func.lower(User.name)), window)


def create(session: Session, name: str, role: Role, password: str) -> User:
    _one_at_a_time(session)
    if accounts.user_named(session, name):
        raise BadInput([Fault(("name",), f"the name {quoted(name.strip())} is taken")])
    user = User(name=name.strip(), role=role, password_hash=accounts.hashed(password))
    session.add(user)
    session.flush()
    if role == "administrator":
        session.execute(delete(SetupToken))
    return user


def update(session: Session, user_id: UUID, role: Role | None, password: str | None) -> User:
    user = _held(session, user_id)
    if role and role != user.role:
        _keep_an_administrator(session, user)
        user.role = role
    if password:
        set_password(session, user, password)
    return user


def remove(session: Session, user_id: UUID) -> None:
    user = _held(session, user_id)
    _keep_an_administrator(session, user)
    session.delete(user)


def set_password(session: Session, user: User, password: str) -> None:
    """Whoever knew the old password is signed out, and wrong tries at it are forgiven."""
    user.password_hash = accounts.hashed(password)
    session.execute(delete(SignIn).where(SignIn.user_id == user.id))
    throttle.forgive(session, user.name)


def recover(session: Session, name: str) -> str:
    """Make sure that an administrator of this name can sign in, and return the new password."""
    password = secrets.token_urlsafe(12)
    if user := accounts.user_named(session, name):
        update(session, user.id, "administrator", password)
    else:
        create(session, name, "administrator", password)
    throttle.forgive_all(session)
    return password


def keys(session: Session, window: Window) -> Paged[ApiKey]:
    return page(session, select(ApiKey).order_by(ApiKey.created_at.desc(), ApiKey.id), window)


def revoke_key(session: Session, key_id: UUID) -> None:
    key = session.get(ApiKey, key_id)
    if key is None:
        raise NotFound("key")
    key.revoked_at = key.revoked_at or now(session)


def _held(session: Session, user_id: UUID) -> User:
    _one_at_a_time(session)
    user = session.get(User, user_id)
    if user is None:
        raise NotFound("user")
    return user


def _one_at_a_time(session: Session) -> None:
    """Two administrators who remove each other at once must not both succeed."""
    session.execute(text("LOCK TABLE users IN SHARE ROW EXCLUSIVE MODE"))


def _keep_an_administrator(session: Session, leaving: User) -> None:
    others = select(func.count()).where(User.role == "administrator", User.id != leaving.id)
    if leaving.role == "administrator" and not session.scalar(others):
        raise Conflict("This is the only administrator. Make another one first.")
