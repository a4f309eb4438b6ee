"""Users, their sign-ins, API keys and the set-up token. No secret is stored, only its hash."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from uuid import UUID

from pwdlib import PasswordHash
from sqlalchemy import delete, exists, func, select, update
from sqlalchemy.orm import Session

from batchwright.store import keys
from batchwright.store.database import now
from batchwright.store.errors import NotAdmitted
from batchwright.store.roles import Role
from batchwright.store.tables import ApiKey, SetupToken, SignIn, User

SIGN_IN_LASTS = timedelta(days=14)
# For this long after its end, a sign-in is remembered in order to say why it ended.
SIGN_IN_REMEMBERED = timedelta(days=14)
_passwords = PasswordHash.recommended()


@dataclass(frozen=True)
class Caller:
    """`label` is the caller's identity in jobs and in the audit log: `user:Ada` or `key:mes`."""

    name: str
    role: Role
    label: str
    is_key: bool = False
    # The caller's key, if its use is yet to be noted.
    unnoted_key_id: UUID | None = None


def caller_of(user: User) -> Caller:
    """A user as the caller of a request."""
    return Caller(user.name, user.role, f"user:{user.name}")


def has_administrator(session: Session) -> bool:
    return bool(session.scalar(select(exists().where(User.role == "administrator"))))


def new_setup_token(session: Session) -> str | None:
    """A token that replaces any earlier one, or None if there is an administrator."""
    session.execute(delete(SetupToken))
    if has_administrator(session):
        return None
    token = _new_secret()
    session.add(SetupToken(digest=_digest(token)))
    return token


def create_administrator(session: Session, token: str, name: str, password: str) -> User | None:
    """Spend the set-up token. Of two requests at once, only one deletes its row."""
    spent = session.scalar(delete(SetupToken).where(SetupToken.digest == _digest(token)).returning(SetupToken.digest))
    if spent is None:
        return None
    user = User(name=name.strip(), role="administrator", password_hash=hashed(password))
    session.add(user)
    session.flush()
    return user


def hashed(password: str) -> str:
    return _passwords.hash(password)


def user_named(session: Session, name: str) -> User | None:
    return session.scalar(select(User).where(func.lower(User.name) == func.lower(name.strip())))


def user_with_password(session: Session, name: str, password: str) -> User | None:
    user = user_named(session, name)
    # An unknown name costs as much time as a wrong password, and so gives nothing away.
    return user if _passwords.verify(password, user.password_hash if user else _decoy_hash()) else None


def sign_in(session: Session, user: User) -> str:
    session.execute(delete(SignIn).where(SignIn.expires_at < func.now() - SIGN_IN_REMEMBERED))
    token = _new_secret()
    session.add(SignIn(digest=_digest(token), user_id=user.id, expires_at=func.now() + SIGN_IN_LASTS))
    return token


def sign_out(session: Session, token: str) -> None:
    session.execute(delete(SignIn).where(SignIn.digest == _digest(token)))


def end_sign_ins(session: Session, user: User, because: str) -> None:
    """Sign a user out everywhere. `because` is the sentence that they will read."""
    lasting = update(SignIn).where(SignIn.user_id == user.id, SignIn.ended_because.is_(None))
    session.execute(lasting.values(ended_because=because))


def caller_with_sign_in(session: Session, token: str) -> Caller:
    """Who holds this cookie, or `NotAdmitted` with the reason."""
    query = select(User, SignIn.ended_because, SignIn.expires_at < func.now()).select_from(SignIn).outerjoin(User)
    found = session.execute(query.where(SignIn.digest == _digest(token))).first()
    if found is None:
        raise NotAdmitted("Your sign-in has ended. Sign in again.")
    user, ended_because, has_expired = found
    if ended_because or user is None or user.disabled:
        raise NotAdmitted(f"Your sign-in has ended. {ended_because or 'Ask an administrator.'}")
    if has_expired:
        raise NotAdmitted(f"Your sign-in has ended. It lasts {SIGN_IN_LASTS.days} days. Sign in again.")
    return caller_of(user)


def create_key(session: Session, name: str, role: Role, expires_in_days: float | None = None) -> tuple[ApiKey, str]:
    key = f"bw_{_new_secret()}"
    stored = ApiKey(
        name=name,
        label=keys.free_label(session, name, key),
        role=role,
        digest=_digest(key),
        prefix=keys.prefix_of(key),
        expires_at=now(session) + timedelta(days=expires_in_days) if expires_in_days else None,
    )
    session.add(stored)
    session.flush()
    return stored, key


def caller_with_key(session: Session, key: str) -> Caller:
    """Who holds this key, or `NotAdmitted` with the reason."""
    found = session.execute(select(ApiKey, func.now()).where(ApiKey.digest == _digest(key))).first()
    if found is None:
        raise NotAdmitted("This API key is unknown.")
    stored, moment = found
    if stored.revoked_at:
        raise NotAdmitted("This API key has been revoked.")
    if stored.expires_at and stored.expires_at <= moment:
        raise NotAdmitted("This API key has expired.")
    unnoted = None if keys.is_use_noted(stored.last_used_at, moment) else stored.id
    return Caller(stored.name, stored.role, f"key:{stored.label}", is_key=True, unnoted_key_id=unnoted)


def _new_secret() -> str:
    return secrets.token_urlsafe(32)


def _digest(secret: str) -> str:
    """A fast hash is enough for 256 random bits."""
    return hashlib.sha256(secret.encode()).hexdigest()


@cache
def _decoy_hash() -> str:
    return _passwords.hash(_new_secret())
