"""Connecting to PostgreSQL, and bringing its tables up to date."""

from contextlib import suppress
from datetime import datetime

from psycopg.errors import DiskFull
from sqlalchemy import Connection, Engine, ExceptionContext, create_engine, event, func, make_url, select, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session, sessionmaker

from batchwright.bundled import MIGRATIONS
from batchwright.store import audit

_MIGRATION_LOCK = 0x6261746368
# A connection that the network drops in silence fails within half a minute, and not after hours.
_KEEPALIVE = {"keepalives_idle": 10, "keepalives_interval": 5, "keepalives_count": 3, "tcp_user_timeout": 25_000}


class Database:
    def __init__(self, url: str) -> None:
        address = make_url(url).set(drivername="postgresql+psycopg")
        keepalive = {name: value for name, value in _KEEPALIVE.items() if name not in address.query}
        self.engine: Engine = create_engine(
            address,
            pool_pre_ping=True,
            pool_size=10,
            hide_parameters=True,
            # A prepared plan is made for any state of a job, and the best one for the few that are queued is another.
            connect_args={"connect_timeout": 5, "prepare_threshold": None, "client_encoding": "UTF8", **keepalive},
        )
        # Whether a statement has failed for a full disk, and none has shown since that there is room.
        self.ran_out_of_space = False
        event.listen(self.engine, "handle_error", self._note_error)
        sessions = sessionmaker(self.engine, expire_on_commit=False)
        audit.watch(sessions)
        self.transaction = sessions.begin

    def migrate(self) -> None:
        with self.engine.begin() as connection:
            upgrade(connection, "head")

    def is_migrated(self) -> bool:
        from alembic.migration import MigrationContext
        from alembic.script import ScriptDirectory

        with self.engine.connect() as connection:
            revision = MigrationContext.configure(connection).get_current_revision()
        return revision == ScriptDirectory(MIGRATIONS).get_current_head()

    def encoding(self) -> str:
        """How the server stores this database's text."""
        with self.engine.connect() as connection:
            return str(connection.scalar(select(func.current_setting("server_encoding"))))

    def is_still_out_of_space(self) -> bool:
        """After a full disk, try a write that needs new room, and take it back."""
        if self.ran_out_of_space:
            self.ran_out_of_space = False
            with suppress(DBAPIError), self.engine.connect() as connection:
                connection.execute(text("CREATE TEMPORARY TABLE room AS SELECT generate_series(1, 10000)"))
        return self.ran_out_of_space

    def _note_error(self, context: ExceptionContext) -> None:
        if isinstance(context.original_exception, DiskFull):
            self.ran_out_of_space = True

    def close(self) -> None:
        self.engine.dispose()


def upgrade(connection: Connection, revision: str) -> None:
    from alembic import command
    from alembic.config import Config

    connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, revision)


def now(session: Session) -> datetime:
    """The database's clock, the only one that all processes share."""
    moment: datetime = session.execute(select(func.clock_timestamp())).scalar_one()
    return moment
