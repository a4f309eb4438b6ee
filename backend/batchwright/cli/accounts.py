"""The `keys` and `users` commands. They need the database, and not the service."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from batchwright.cli.errors import refusing_bad_input
from batchwright.cli.service_options import DataDir, explaining_failure, settings_with
from batchwright.model.faults import BadInput
from batchwright.model.fields import Document, Name
from batchwright.model.validation.shape import shaped
from batchwright.store.roles import LONGEST_KEY_DAYS, Role

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

app = typer.Typer(help="API keys, for programs that call the service.", no_args_is_help=True)
users_app = typer.Typer(help="The people who sign in.", no_args_is_help=True)


class _Account(Document):
    name: Name


@app.command("create")
def create_command(
    name: Annotated[str, typer.Argument(help="Who or what will use the key.")],
    role: Annotated[Role, typer.Option(help="A viewer may only read.", case_sensitive=False)],
    expires_in_days: Annotated[int | None, typer.Option(min=1, max=LONGEST_KEY_DAYS, show_default="never")] = None,
    data_dir: DataDir = None,
) -> None:
    """Print a new API key. It cannot be shown again. The service need not be running."""
    from batchwright.store.accounts import create_key

    with _changing_account(name, "keys create", data_dir) as session:
        _, key = create_key(session, name, role, expires_in_days)
    typer.echo(key)


@users_app.command("recover")
def recover_command(
    name: Annotated[str, typer.Argument(help="The user, who is created if there is none.")], data_dir: DataDir = None
) -> None:
    """Make a user an administrator, lift the limit on wrong passwords, and print a new password."""
    from batchwright.store.users import recover

    with _changing_account(name, "users recover", data_dir) as session:
        password = recover(session, name)
    typer.echo(password)


@contextmanager
def _changing_account(name: str, command: str, data_dir: Path | None) -> Iterator["Session"]:
    from batchwright.cli.embedded.databases import visiting_database
    from batchwright.store.audit import Act, acting

    with refusing_bad_input():
        if faults := list(shaped(_Account, {"name": name})[1]):
            raise BadInput(faults)
    settings = settings_with(data_dir=data_dir)
    acting.set(Act("command line", command))
    with explaining_failure(), visiting_database(settings) as database, database.transaction() as session:
        yield session
