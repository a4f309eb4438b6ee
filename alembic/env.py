"""Runs the migrations on the connection that `Database.migrate` gives, or for the `alembic` command."""

from alembic import context
from sqlalchemy import Connection

from batchwright.store.tables import Table


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=Table.metadata)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    from batchwright.cli.embedded.databases import visiting_database
    from batchwright.settings import Settings

    with visiting_database(Settings(), migrate=False) as database, database.engine.begin() as own_connection:
        run(own_connection)
