"""Which workers are alive, and whether the sweep runs."""

import os
import secrets
import socket
from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import delete, exists, func, select
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from batchwright.store.tables import Sweeper, Worker

_SWEEP_LASTS = timedelta(seconds=30)


def name_of_this_process() -> str:
    """A container that is started again has the same host and process id, so chance tells the two apart."""
    return f"{os.getpid()}-{secrets.token_hex(2)}@{socket.gethostname()}"


def announce(session: Session, name: str, lasting: timedelta, **state: float) -> None:
    session.merge(Worker(name=name, seen_at=func.now(), alive_until=func.now() + lasting, **state))


def withdraw(session: Session, name: str) -> None:
    session.execute(delete(Worker).where(Worker.name == name))


def forget_silent(session: Session) -> None:
    session.execute(delete(Worker).where(Worker.alive_until < func.now()))


def any_alive(session: Session) -> bool:
    return bool(session.scalar(select(exists().where(Worker.alive_until > func.now()))))


def alive(session: Session) -> Sequence[Worker]:
    return session.scalars(select(Worker).where(Worker.alive_until > func.now()).order_by(Worker.started_at)).all()


def note_sweep(session: Session) -> None:
    session.execute(delete(Sweeper).where(Sweeper.swept_at < func.now() - _SWEEP_LASTS))
    first = insert(Sweeper).values(host=socket.gethostname(), swept_at=func.now())
    session.execute(first.on_conflict_do_update(index_elements=["host"], set_={"swept_at": func.now()}))


def sweeping_hosts(session: Session) -> Sequence[str]:
    return session.scalars(select(Sweeper.host).where(Sweeper.swept_at > func.now() - _SWEEP_LASTS)).all()


def working_hosts(session: Session) -> Sequence[str]:
    return [worker.name.partition("@")[2] for worker in alive(session)]
