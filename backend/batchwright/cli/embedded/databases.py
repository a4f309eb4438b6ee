"""Reaching the database in the settings, or else the embedded one."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from alembic.util import CommandError
from sqlalchemy.exc import DBAPIError

from batchwright.cli.embedded import CannotStart, refuse_windows
from batchwright.settings import Settings
from batchwright.store.database import Database


@contextmanager
def reached(url: str, *, any_encoding: bool = False) -> Iterator[Database]:
    with closing(Database(url)) as database:
        try:
            if not any_encoding:
                _refuse_other_encodings(database)
            yield database
        except DBAPIError as error:
            raise CannotStart(f"Cannot use the database: {str(error.orig).splitlines()[0]}") from None


def refuse_if_reachable_and_unfit(url: str) -> None:
    """For a process that waits for a database which is away."""
    with closing(Database(url)) as database, suppress(DBAPIError):
        _refuse_other_encodings(database)


def _refuse_other_encodings(database: Database) -> None:
    if (encoding := database.encoding()) != "UTF8":
        raise CannotStart(
            f"The database's encoding is {encoding}, and Batchwright needs UTF8. Create one with "
            "`CREATE DATABASE batchwright ENCODING 'UTF8' TEMPLATE template0`. "
            "If this one holds your data, move it with `batchwright database backup` and `restore`."
        )


@contextmanager
def migrated(url: str) -> Iterator[Database]:
    with reached(url) as database:
        try:
            database.migrate()
        except CommandError as error:
            raise CannotStart(f"The database seems to come from a newer Batchwright: {error}") from None
        yield database


@contextmanager
def visiting_database(settings: Settings, *, migrate: bool = True, any_encoding: bool = False) -> Iterator[Database]:
    """The database for a short while. An embedded one is started and stopped for it, unless `serve` is running."""
    with ExitStack() as stack:
        url = settings.database_url
        if url is None:
            refuse_windows("The embedded database")
            from batchwright.cli.embedded import postgres
            from batchwright.cli.embedded.folder import DataFolder

            folder = DataFolder(settings.data_dir)
            stack.enter_context(folder.turn())
            if supervisor := stack.enter_context(folder.taken()):
                supervisor.start(postgres.program(folder))
            url = postgres.url(folder)
        yield stack.enter_context(migrated(url) if migrate else reached(url, any_encoding=any_encoding))
