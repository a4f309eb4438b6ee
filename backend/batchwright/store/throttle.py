"""The limit on wrong passwords. It is kept in the database, so that it holds across processes and restarts."""

import math
from datetime import timedelta

from sqlalchemy import delete, func, select, text
from sqlalchemy.orm import Session

from batchwright.model.faults import quoted
from batchwright.store import accounts
from batchwright.store.database import now
from batchwright.store.errors import TooMany
from batchwright.store.tables import SignInTry

PERIOD = timedelta(minutes=15)
# The tight limit needs both to match, so that one stranger cannot lock a user out.
TRIES_BY_NAME_AND_ADDRESS = 5
TRIES_BY_EITHER = 50


def count_try(session: Session, name: str, address: str) -> list[str]:
    """Count a try before its password is looked at, so that many at once cannot slip through.

    Return those who are locked out if this try fails, in words.
    """
    session.execute(text("LOCK TABLE sign_in_tries IN SHARE ROW EXCLUSIVE MODE"))
    session.execute(delete(SignInTry).where(SignInTry.created_at < func.now() - PERIOD))
    by_name, by_address = SignInTry.name == func.lower(name.strip()), SignInTry.address == address
    user = accounts.user_named(session, name)
    # An unknown name is not repeated, because it may be a password in the wrong field.
    who = f"user {quoted(user.name)}" if user else "an unknown name"
    limits = (
        (by_name & by_address, TRIES_BY_NAME_AND_ADDRESS, f"{who} at {address}"),
        (by_name, TRIES_BY_EITHER, f"{who} at every address"),
        (by_address, TRIES_BY_EITHER, f"every name at {address}"),
    )
    on_their_last_try = []
    for tries, most, whose in limits:
        count, first = session.execute(select(func.count(), func.min(SignInTry.created_at)).where(tries)).one()
        if count >= most:
            seconds = max(1, math.ceil((first + PERIOD - now(session)).total_seconds()))
            raise TooMany(f"There were too many wrong passwords. Try again in {math.ceil(seconds / 60)} min.", seconds)
        if count == most - 1:
            on_their_last_try.append(f"{whose}, after {most} wrong passwords")
    session.add(SignInTry(name=func.lower(name.strip()), address=address))
    return on_their_last_try


def forgive(session: Session, name: str) -> None:
    session.execute(delete(SignInTry).where(SignInTry.name == func.lower(name.strip())))


def forgive_all(session: Session) -> None:
    session.execute(delete(SignInTry))
