"""The `solve` and `compile` commands."""

import atexit
import gc
import json
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from batchwright.cli.errors import refusing_bad_input
from batchwright.cli.problem_files import (
    AnswerOption,
    MappingOption,
    PlantOption,
    ProblemFile,
    StorageOption,
    problem_in,
)
from batchwright.compiled.cache import compile_kernels
from batchwright.formats.files import load_result
from batchwright.model.faults import BadInput, Fault, quoted
from batchwright.solvers.catalogue import KERNEL_PACKAGES, METHOD_NAMES
from batchwright.solvers.solving import DEFAULT_TIME_LIMIT, solve

_WORK_LIMIT_HELP = "Work for each thread, in about seconds. One seed and thread count then give one schedule."


def solve_command(
    file: ProblemFile,
    method: Annotated[str, typer.Option(help=f"One of {', '.join(METHOD_NAMES)}.")] = "auto",
    time_limit: Annotated[float | None, typer.Option(help="In seconds: 60, or none with a work limit.")] = None,
    work_limit: Annotated[float | None, typer.Option(help=_WORK_LIMIT_HELP)] = None,
    threads: Annotated[int | None, typer.Option(help="All cores by default, up to 8.")] = None,
    seed: int = 0,
    storage: StorageOption = None,
    plant: PlantOption = None,
    answer: AnswerOption = None,
    mapping: MappingOption = None,
    option: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="An option of the method.")] = None,
    start: Annotated[Path | None, typer.Option(help="An earlier result to improve on.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result document alone.")] = False,
) -> None:
    """Solve a problem. Ctrl-C keeps the best schedule so far. Exit 0: a schedule. Exit 1: none. Exit 2: bad input."""
    from batchwright.cli.progress import live_progress

    _spare_the_collector()
    problem = problem_in(file, storage, plant, answer, mapping)
    with refusing_bad_input(start):
        earlier = load_result(start) if start else None
    seconds = DEFAULT_TIME_LIMIT if time_limit is None and work_limit is None else time_limit
    with refusing_bad_input(), _stop_on_interrupt() as stop, live_progress(problem, seconds) as on_progress:
        result = solve(
            problem,
            method=method,
            time_limit=time_limit,
            work_limit=work_limit,
            threads=threads,
            seed=seed,
            options=dict(map(_option, option or ())),
            start=earlier,
            on_progress=on_progress,
            stop=stop,
        )
    for warning in result.warnings or ():
        typer.echo(f"Warning: {warning}", err=True)
    if as_json:
        typer.echo(json.dumps(result.document()))
    else:
        from batchwright.cli.summary import print_summary

        print_summary(problem, result)
    raise typer.Exit(0 if result.has_schedule else 1)


def compile_command() -> None:
    """Compile the search now, so that the first solve need not wait for it."""
    compile_kernels(KERNEL_PACKAGES)


def _spare_the_collector() -> None:
    """Loading the solvers makes many objects that never die. Sifting them would take a fifth of a small solve."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise BadInput([Fault((), f"{quoted(text)} is not of the form NAME=VALUE", "--option")])
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    stop = threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
