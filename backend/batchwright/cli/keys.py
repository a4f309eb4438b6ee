"""The `keys` commands."""

from typing import Annotated

import typer

from batchwright.cli.errors import refusing_bad_input
from batchwright.cli.service_options import DataDir, explaining_failure, settings_with
from batchwright.model.faults import BadInput
from batchwright.model.fields import Document, Name
from batchwright.model.validation.shape import shaped
from batchwright.store.roles import Role

app = typer.Typer(help="API keys, for programs that call the service.", no_args_is_help=True)


class _Key(Document):
    name: Name


@app.command("create")
def create_command(
    name: Annotated[str, typer.Argument(help="Who or what will use the key.")],
    role: Annotated[Role, typer.Option(help="A viewer may only read.", case_sensitive=False)],
    data_dir: DataDir = None,
) -> None:
    """Print a new API key. It cannot be shown again. The service need not be running."""
    from batchwright.cli.embedded.databases import visiting_database
    from batchwright.store.accounts import create_key

    with refusing_bad_input():
        if faults := list(shaped(_Key, {"name": name})[1]):
            raise BadInput(faults)
    settings = settings_with(data_dir=data_dir)
    with explaining_failure(), visiting_database(settings) as database, database.transaction() as session:
        key = create_key(session, name, role)
    typer.echo(key)
