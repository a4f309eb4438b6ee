"""How commands report bad input."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from batchwright.model.faults import BadInput
from batchwright.solvers.method import MethodRefused

BAD_INPUT = 2


@contextmanager
def refusing_bad_input(file: Path | None = None) -> Iterator[None]:
    """Print every error on standard error, and exit with 2."""
    try:
        yield
    except BadInput as refusal:
        count = len(refusal.faults)
        heading = f"{file} has {count} error{'s' * (count > 1)}:" if file else "Cannot go on:"
        typer.echo("\n".join([heading, *(f"  {fault}" for fault in refusal.faults)]), err=True)
        raise typer.Exit(BAD_INPUT) from None
    except MethodRefused as refusal:
        typer.echo(f"{refusal}.", err=True)
        raise typer.Exit(BAD_INPUT) from None
