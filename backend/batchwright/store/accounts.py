"""Users, their sign-ins, API keys and the set-up token. No secret is stored, only its hash."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta
from functools import cache

from pwdlib import PasswordHash
from sqlalchemy import delete, exists, func, select
from sqlalchemy.orm import Session

from batchwright.store.database import now
from batchwright.store.roles import Role
from batchwright.store.tables import ApiKey, SetupToken, SignIn, User

SIGN_IN_LASTS = timedelta(days=14)
_passwords = PasswordHash.recommended()


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role
    is_key: bool = False

    @property
    def label(self) -> str:
        return f"{'key' if self.is_key else 'user'}:{self.name}"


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
    session.execute(delete(SignIn).where(SignIn.expires_at < func.now()))
    token = _new_secret()
    session.add(SignIn(digest=_digest(token), user_id=user.id, expires_at=func.now() + SIGN_IN_LASTS))
    return token


def sign_out(session: Session, token: str) -> None:
    session.execute(delete(SignIn).where(SignIn.digest == _digest(token)))


def caller_with_sign_in(session: Session, token: str) -> Caller | None:
    user = session.scalar(
        select(User).join(SignIn).where(SignIn.digest == _digest(token), SignIn.expires_at > func.now())
    )
    return Caller(user.name, user.role) if user else None


def create_key(session: Session, name: str, role: Role, expires_in_days: float | None = None) -> tuple[ApiKey, str]:
    key = f"bw_{_new_secret()}"
    expires_at = now(session) + timedelta(days=expires_in_days) if expires_in_days else None
    stored = ApiKey(name=name, role=role, digest=_digest(key), expires_at=expires_at)
    session.add(stored)
    session.flush()
    return stored, key


def caller_with_key(session: Session, key: str) -> Caller | None:
    in_force = ApiKey.revoked_at.is_(None) & (ApiKey.expires_at.is_(None) | (ApiKey.expires_at > func.now()))
    found = session.scalar(select(ApiKey).where(ApiKey.digest == _digest(key), in_force))
    return Caller(found.name, found.role, is_key=True) if found else None


def _new_secret() -> str:
    return secrets.token_urlsafe(32)


def _digest(secret: str) -> str:
    """A fast hash is enough for 256 random bits."""
    return hashlib.sha256(secret.encode()).hexdigest()


@cache
def _decoy_hash() -> str:
    return _passwords.hash(_new_secret())
