from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import update

from batchwright.store import accounts, throttle, users
from batchwright.store.errors import Conflict, TooMany
from batchwright.store.tables import SignInTry


def is_counted(database, name, address):
    try:
        with database.transaction() as session:
            throttle.count_try(session, name, address)
    except TooMany:
        return False
    return True


def test_the_only_administrator_stays_one(database):
    with database.transaction() as session:
        ada = users.create(session, "Ada", "administrator", "a long password")
        assert ada.password_hash.startswith("$argon2id$")
        with pytest.raises(Conflict):
            users.remove(session, ada.id)
        with pytest.raises(Conflict):
            users.update(session, ada.id, "viewer", None)
        grace = users.create(session, "Grace", "administrator", "a long password")
        users.update(session, grace.id, None, None, disabled=True)
        with pytest.raises(Conflict):
            users.update(session, ada.id, None, None, disabled=True)
        password = users.recover(session, "Grace")
        assert accounts.user_with_password(session, "grace", password).role == "administrator"
        users.remove(session, ada.id)


def test_tries_at_once_are_all_counted_and_expire(database):
    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(lambda name: is_counted(database, name, "here"), ["Ada", " ADA"] * 6)) == 5
    assert is_counted(database, "Ada", "elsewhere")
    with database.transaction() as session:
        session.execute(update(SignInTry).values(created_at=SignInTry.created_at - throttle.PERIOD))
    assert is_counted(database, "Ada", "here")


def test_one_address_cannot_try_every_name_nor_many_addresses_one(database):
    assert sum(is_counted(database, f"name {number}", "here") for number in range(52)) == 50
    assert sum(is_counted(database, "Ada", f"address {number}") for number in range(52)) == 50
