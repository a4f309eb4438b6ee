"""Connecting to PostgreSQL, and bringing its tables up to date."""

from datetime import datetime

from sqlalchemy import Connection, Engine, create_engine, func, make_url, select
from sqlalchemy.orm import Session, sessionmaker

from batchwright.bundled import MIGRATIONS
from batchwright.store import audit

_MIGRATION_LOCK = 0x6261746368


class Database:
    def __init__(self, url: str) -> None:
        self.engine: Engine = create_engine(
            make_url(url).set(drivername="postgresql+psycopg"),
            pool_pre_ping=True,
            pool_size=10,
            hide_parameters=True,
            # A prepared plan is made for any state of a job, and the best one for the few that are queued is another.
            connect_args={"connect_timeout": 5, "prepare_threshold": None},
        )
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
