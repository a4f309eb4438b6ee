"""What the commands that read a problem share."""

from pathlib import Path
from typing import Annotated

import typer

from batchwright.cli.errors import BAD_INPUT, refusing_bad_input
from batchwright.formats.files import load, parse_answers, read_path
from batchwright.formats.joining import Target
from batchwright.formats.sheets.grid import Question
from batchwright.model.recipes import Storage
from batchwright.model.validation import Problem

ProblemFile = Annotated[Path, typer.Argument(metavar="PROBLEM", help="JSON, a workbook, CSV or a benchmark file.")]
StorageOption = Annotated[
    Storage | None, typer.Option(help="Replaces the problem's default policy.", case_sensitive=False)
]
PlantOption = Annotated[Path | None, typer.Option(help="A problem that supplies the plant for a list of orders.")]
AnswerOption = Annotated[
    list[str] | None,
    typer.Option(metavar="TOPIC=ANSWER", help="Settles what a spreadsheet leaves open, such as dates=day-first."),
]


def problem_in(file: Path, storage: Storage | None, plant: Path | None, answer: list[str] | None) -> Problem:
    """Print the notes on the file. If it has errors or leaves a question open, print those and exit."""
    with refusing_bad_input():
        answers = parse_answers(answer or ())
    with refusing_bad_input(plant):
        stored = load(plant, answers=answers).document() if plant else {}
    with refusing_bad_input(file):
        reading = read_path(file, Target(stored, storage=storage), answers)
        for note in reading.notes:
            typer.echo(f"Note: {note}", err=True)
        if questions := [fault for fault in reading.faults if isinstance(fault, Question)]:
            typer.echo("\n".join([f"{file} needs an answer:", *map(_asked, questions)]), err=True)
            reading.faults = [fault for fault in reading.faults if fault not in questions]
            if not reading.faults:
                raise typer.Exit(BAD_INPUT)
        return reading.accepted()


def _asked(question: Question) -> str:
    choices = (f"\n    --answer {question.topic}={choice.answer}  ({choice.meaning})" for choice in question.choices)
    return f"  {question.place}{': ' * bool(question.place)}{question.message}. Add one of:{''.join(choices)}"
