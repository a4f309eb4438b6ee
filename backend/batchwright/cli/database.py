"""The `database` commands. They work on the database in the settings, or else on the embedded one."""

import os
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Annotated

import typer

from batchwright.cli.embedded import CannotStart
from batchwright.cli.errors import refusing_bad_input
from batchwright.cli.service_options import DataDir, explaining_failure, settings_with

app = typer.Typer(help="Migrate, back up and restore the service's database.", no_args_is_help=True)


@app.command("migrate")
def migrate_command(data_dir: DataDir = None) -> None:
    """Bring the tables up to date. `serve` does this by itself."""
    from batchwright.cli.embedded.databases import visiting_database

    with explaining_failure(), visiting_database(settings_with(data_dir=data_dir)):
        typer.echo("The database is up to date.")


@app.command("backup")
def backup_command(
    file: Annotated[Path, typer.Argument(help="The zip file to write.")], data_dir: DataDir = None
) -> None:
    """Write all data to one file. The service may be running."""
    from batchwright.cli.embedded.databases import visiting_database
    from batchwright.store.backups import back_up

    settings = settings_with(data_dir=data_dir)
    with (
        explaining_failure(),
        refusing_bad_input(),
        visiting_database(settings, migrate=False, any_encoding=True) as database,
    ):
        try:
            # Under another name first, so that a failure cannot spoil an earlier backup.
            with NamedTemporaryFile(dir=file.parent, suffix=".partial", delete=False) as partial:
                try:
                    back_up(database, partial)
                    partial.flush()
                    os.fsync(partial.fileno())
                    Path(partial.name).replace(file)
                finally:
                    Path(partial.name).unlink(missing_ok=True)
        except OSError as error:
            raise CannotStart(f"Cannot write {file}: {error.strerror}.") from None
    typer.echo(f"Wrote {file}. It holds password hashes and webhook secrets, so keep it private.")


@app.command("restore")
def restore_command(file: Annotated[Path, typer.Argument(help="A backup.")], data_dir: DataDir = None) -> None:
    """Fill an empty database from a backup of this or an earlier version. Stop the service first."""
    from batchwright.cli.embedded.databases import visiting_database
    from batchwright.store.backups import restore

    settings = settings_with(data_dir=data_dir)
    with explaining_failure(), refusing_bad_input(), visiting_database(settings, migrate=False) as database:
        restore(database, file)
    typer.echo(f"Restored {file}.")
