from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from batchwright.store.tables import Table


def test_the_migrations_build_the_tables_and_can_run_twice(database):
    database.migrate()
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Table.metadata) == []
