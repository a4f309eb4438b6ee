"""From one cell to one value of a document."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, NamedTuple
from unicodedata import normalize

from batchwright.formats.measures import known_measure
from batchwright.formats.sheets import dates
from batchwright.formats.sheets.code_pages import CODE_PAGES
from batchwright.formats.sheets.conventions import Conventions
from batchwright.formats.sheets.grid import Cell, Value, as_text
from batchwright.formats.sheets.moments import CLOSING, EXCEL_ZERO, START_OF_DAY, Moments, is_day
from batchwright.formats.sheets.names import read_name, read_names
from batchwright.formats.sheets.notes import Notes
from batchwright.formats.sheets.numbers import (
    TIME_UNITS,
    WEEK,
    amount_parts,
    clock_seconds,
    duration_parts,
    looks_like_a_date,
    number_readings,
)
from batchwright.formats.sheets.tables import ATTRIBUTE, Column, folded
from batchwright.formats.sheets.undated import is_at_once, is_unset
from batchwright.model.calendars import SECONDS
from batchwright.model.dates import parse_time_of_day
from batchwright.model.faults import quoted
from batchwright.model.ticks import MILLION, shown

_FAILED_FORMULA = re.compile(r"#(N/A|N/D|NV|NAME\?|[A-Z/0]+!)")
FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "on", "ja", "wahr", "oui", "vrai", "sí", "si"), True),
    **dict.fromkeys(("no", "n", "false", "0", "off", "nein", "falsch", "non", "faux"), False),
}
_LONGEST_TEXT = 2**15
_MEASURED = ("quantity", "batch_size", "remaining", "delivered")
_COLOUR = re.compile(r"#?([0-9a-f]{6})|#([0-9a-f]{3})", re.IGNORECASE)
# Windows pages whose letters are mostly those of cp1252 with other accents.
_LATIN_PAGES = ("cp1250", "cp1254", "cp1257")


class Measured(NamedTuple):
    """A number whose cell names its unit of measure."""

    amount: float
    unit: str


class Values:
    """Reads cells, and raises `ValueError` for one that makes no sense."""

    def __init__(self, conventions: Conventions, *, points_are_usual: bool, code_pages: Sequence[str]) -> None:
        self.conventions = conventions
        self.notes = Notes()
        self.moments = Moments(conventions, self.notes)
        self.time_unit = "h"
        self.has_bare_times = False
        self.has_bare_lengths = False
        self.has_rounded_times = False
        # The keys of the columns in which a day alone means its end.
        self.closing_keys: tuple[str, ...] = CLOSING
        # Whether a number in a cell of its own type is a time, unless it is Excel's count of days.
        self.trusts_numbers = False
        self._points_are_usual = points_are_usual
        self._code_pages = code_pages

    def read(self, value: Value, column: Column, cell: Cell, unit: str | None = None) -> Any:
        """`unit` is the time unit that the column's heading names."""
        text = as_text(value)
        if _FAILED_FORMULA.fullmatch(text):
            raise ValueError(f"its formula has no value but {text}; mend it, or type the value")
        if len(text) > (_LONGEST_TEXT if column.content in ("name", "names") else 100):
            raise ValueError(f"{quoted(text)} is far too long")
        if isinstance(value, str) and column.content not in ("name", "names"):
            value = text = normalize("NFKC", text)
        match column.content:
            case "name" if column.key.startswith(ATTRIBUTE) and not self.trusts_numbers:
                return " ".join(self._spelt(text, cell).split())
            case "name":
                return read_name(self._spelt(text, cell))
            case "names":
                return read_names(self._spelt(text, cell))
            case "word" if column.key == "colour":
                return _known(colour_in(text), text, "a colour such as #1b4965")
            case "word":
                spelt = TIME_UNITS.get(text.lower(), text) if column.key == "time_unit" else text
                return next((word for word in column.words if folded(word) == folded(spelt)), text)
            case "flag":
                return _known(FLAGS.get(text.lower()), text, "yes or no")
            case "number":
                number = self._number(value, cell)
                is_measured = number is None and (column.key in _MEASURED or column.key.isdigit())
                return _known(self._measured(text, cell) if is_measured else number, text, "a number")
            case "duration":
                unit = unit if unit in SECONDS else None
                length = self._duration(value, cell, unit)
                self.has_bare_lengths = self.has_bare_lengths or (not unit and self._number(value, cell) is not None)
                return _known(length, text, "a time such as 1.5, 1:30 or 90 min")
            case "moment":
                if self._is_undated(value):
                    return self._in_place_of_date(value, column, cell)
                return self._moment(value, column, cell, unit)
            case "datetime":
                return _known(self._date(value, cell), text, "a date such as 2027-03-01 06:00")
            case "day":
                day = self._date(value, cell)
                return _known(day and re.sub("T00:00(:00)?$", "", day), text, "a day such as 2027-12-25")
            case "time_of_day":
                return _known(_time_of_day(value), text, "a time of day such as 06:00")
            case "weekdays":
                return _known(dates.weekdays(text), text, "a set of days such as Mon-Fri, or Sat, Sun")

    def day_in(self, value: Value, cell: Cell) -> str | None:
        """The day in a cell whose time of day stands in another."""
        found = self._date(value, cell) if len(as_text(value)) <= 100 else None
        return found and re.sub("T00:00(:00)?$", "", found)

    def _spelt(self, text: str, cell: Cell) -> str:
        """The text was decoded with the first of the code pages. It matters which only if they differ on a name."""
        if len(self._code_pages) < 2 or text.isascii():
            return text
        content = text.encode(self._code_pages[0], "replace")
        pages: dict[str, str] = {}
        for page in self._code_pages:
            pages.setdefault(content.decode(page, "replace"), page)
        readings = {page: f"{quoted(name)}: {CODE_PAGES[page]}" for name, page in pages.items()}
        if self._code_pages[0] == "cp1252" and len(pages) > 1 and set(readings) <= {"cp1252", *_LATIN_PAGES}:
            opening = "The file is read as Western European (encoding=cp1252), so that it spells"
            self.notes.gather(opening, quoted(text))
        elif len(pages) > 1:
            self.conventions.choose("encoding", text, cell, readings, str)
        return text

    def _measured(self, text: str, cell: Cell) -> Measured | None:
        if (parts := amount_parts(text)) and known_measure(parts[1]):
            amount = self._number(parts[0], cell)
            return None if amount is None else Measured(amount, parts[1])
        return None

    def _is_undated(self, value: Value) -> bool:
        """Where Batchwright wrote the cells, even the last day of 2099 is meant."""
        is_written = self.trusts_numbers and (not isinstance(value, str) or re.match(r"[12]\d{3}-|\d+$", value))
        is_zero = isinstance(value, time) and self.moments.start is None
        return is_at_once(value) or (is_unset(value) and not is_written and not is_zero)

    def _in_place_of_date(self, value: Value, column: Column, cell: Cell) -> float | None:
        text = quoted(as_text(value))
        heading = quoted(cell.heading or column.heading)
        if is_at_once(value) and column.key in ("due", "release"):
            self.notes.gather(f"Under {heading}, these mean the plan's start", text)
            return 0.0
        if is_at_once(value) or column.required:
            raise ValueError(f"{text} is no date, and one is needed here")
        self.notes.gather(f"Under {heading}, these mean that there is no date", text)
        return None

    def _moment(self, value: Value, column: Column, cell: Cell, unit: str | None) -> float | str:
        text = as_text(value)
        if text.endswith(START_OF_DAY):
            return str(_known(self._date(text.removesuffix(START_OF_DAY), cell), text, "a date"))
        closes = column.key in CLOSING
        is_time = self.trusts_numbers or self.time_unit == "s" or self.conventions.answers.get("serials") == "times"
        if unit is None and not is_time and self.moments.is_year_and_week(text):
            unit = WEEK
        may_be_period = unit == WEEK or isinstance(value, str)
        if may_be_period and (edge := self.moments.period(text, cell, is_week=unit == WEEK, closes=closes)):
            return edge
        found = self._date(value, cell) if unit == WEEK else self._time_or_date(value, cell, unit)
        if found is None and not column.required:
            found = self.moments.weekday(text)
        if found is None:
            raise ValueError(f"{quoted(text)} is not a date such as 2027-03-01 06:00, or a time such as 36 h")
        if (
            closes
            and not self.trusts_numbers
            and re.fullmatch(r".{10}T00:00(:00)?", str(found))
            and "24:00" not in text
        ):
            if self.conventions.answers.get("due_days") == "end":
                found = str(found)[:10]
            else:
                self.notes.add(
                    f"00:00 under {quoted(cell.heading)} is the day's first moment, and not its end "
                    "(due_days=end makes it the end)."
                )
        if is_day(found) and column.key in self.closing_keys:
            self.notes.add(f"A day alone under {quoted(cell.heading or column.heading)} means the end of that day.")
            return self.moments.end_of(str(found))
        if is_day(found) and closes and not self.closing_keys:
            self.notes.add(
                f"A day alone under {quoted(cell.heading)} means its first moment, as it does in a workbook of the "
                "first release (due_days=end makes it the day's end)."
            )
        return self.moments.in_zone_of_heading(found, cell) if isinstance(found, str) else found

    def _time_or_date(self, value: Value, cell: Cell, unit: str | None) -> float | str | None:
        had_bare_times = self.has_bare_times
        elapsed = self._duration(value, cell, unit)
        if elapsed is None:
            return self.moments.spelt(value, cell)
        number = self._number(value, cell) if unit is None else None
        if number is not None and (day := self._date_for_time(value, number, cell)):
            self.has_bare_times = had_bare_times
            return self.moments.seen(day)
        if self.moments.start and unit is None and not self.trusts_numbers and not as_text(value)[-1].isalpha():
            self.notes.add(f"A time with no date under {quoted(cell.heading)} counts from the plan's start.")
        return elapsed

    def _date_for_time(self, value: Value, number: float, cell: Cell) -> str | None:
        """The date that a number is taken for, where it could also be a time."""
        if self.conventions.answers.get("serials") == "times":
            return None
        if self.trusts_numbers and not isinstance(value, str) and not looks_like_a_date(number):
            return None
        if not (found := self.moments.date_in_number(value, number, cell)):
            return None
        day, is_sure = found
        # Twenty million seconds are less than a year.
        if is_sure and self.time_unit != "s":
            self.notes.gather(f"Numbers under {quoted(cell.heading)} are read as dates", f"{as_text(value)} as {day}")
            return day
        readings = {"dates": day, "times": f"{shown(number)} {self.time_unit} after the start"}
        return self.conventions.choose("serials", as_text(value), cell, readings, str)

    def _number(self, value: Value, cell: Cell) -> float | None:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        if not isinstance(value, str):
            return None
        text = as_text(value)
        if text.isascii() and text.isdigit():
            return float(text)
        readings = number_readings(text)
        if not readings:
            return None
        # A program that parts cells with commas writes decimal points.
        usual = "point" if self._points_are_usual and "," not in text else None
        return self.conventions.choose("decimal", text, cell, readings, _plain, usual)

    def _duration(self, value: Value, cell: Cell, unit: str | None) -> float | None:
        number = self._number(value, cell)
        if number is not None and (unit is None or abs(number) > 1e18):
            self.has_bare_times = True
            return number
        seconds = self._seconds(value, cell, unit) if number is None else Fraction(str(number)) * SECONDS[unit or ""]
        if seconds is None:
            return None
        count = seconds / SECONDS[self.time_unit]
        self.has_rounded_times |= (count * MILLION).denominator > 1
        return float(count)

    def _seconds(self, value: Value, cell: Cell, unit: str | None) -> Fraction | None:
        if (length := _length(value)) is not None:
            return Fraction(round(length.total_seconds()))
        text = as_text(value)
        if (seconds := clock_seconds(text)) is not None:
            if (unit or self.time_unit) in ("h", "d") or text.count(":") > 1 or text.endswith("h"):
                return seconds
            readings = {"h:mm": seconds, "m:ss": seconds / 60}
            return self.conventions.choose("clock", text, cell, readings, lambda each: f"{shown(each / 60.0)} min")
        total = None
        for digits, part_unit in duration_parts(text) or ():
            if (number := self._number(digits, cell)) is None:
                return None
            total = (total or 0) + Fraction(str(number)) * SECONDS[part_unit]
        return total

    def _date(self, value: Value, cell: Cell) -> str | None:
        """A cell that can only be a date."""
        if found := self.moments.spelt(value, cell):
            return found
        number = self._number(value, cell)
        meant = None if number is None else self.moments.date_in_number(value, number, cell)
        return meant and self.moments.seen(meant[0])


def colour_in(text: str) -> str | None:
    """As #rrggbb, for such as FF8800 and #f80."""
    found = _COLOUR.fullmatch(text)
    return found and f"#{found[1] or ''.join(2 * digit for digit in found[2])}"


def _known(value: Any, text: str, expected: str) -> Any:
    if value is None:
        raise ValueError(f"{quoted(text)} is not {expected}")
    return value


def _plain(number: float) -> str:
    return f"{number:.15g}"


def _length(value: Value) -> timedelta | None:
    """The length of time in one of Excel's time cells."""
    if isinstance(value, time):
        return datetime.combine(EXCEL_ZERO, value) - EXCEL_ZERO
    if isinstance(value, date) and value.year <= 1900:
        return (value if isinstance(value, datetime) else datetime.combine(value, time())) - EXCEL_ZERO
    return value if isinstance(value, timedelta) else None


def _time_of_day(value: Value) -> str | None:
    length = _length(value)
    text = as_text(value) if length is None else as_text(length).zfill(5)
    text = re.sub(r"^24:00:00$", "24:00", re.sub(r"^(\d\d)(\d\d)(00)?$", r"\1:\2", text.removesuffix(" Uhr")))
    if hour := re.fullmatch(r"(\d{1,2})(?:[.h](\d\d)|h)?", text) if isinstance(value, str) or text.isdigit() else None:
        text = f"{hour[1]:0>2}:{hour[2] or '00'}"
    with suppress(ValueError):
        parse_time_of_day(text)
        return text
    clock = dates.time_of_day(text)
    return None if clock is None else as_text(clock)
