"""What the service's commands share: their settings, and how they say that they cannot start."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from pydantic import ValidationError

from batchwright.cli.embedded import CannotStart
from batchwright.cli.errors import refusing_bad_input
from batchwright.model.faults import BadInput, Fault

if TYPE_CHECKING:
    from batchwright.settings import Settings

DataDir = Annotated[Path | None, typer.Option(help="Where the embedded database lives.", show_default="per user")]


def settings_with(**flags: Any) -> "Settings":
    """The settings in the environment, and over them the flags that were given."""
    from batchwright.settings import Settings

    with refusing_bad_input():
        try:
            return Settings(**{name: value for name, value in flags.items() if value is not None})
        except ValidationError as refusal:
            raise BadInput(
                Fault((), error["msg"].removeprefix("Value error, "), f"BATCHWRIGHT_{error['loc'][0]}".upper())
                for error in refusal.errors()
            ) from None


@contextmanager
def explaining_failure() -> Iterator[None]:
    try:
        yield
    except CannotStart as failure:
        typer.echo(str(failure), err=True)
        raise typer.Exit(1) from None
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        typer.echo(f"The disk of {error.filename or 'the data folder'} is full. Free some space.", err=True)
        raise typer.Exit(1) from None
