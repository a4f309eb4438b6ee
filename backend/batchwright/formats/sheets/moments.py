"""From a cell to a date: with or without its year, its separators or its time of day, or as a whole week."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from batchwright.formats.sheets import dates
from batchwright.formats.sheets.conventions import Conventions
from batchwright.formats.sheets.grid import Cell, Value, as_text
from batchwright.formats.sheets.notes import Notes
from batchwright.formats.sheets.numbers import looks_like_a_date
from batchwright.model.dates import first_moment, instant, parse_datetime, parse_zone
from batchwright.model.faults import quoted

# The keys of the limits for which a day or a week means its end.
CLOSING = ("due", "deadline", "end")
# After a day in a column of due dates, this keeps it the first moment that it is in a document.
START_OF_DAY = " (start of day)"
# Excel shows a length of time above a day, in a plain time format, as a date just after this one.
EXCEL_ZERO = datetime(1899, 12, 31)
_LAST_SECOND = datetime.max.replace(microsecond=0)
_ZONE_IN_HEADING = re.compile(r"(?<![a-z])(?:UTC|GMT)(?: ?([-+]) ?(\d\d?)(?::?(\d\d))?)?(?![a-z])", re.I)
_DAY_DOT_MONTH = re.compile(r"(0?[1-9]|[12]\d|3[01])\.(0[1-9]|1[0-2])")


class Moments:
    """Reads dates as the texts of a document. A day alone stays a day, until `end_of` makes it a moment."""

    def __init__(self, conventions: Conventions, notes: Notes) -> None:
        self.start: date | None = None
        self.zone = ZoneInfo("UTC")
        self.earliest_day = ""
        self._conventions = conventions
        self._notes = notes
        self._noted: set[str] = set()

    def set_clock(self, start: object, zone: object) -> None:
        """Take a document's `start` and `time_zone`. If either is wrong, the check of the document says so."""
        with suppress(ValueError):
            self.start = parse_datetime(str(start)).date()
        with suppress(ValueError):
            self.zone = parse_zone(str(zone))

    def spelt(self, value: Value, cell: Cell) -> str | None:
        """The day or the moment that a cell spells out."""
        if isinstance(value, datetime):
            return self.seen(as_text((min(value, _LAST_SECOND) + timedelta(seconds=0.5)).replace(microsecond=0)))
        text = as_text(value)
        with suppress(ValueError):
            if " " not in text and parse_datetime(text):
                return self.seen(text)
        if readings := dates.date_readings(text):
            return self._chosen(readings, text, cell)
        if readings := dates.date_readings(text, self._near):
            day = self._chosen(readings, text, cell)
            self._note("year", f"A date with no year takes it from the plan's start: {quoted(text)} is {day[:10]}.")
            return day
        return None

    def weekday(self, text: str) -> str | None:
        """The day that such as Friday is, counted from the plan's start."""
        if self.start and (coming := dates.coming_weekday(text, self.start)):
            self._note("weekday", f"A weekday is the first from the plan's start: {quoted(text)} is {coming}.")
            return self.seen(as_text(coming))
        return None

    def date_in_number(self, value: Value, number: float, cell: Cell) -> tuple[str, bool] | None:
        """The date that a number may stand for, and whether it surely does."""
        text = as_text(value)
        if looks_like_a_date(number) and not text.startswith("0"):
            moment = EXCEL_ZERO + timedelta(minutes=round((number - 1) * 1440))
            return as_text(moment.date() if number.is_integer() else moment), False
        if readings := dates.compact_readings(text, self._near):
            return as_text(self._conventions.choose("dates", text, cell, readings, dates.spelt_out)), len(text) > 6
        is_likely = self.start is not None or text.startswith("0")
        if is_likely and _DAY_DOT_MONTH.fullmatch(text) and (readings := dates.date_readings(text, self._near)):
            return as_text(next(iter(readings.values()))), False
        return None

    def is_year_and_week(self, text: str) -> bool:
        """Whether it is such as SAP's 202710, in a year close to the start."""
        found = re.fullmatch(r"(20\d\d)(0[1-9]|[1-4]\d|5[0-3])", text)
        return found is not None and abs(int(found[1]) - self._near.year) <= 1

    def period_in(self, text: str, cell: Cell, *, is_week: bool, after: date | None = None) -> dates.Period | None:
        """The week or the month that a text names. If it names no year, it may be known to come `after` a day."""
        readings = dates.period_readings(text, after + dates.LOOKING_BACK if after else self._near, is_week=is_week)
        return self._conventions.choose("periods", text, cell, readings, str) if readings else None

    def period(self, text: str, cell: Cell, *, is_week: bool, closes: bool) -> str | None:
        """The first day of a week or a month; or for a limit that `closes` it, the moment at which it is over."""
        if (period := self.period_in(text, cell, is_week=is_week)) is None:
            return None
        edge = "end" if closes else "beginning"
        self._note(
            f"{period.kind} {edge}",
            f"A {period.kind[:-1]} under {quoted(cell.heading)} means its {edge}: {quoted(text)} is {period}.",
        )
        day = self.seen(as_text(period.last if closes else period.first))
        return self.end_of(day) if closes else day

    def end_of(self, day: str) -> str:
        """The moment at which a day is over."""
        following = parse_datetime(day).date() + timedelta(days=1)
        midnight = as_text(datetime.combine(following, time()))
        try:
            instant(midnight, self.zone)
        except ValueError:
            # The clocks change at this midnight.
            return first_moment(following, self.zone).astimezone(self.zone).isoformat(timespec="minutes")
        return midnight

    def in_zone_of_heading(self, moment: str, cell: Cell) -> str:
        """A heading such as "Due (UTC)" gives its offset to the times of day that have none."""
        zone = _ZONE_IN_HEADING.search(cell.heading)
        if zone is None or not re.fullmatch(r".{10}T[\d:.]+", moment):
            return moment
        self._notes.add(f"Times of day under {quoted(cell.heading)} are read in {zone[0]}, as the heading says.")
        sign, hours, minutes = zone.groups()
        return f"{moment}{sign}{hours:0>2}:{minutes or '00'}" if sign else f"{moment}Z"

    def seen(self, found: str) -> str:
        """Keep track of the file's earliest day."""
        self.earliest_day = min(self.earliest_day or found, found)[:10]
        return found

    @property
    def _near(self) -> date:
        return self.start or date.today()

    def _chosen(self, readings: dict[str, date], text: str, cell: Cell) -> str:
        # No country writes the month first with dots.
        usual = "day-first" if re.search(r"\d\. ?\d", text[:16]) else None
        day = self._conventions.choose("dates", text, cell, readings, dates.spelt_out, usual)
        return self.seen(day.isoformat() if isinstance(day, datetime) and day.tzinfo else as_text(day))

    def _note(self, kind: str, sentence: str) -> None:
        if kind not in self._noted:
            self._noted.add(kind)
            self._notes.add(sentence)


def is_day(moment: object) -> bool:
    """Whether a document's moment is a day alone."""
    return isinstance(moment, str) and len(moment) == len("2027-03-01")


def could_be_a_date(number: float) -> bool:
    """Whether a time might be taken for a date when it stands in a cell with no unit."""
    return number >= 40_000 or bool(_DAY_DOT_MONTH.fullmatch(as_text(number)))
