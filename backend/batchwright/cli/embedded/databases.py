"""Reaching the database in the settings, or else the embedded one."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from alembic.util import CommandError
from sqlalchemy.exc import DBAPIError

from batchwright.cli.embedded import CannotStart, postgres
from batchwright.cli.embedded.folder import DataFolder
from batchwright.settings import Settings
from batchwright.store.database import Database


@contextmanager
def reached(url: str) -> Iterator[Database]:
    with closing(Database(url)) as database:
        try:
            yield database
        except DBAPIError as error:
            raise CannotStart(f"Cannot use the database: {str(error.orig).splitlines()[0]}") from None


@contextmanager
def migrated(url: str) -> Iterator[Database]:
    with reached(url) as database:
        try:
            database.migrate()
        except CommandError as error:
            raise CannotStart(f"The database seems to come from a newer Batchwright: {error}") from None
        yield database


@contextmanager
def visiting_database(settings: Settings, *, migrate: bool = True) -> Iterator[Database]:
    """The database for a short while. An embedded one is started and stopped for it, unless `serve` is running."""
    with ExitStack() as stack:
        url = settings.database_url
        if url is None:
            folder = DataFolder(settings.data_dir)
            stack.enter_context(folder.turn())
            if supervisor := stack.enter_context(folder.taken()):
                supervisor.start(postgres.program(folder))
            url = postgres.url(folder)
        yield stack.enter_context(migrated(url) if migrate else reached(url))
