import json
from contextlib import closing
from zipfile import ZipFile

import pytest
from sqlalchemy import select

from batchwright.model.faults import BadInput
from batchwright.store.backups import back_up, restore
from batchwright.store.database import Database
from batchwright.store.tables import Table
from tests.support.filling import fill


def rows(database):
    with database.engine.connect() as connection:
        return {
            table.name: sorted(map(repr, connection.execute(select(table)))) for table in Table.metadata.sorted_tables
        }


@pytest.fixture
def backup(database, broker, tmp_path):
    fill(database, broker.url)
    with (tmp_path / "backup.zip").open("wb") as file:
        back_up(database, file)
    return tmp_path / "backup.zip"


def altered(backup, name, change):
    with ZipFile(backup) as source, ZipFile(backup.with_name("altered.zip"), "w") as target:
        for member in source.namelist():
            target.writestr(member, change(source.read(member)) if member == name else source.read(member))
    return backup.with_name("altered.zip")


def test_a_restore_gives_every_row_back_or_changes_nothing(database, servers, backup, tmp_path):
    def newer(manifest):
        return json.dumps(json.loads(manifest) | {"revision": "9999"})

    with closing(Database(servers.empty_database())) as target:
        target.migrate()
        empty = rows(target)
        (tmp_path / "cut.zip").write_bytes(backup.read_bytes()[:-100])
        for file, reason in (
            (lambda: tmp_path / "missing.zip", "cannot read"),
            (lambda: tmp_path / "cut.zip", "damaged"),
            (lambda: altered(backup, "job_events", lambda text: text[:-9]), "damaged"),
            (lambda: altered(backup, "batchwright-backup.json", newer), "newer Batchwright"),
        ):
            with pytest.raises(BadInput, match=reason):
                restore(target, file())
            assert rows(target) == empty
        restore(target, backup)
        assert rows(target) == rows(database)
        with pytest.raises(BadInput, match="already holds data"):
            restore(target, backup)
    unfilled = {name for name, held in rows(database).items() if not held}
    assert unfilled == {"workers", "sweepers", "setup_tokens", "sign_ins", "sign_in_tries"}
