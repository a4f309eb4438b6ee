"""API keys. Only a key's hash is stored, with its first few characters to tell it by."""

from datetime import datetime, timedelta
from uuid import UUID

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from batchwright.store.database import now
from batchwright.store.errors import NotFound
from batchwright.store.paging import Paged, Window, page
from batchwright.store.tables import ApiKey

_PREFIX_LENGTH = len("bw_") + 6
# A key's last use is noted no more often than this, so that reading does not mean writing.
USE_NOTED_EVERY = timedelta(minutes=1)


def listed(session: Session, window: Window) -> Paged[ApiKey]:
    """Newest first."""
    return page(session, select(ApiKey).order_by(ApiKey.created_at.desc(), ApiKey.id), window)


def revoke(session: Session, key_id: UUID) -> None:
    """The key stays in the list."""
    key = session.get(ApiKey, key_id)
    if key is None:
        raise NotFound("key")
    key.revoked_at = key.revoked_at or now(session)


def prefix_of(key: str) -> str:
    """The part of a key that may be shown."""
    return key[:_PREFIX_LENGTH]


def free_label(session: Session, name: str, key: str) -> str:
    """The first key of a name goes by that name, and each later one also by its prefix."""
    session.execute(select(func.pg_advisory_xact_lock(func.hashtextextended(name, 2))))
    is_taken = session.scalar(select(ApiKey.id).where(ApiKey.label == name))
    return f"{name} #{prefix_of(key)}" if is_taken else name


def is_use_noted(last_used_at: datetime | None, moment: datetime) -> bool:
    """Whether the stored time of a key's last use is recent enough."""
    return last_used_at is not None and moment - last_used_at < USE_NOTED_EVERY


def note_use(session: Session, key_id: UUID, key: str) -> None:
    """A key from before prefixes were kept gets its own here. No request waits for another to do this."""
    unlocked = select(ApiKey.id).where(ApiKey.id == key_id).with_for_update(skip_locked=True)
    session.execute(
        update(ApiKey).where(ApiKey.id.in_(unlocked)).values(last_used_at=func.now(), prefix=prefix_of(key))
    )
