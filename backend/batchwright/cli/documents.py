"""The `check` and `schema` commands."""

import json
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
from batchwright.model.schema import json_schema
from batchwright.model.ticks import shown


def check_command(
    problem_file: ProblemFile,
    result_file: Annotated[Path, typer.Argument(metavar="RESULT")],
    storage: StorageOption = None,
    plant: PlantOption = None,
    answer: AnswerOption = None,
    mapping: MappingOption = None,
) -> None:
    """List every rule that a result breaks. Exit 0: none. Exit 1: some. Exit 2: bad input."""
    problem = problem_in(problem_file, storage, plant, answer, mapping)
    with refusing_bad_input(result_file):
        result = load_result(result_file)
    violations = check(problem, result)
    if violations:
        typer.echo(f"{len(violations)} broken rule{'s' * (len(violations) > 1)}:")
        typer.echo("\n".join(f"  [{violation.rule}] {violation.message}" for violation in violations))
        raise typer.Exit(1)
    typer.echo(f"The schedule is valid. Its objective is {shown(result.objective or 0)}.")


def schema_command(document: Annotated[Literal["problem", "result"], typer.Argument()] = "problem") -> None:
    """Print the JSON Schema of a problem or a result."""
    typer.echo(json.dumps(json_schema(document), indent=1))
