"""Live progress on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from batchwright.model.result import Result
from batchwright.model.validation import Problem
from batchwright.model.wording import standing


@contextmanager
def live_progress(problem: Problem, time_limit: float | None) -> Iterator[Callable[[Result], None] | None]:
    """Give a callback that shows each improvement on standard error; or None, if that is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    began = time.monotonic()
    latest = "Searching."
    spinner = Spinner("dots")
    of_limit = "" if time_limit is None else f" of {time_limit:g}"

    def line() -> Spinner:
        spinner.update(text=Text.assemble((f"{time.monotonic() - began:.0f}{of_limit} s  ", "dim"), latest))
        return spinner

    def show(result: Result) -> None:
        nonlocal latest
        latest = standing(problem, result)

    with Live(
        console=Console(stderr=True), get_renderable=line, transient=True, refresh_per_second=8, redirect_stdout=False
    ):
        yield show
