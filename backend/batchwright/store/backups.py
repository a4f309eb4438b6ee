"""Backups: a zip file with each table as PostgreSQL's COPY writes it.

pg_dump would tie a backup to the server's version. These move between the embedded server and any other.
"""

import json
import zlib
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import psycopg
from alembic.migration import MigrationContext
from alembic.util import CommandError
from psycopg import sql
from sqlalchemy import Connection, MetaData, Table, exists, select

from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.store import tables
from batchwright.store.database import Database, upgrade

_MANIFEST = "batchwright-backup.json"
# What only a running service has a use for.
_PASSING = {"alembic_version", "workers", "sweepers", "setup_tokens", "sign_in_tries", "sign_ins"}
# What an earlier revision had, and a migration has since carried over.
_FORMER = {"actual_times"}
_CHUNK_BYTES = 2**20


def back_up(database: Database, file: IO[bytes]) -> None:
    """One snapshot, so the service may go on running."""
    snapshot = database.engine.connect().execution_options(isolation_level="REPEATABLE READ")
    with snapshot as connection, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        revision = MigrationContext.configure(connection).get_current_revision()
        if revision is None:
            raise _refusal("the database holds no data of Batchwright")
        columns = {table.name: table.columns.keys() for table in _lasting_tables(connection)}
        archive.writestr(_MANIFEST, json.dumps({"revision": revision, "columns": columns}))
        for name in columns:
            with (
                archive.open(name, "w", force_zip64=True) as member,
                _cursor(connection).copy(_copy(name, columns[name], "TO STDOUT")) as rows,
            ):
                member.writelines(map(bytes, rows))


def restore(database: Database, file: Path) -> None:
    """Build the tables as they were, fill them, and migrate. It is one transaction: all, or nothing."""
    try:
        with ZipFile(file) as archive, database.engine.begin() as connection:
            manifest = json.loads(archive.read(_MANIFEST))
            _clear(connection)
            upgrade(connection, str(manifest["revision"]))
            lasting = _lasting_tables(connection)
            if unknown := manifest["columns"].keys() - {table.name for table in lasting}:
                raise _refusal(f"the backup holds a table that its revision does not have: {quoted(min(unknown))}")
            for table in lasting:
                statement = _copy(table.name, manifest["columns"][table.name], "FROM STDIN")
                with archive.open(table.name) as member, _cursor(connection).copy(statement) as rows:
                    while chunk := member.read(_CHUNK_BYTES):
                        rows.write(chunk)
            upgrade(connection, "head")
    except BadInput:
        raise
    except OSError as error:
        raise _refusal(f"cannot read the backup: {error.strerror}") from None
    except CommandError:
        raise _refusal("the backup comes from a newer Batchwright") from None
    except psycopg.OperationalError as error:
        raise _refusal(f"the database stopped answering: {error}") from None
    except (BadZipFile, zlib.error, EOFError, RuntimeError, KeyError, TypeError, ValueError, psycopg.Error):
        raise _refusal("this is not a backup of Batchwright, or it is damaged") from None


def _clear(connection: Connection) -> None:
    """A database that was only migrated counts as empty."""
    if any(connection.scalar(select(exists().select_from(table))) for table in _lasting_tables(connection)):
        raise _refusal("the database already holds data; restore into an empty database or a new data folder")
    _reflected(connection).drop_all(connection)


def _reflected(connection: Connection) -> MetaData:
    """Our tables as the database has them, which may be at an earlier revision."""
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in tables.Table.metadata.tables or name in _PASSING | _FORMER)
    return found


def _lasting_tables(connection: Connection) -> list[Table]:
    return [table for table in _reflected(connection).sorted_tables if table.name not in _PASSING]


def _cursor(connection: Connection) -> psycopg.Cursor:
    driver = connection.connection.driver_connection
    assert isinstance(driver, psycopg.Connection)
    return driver.cursor()


def _copy(table: str, columns: list[str], direction: str) -> sql.Composed:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL("COPY {} ({}) {} (ENCODING 'UTF8')").format(sql.Identifier(table), names, sql.SQL(direction))


def _refusal(reason: str) -> BadInput:
    return BadInput([Fault((), reason)])
