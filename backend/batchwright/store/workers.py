"""Which workers are alive."""

from datetime import timedelta

from sqlalchemy import delete, exists, func, select
from sqlalchemy.orm import Session

from batchwright.store.tables import Worker


def announce(session: Session, name: str, lasting: timedelta, **state: float) -> None:
    session.merge(Worker(name=name, seen_at=func.now(), alive_until=func.now() + lasting, **state))


def withdraw(session: Session, name: str) -> None:
    session.execute(delete(Worker).where(Worker.name == name))


def forget_silent(session: Session) -> None:
    session.execute(delete(Worker).where(Worker.alive_until < func.now()))


def any_alive(session: Session) -> bool:
    return bool(session.scalar(select(exists().where(Worker.alive_until > func.now()))))
