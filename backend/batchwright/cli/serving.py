"""The `serve` command."""

from typing import Annotated

import typer

from batchwright.cli.embedded import refuse_windows
from batchwright.cli.service_options import DataDir, explaining_failure, settings_with


def serve_command(
    data_dir: DataDir = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="0 picks a free one.", show_default="8000")] = None,
) -> None:
    """Run the whole product on this machine: database, broker, worker, API and browser app. Ctrl-C stops it all."""
    with explaining_failure():
        refuse_windows("`batchwright serve`")
        from batchwright.cli.embedded.service import serve

        serve(settings_with(data_dir=data_dir, port=port))
