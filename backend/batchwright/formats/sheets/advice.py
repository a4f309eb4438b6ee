"""What the plant's editor points out in calendars that are valid, with the tables that would mend them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice

from batchwright.formats.sheets import tables
from batchwright.formats.sheets.editing import Rows, table_texts
from batchwright.formats.sheets.notes import listed_names
from batchwright.formats.sheets.rows import Json
from batchwright.model.recipes import Unit
from batchwright.model.validation.calendar_warnings import SplitNight, shift_warnings, split_nights

_MOST_OF_A_KIND = 5


@dataclass(frozen=True)
class Advice:
    """`tables` replace those of the same name, if the planner takes the `offer`."""

    message: str
    offer: str | None = None
    tables: dict[str, Rows] | None = None


def calendar_advice(entries: list[Json]) -> list[Advice]:
    """For the units of a plant that has no errors. A holiday is mended for all its units at once."""
    units = [Unit.model_validate(entry) for entry in entries]
    advice = [Advice(f"U{warning[1:]}.") for warning in islice(shift_warnings(units), _MOST_OF_A_KIND)]
    by_day: dict[str, list[SplitNight]] = defaultdict(list)
    for night in islice(split_nights(units), 10_000):
        by_day[night.day].append(night)
    for day, nights in islice(by_day.items(), _MOST_OF_A_KIND):
        message = f"The holiday {day} of {listed_names(night.unit for night in nights)} {nights[0].effect}."
        mending = {night.unit: night for night in nights}
        mended = {"units": [_mended(entry, mending.get(entry["name"])) for entry in entries]}
        replaced = {table.name: table_texts(table, mended) for table in (tables.HOLIDAYS, tables.DOWNTIME)}
        advice.append(Advice(message, "Close just the shifts that begin that day", replaced))
    return advice


def _mended(unit: Json, night: SplitNight | None) -> Json:
    if night is None:
        return unit
    closed = [{"start": night.instead[0], "end": night.instead[1]}] if night.instead else []
    holidays = [day for day in unit["holidays"] if day != night.day]
    return {**unit, "holidays": holidays, "downtime": [*unit.get("downtime", ()), *closed]}
