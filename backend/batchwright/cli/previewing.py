"""The `preview` command."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from batchwright.cli.errors import refusing_bad_input
from batchwright.cli.problem_files import AnswerOption, MappingOption, PlantOption, ProblemFile, accepted, reading_of
from batchwright.formats.changes import SectionChanges
from batchwright.formats.files import Reading
from batchwright.model.faults import BadInput, Fault, quoted

if TYPE_CHECKING:
    from batchwright.formats.sheets.headers import Header

_MOST_ENTRIES = 20


def preview_command(
    file: ProblemFile,
    plant: PlantOption = None,
    answer: AnswerOption = None,
    mapping: MappingOption = None,
    save_mapping: Annotated[
        Path | None, typer.Option(help="Keep the answers in this JSON file, for --mapping.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the problem document alone.")] = False,
) -> None:
    """Show how a file is understood and what it changes in the plant. Exit 0: it can be read. Exit 2: it cannot."""
    with refusing_bad_input():
        inputs = [each.resolve() for each in (file, plant) if each]
        if save_mapping and save_mapping.resolve() in inputs:
            raise BadInput([Fault((), "is also an input; choose another name", str(save_mapping))])
    # Saving adds to what the file holds already.
    earlier = mapping or (save_mapping if save_mapping and save_mapping.exists() else None)
    reading = reading_of(file, None, plant, answer, earlier)
    if not as_json:
        for sheet in reading.sheets.sheets if reading.sheets else ():
            _print_columns(sheet.header)
        for section in reading.changes:
            _print_changes(section)
    problem = accepted(file, reading)
    typer.echo(json.dumps(problem.document()) if as_json else f"{file} can be read.")
    if save_mapping:
        _save(reading, save_mapping)


def _print_columns(header: "Header") -> None:
    from batchwright.formats.sheets.grid import as_text, column_letters, value_at
    from batchwright.formats.sheets.recognition.kinds import kind_name, meaning_name

    place = f"Sheet {quoted(header.grid.name)}" if header.grid.name else "The file"
    typer.echo(f"{place}: table={kind_name(header.table)}, header={header.row + 1}")
    width = max((len(quoted(heading.cell.heading)) for heading in header.headings), default=0)
    rows = [header.grid.rows[row] for row in header.body[:3]]
    for heading in header.headings:
        samples = ", ".join(quoted(as_text(value_at(cells, heading.position))) for cells in rows)
        name = f"{column_letters(heading.position):>3}  {quoted(heading.cell.heading):{width}}"
        typer.echo(f"{name}  {meaning_name(heading.column):15}  {samples}")


def _print_changes(section: SectionChanges) -> None:
    fates = {"added": section.added, "changed": section.changed, "removed": section.removed}
    counts = [f"{len(entries):,} {fate}" for fate, entries in fates.items() if entries]
    typer.echo(f"{section.key.title()}: {', '.join(counts) or 'unchanged'}")
    for fate, entries in fates.items():
        for entry in entries[:_MOST_ENTRIES]:
            typer.echo(f"  {fate} {quoted(entry.name)}: {entry.detail}")
        if len(entries) > _MOST_ENTRIES:
            typer.echo(f"  and {len(entries) - _MOST_ENTRIES:,} more {fate}")


def _save(reading: Reading, path: Path) -> None:
    with refusing_bad_input():
        if reading.sheets is None:
            raise BadInput([Fault((), "only a spreadsheet has a mapping", "--save-mapping")])
        text = json.dumps(reading.sheets.learnt(reading.sheets.mapping).document(), indent=1, ensure_ascii=False)
        try:
            path.write_text(text + "\n", encoding="utf-8")
        except OSError as error:
            raise BadInput([Fault((), f"cannot write {path}: {(error.strerror or str(error)).lower()}")]) from None
    typer.echo(f"Wrote {path}.", err=True)
