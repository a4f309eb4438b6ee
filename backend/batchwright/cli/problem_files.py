"""What the commands that read a problem share."""

from pathlib import Path
from shlex import quote
from typing import Annotated

import typer

from batchwright.cli.errors import BAD_INPUT, refusing_bad_input
from batchwright.formats.files import Reading, load_mapping, parse_answers, read_path
from batchwright.formats.joining import Target
from batchwright.formats.sheets.grid import Question
from batchwright.model.faults import quoted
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
MappingOption = Annotated[Path | None, typer.Option(help="Answers that preview --save-mapping has kept.")]
# These are on how cells are spelt, and so hold for the plant's file too.
_FOR_THE_PLANT = ("dates", "decimal", "clock", "serials", "encoding", "start")


def problem_in(
    file: Path, storage: Storage | None, plant: Path | None, answer: list[str] | None, mapping: Path | None = None
) -> Problem:
    """Print the notes on the file. If it has errors or leaves a question open, print those and exit."""
    return accepted(file, reading_of(file, storage, plant, answer, mapping))


def reading_of(
    file: Path, storage: Storage | None, plant: Path | None, answer: list[str] | None, mapping: Path | None
) -> Reading:
    """Read the file into its plant. Exit if the plant, the mapping or the form of an answer is wrong."""
    with refusing_bad_input():
        answers = parse_answers(answer or ())
    with refusing_bad_input(plant):
        shared = {topic: answers[topic] for topic in _FOR_THE_PLANT if topic in answers}
        supplied = read_path(plant, Target(), shared) if plant else Reading()
        for note in supplied.notes:
            typer.echo(f"Note on {plant}: {note}", err=True)
        stored = supplied.accepted().document() if plant else {}
    with refusing_bad_input(mapping):
        saved = load_mapping(mapping) if mapping else {}
    with refusing_bad_input(file):
        return read_path(file, Target(stored, storage=storage, mapping=saved), answers)


def accepted(file: Path, reading: Reading) -> Problem:
    """As `problem_in`, for a file that has been read."""
    with refusing_bad_input(file):
        for note in reading.notes:
            typer.echo(f"Note: {note}", err=True)
        if reading.sheets and (codes := [code.text for code in reading.sheets.codes if not code.product]):
            example = quote(f"product:{quoted(codes[0])[1:-1]}=PRODUCT")
            typer.echo(f"Note: --answer {example} matches a code to a product; - leaves its rows out.", err=True)
        if questions := [fault for fault in reading.faults if isinstance(fault, Question)]:
            typer.echo("\n".join([f"{file} needs an answer:", *map(_asked, questions)]), err=True)
            reading.faults = [fault for fault in reading.faults if fault not in questions]
            if not reading.faults:
                raise typer.Exit(BAD_INPUT)
        return reading.accepted()


def _asked(question: Question) -> str:
    answers = {quote(f"{question.topic}={choice.answer}"): choice.meaning for choice in question.choices}
    choices = (f"\n    --answer {answer}  ({meaning})" for answer, meaning in answers.items())
    return f"  {question.place}{': ' * bool(question.place)}{question.message}. Add one of:{''.join(choices)}"
