"""Managing users."""

import secrets
from uuid import UUID

from sqlalchemy import delete, func, select, text
from sqlalchemy.orm import Session

from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.store import accounts, throttle
from batchwright.store.errors import Conflict, NotFound
from batchwright.store.paging import Paged, Window, page
from batchwright.store.roles import Role
from batchwright.store.tables import SetupToken, User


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


def update(
    session: Session, user_id: UUID, role: Role | None, password: str | None, disabled: bool | None = None
) -> User:
    """Change what is given, and nothing else."""
    user = _held(session, user_id)
    if role and role != user.role:
        _keep_an_administrator(session, user)
        user.role = role
    if disabled:
        _keep_an_administrator(session, user)
        accounts.end_sign_ins(session, user, "An administrator disabled your account.")
    if disabled is not None:
        user.disabled = disabled
    if password:
        set_password(session, user, password, "An administrator set a new password for you.")
    return user


def remove(session: Session, user_id: UUID) -> None:
    user = _held(session, user_id)
    _keep_an_administrator(session, user)
    accounts.end_sign_ins(session, user, "An administrator deleted your account.")
    session.delete(user)


def set_password(session: Session, user: User, password: str, because: str) -> None:
    """Whoever knew the old password is signed out and told `because`, and wrong tries at it are forgiven."""
    user.password_hash = accounts.hashed(password)
    accounts.end_sign_ins(session, user, because)
    throttle.forgive(session, user.name)


def recover(session: Session, name: str) -> str:
    """Make sure that an administrator of this name can sign in, and return the new password."""
    password = secrets.token_urlsafe(12)
    if user := accounts.user_named(session, name):
        update(session, user.id, "administrator", password, disabled=False)
    else:
        create(session, name, "administrator", password)
    throttle.forgive_all(session)
    return password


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
    others = select(func.count()).where(User.role == "administrator", ~User.disabled, User.id != leaving.id)
    if leaving.role == "administrator" and not leaving.disabled and not session.scalar(others):
        raise Conflict("This is the only administrator. Make another one first.")
