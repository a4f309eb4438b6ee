"""The `export` and `workbook` commands."""

from datetime import datetime
from math import inf
from pathlib import Path
from typing import Annotated, Literal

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
from batchwright.formats.files import load_result
from batchwright.model.checker import check
from batchwright.model.faults import BadInput, Fault

_DAY = ["%Y-%m-%d"]


def export_command(
    problem_file: ProblemFile,
    result_file: Annotated[Path, typer.Argument(metavar="RESULT", help="What solve --json printed.")],
    outputs: Annotated[list[Path], typer.Argument(metavar="OUTPUT...", help="Ending in .xlsx, .csv, .html or .svg.")],
    start: Annotated[float, typer.Option("--from", min=0, help="Only what runs after this time.")] = 0,
    end: Annotated[float | None, typer.Option("--until", min=0, help="Only what runs before this time.")] = None,
    first_day: Annotated[datetime | None, typer.Option(formats=_DAY, help="Only from this day on.")] = None,
    last_day: Annotated[datetime | None, typer.Option(formats=_DAY, help="Only up to and with this day.")] = None,
    unit: Annotated[list[str] | None, typer.Option(help="Only this unit or tank. Repeat it for several.")] = None,
    storage: StorageOption = None,
    plant: PlantOption = None,
    answer: AnswerOption = None,
    mapping: MappingOption = None,
) -> None:
    """Write a schedule as dispatch lists (.xlsx, .csv), a report (.html) or a picture (.svg)."""
    from batchwright.handouts.catalogue import HANDOUTS
    from batchwright.handouts.choices import known_vessels, window_of_days
    from batchwright.handouts.excerpt import excerpt_of

    until = inf if end is None else end
    with refusing_bad_input():
        _refuse_outputs(outputs, list(HANDOUTS), [problem_file, result_file, plant])
        if not start < until:
            raise BadInput([Fault((), "must be after --from", "--until")])
    problem = problem_in(problem_file, storage, plant, answer, mapping)
    with refusing_bad_input(result_file):
        result = load_result(result_file)
        if violations := check(problem, result):
            raise BadInput(Fault((), violation.message) for violation in violations)
    with refusing_bad_input():
        vessels = known_vessels(problem, unit or ())
        since, before = window_of_days(problem, result, first_day and first_day.date(), last_day and last_day.date())
    for output in outputs:
        handout = HANDOUTS[output.suffix[1:].lower()]
        excerpt = excerpt_of(problem, result, handout.most_operations, max(start, since), min(until, before), vessels)
        _write(output, handout.write(excerpt), excerpt.omission)


def workbook_command(
    output: Annotated[Path, typer.Argument(metavar="OUTPUT", help="Ending in .xlsx.")],
    problem_file: Annotated[Path | None, typer.Option("--problem", help="Fill it with this problem.")] = None,
    kind: Annotated[Literal["recipes", "mix"], typer.Option(help="The kind of an empty template.")] = "recipes",
    answer: AnswerOption = None,
) -> None:
    """Write a workbook with a sheet for each table: an empty template, or a problem to edit."""
    from batchwright.formats.sheets.writing import problem_workbook, template_workbook

    with refusing_bad_input():
        _refuse_outputs([output], ["xlsx"], [problem_file])
        if problem_file is None and output.exists():
            raise BadInput([Fault((), "exists already, and an empty template would erase it", str(output))])
    problem = problem_in(problem_file, None, None, answer) if problem_file else None
    _write(output, problem_workbook(problem) if problem else template_workbook(kind))


def _refuse_outputs(outputs: list[Path], suffixes: list[str], inputs: list[Path | None]) -> None:
    for output in outputs:
        if output.suffix[1:].lower() not in suffixes:
            raise BadInput([Fault((), f"must end in .{' or .'.join(suffixes)}", str(output))])
        if any(file and file.resolve() == output.resolve() for file in inputs):
            raise BadInput([Fault((), "is also an input; choose another name", str(output))])


def _write(output: Path, content: bytes, remark: str = "") -> None:
    with refusing_bad_input():
        try:
            output.write_bytes(content)
        except OSError as error:
            raise BadInput([Fault((), f"cannot write {output}: {(error.strerror or str(error)).lower()}")]) from None
    typer.echo(f"Wrote {output}. {remark}".strip())
