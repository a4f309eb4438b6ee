"""The unit in which a file's plain times count."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.grid import Choice, Question, as_text, question, value_at
from batchwright.formats.sheets.headers import Header, Heading
from batchwright.formats.sheets.numbers import TIME_UNITS, number_readings
from batchwright.formats.sheets.recognition.labels import unit_in
from batchwright.model.calendars import SECONDS
from batchwright.model.faults import quoted

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days"}
_SAMPLE_ROWS = 500


def give_units(header: Header, answer: str | None) -> None:
    """Give the columns of times that name no unit the one that is answered, or else the one in the sheet's title."""
    bare = [heading for heading in _lengths(header) if heading.unit not in SECONDS]
    if bare and (unit := answer or unit_in(header.title)):
        header.headings = [replace(each, unit=unit) if each in bare else each for each in header.headings]
        if not answer:
            header.notes.append(f"Times{header.grid.mention} are read in {UNIT_NAMES[unit]}, as its title says.")


def finest_unit(headers: list[Header]) -> str:
    """The finest that a heading or a column of time units names, or else hours."""
    named = {heading.unit for header in headers for heading in header.headings}
    for header in headers:
        if units := header.heading("time_unit"):
            named.update(TIME_UNITS.get(text.lower()) for text in _texts(header, units))
    return min((unit for unit in named if unit in SECONDS), key=SECONDS.__getitem__, default="h")


def unit_question(headers: list[Header], answers: Mapping[str, str]) -> Question | None:
    """For a file with no settings and no plant, in which only a lesser time, such as a transfer, names a unit."""
    finest = finest_unit(headers)
    for header in headers if finest != "h" and "times" not in answers else ():
        time = header.heading("time") if header.holds(tables.RECIPES) and "time_unit" not in header.keys else None
        if time and time.unit is None and any(map(number_readings, _texts(header, time))):
            message = f"this column names no unit, while another is in {UNIT_NAMES[finest]}"
            choices = [Choice(unit, f"{quoted(time.label)} is in {UNIT_NAMES[unit]}") for unit in ("h", finest)]
            return question("times", message, choices, time.cell)
    return None


def _lengths(header: Header) -> list[Heading]:
    return [heading for heading in header.headings if heading.column and heading.column.content == "duration"]


def _texts(header: Header, heading: Heading) -> Iterator[str]:
    return (as_text(value_at(header.grid.rows[row], heading.position))[:100] for row in header.body[:_SAMPLE_ROWS])
