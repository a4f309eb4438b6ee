"""From one cell to one value of a document."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any
from unicodedata import normalize

from batchwright.formats.sheets import dates
from batchwright.formats.sheets.code_pages import CODE_PAGES
from batchwright.formats.sheets.conventions import Conventions
from batchwright.formats.sheets.grid import Cell, Value, as_text
from batchwright.formats.sheets.names import read_name, read_names
from batchwright.formats.sheets.numbers import (
    TIME_UNITS,
    clock_seconds,
    duration_parts,
    looks_like_a_date,
    number_readings,
)
from batchwright.formats.sheets.tables import Column, folded
from batchwright.model.calendars import SECONDS
from batchwright.model.dates import parse_datetime, parse_time_of_day
from batchwright.model.faults import quoted
from batchwright.model.ticks import MILLION, shown

_FAILED_FORMULA = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)")
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "on", "ja", "wahr", "oui", "vrai"), True),
    **dict.fromkeys(("no", "n", "false", "0", "off", "nein", "falsch", "non", "faux"), False),
}
# Excel shows a length of time above a day, in a plain time format, as a date just after this one.
_EXCEL_ZERO = datetime(1899, 12, 31)
_LAST_SECOND = datetime.max.replace(microsecond=0)
_LONGEST_TEXT = 2**15


class Values:
    """Reads cells, and raises `ValueError` for one that makes no sense."""

    def __init__(self, conventions: Conventions, *, commas_delimit: bool, code_pages: Sequence[str]) -> None:
        self.conventions = conventions
        self.time_unit = "h"
        self.has_bare_times = False
        self.has_rounded_times = False
        self.earliest_day = ""
        self._commas_delimit = commas_delimit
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
            case "name":
                return read_name(self._spelt(text, cell))
            case "names":
                return read_names(self._spelt(text, cell))
            case "word":
                spelt = TIME_UNITS.get(text.lower(), text) if column.key == "time_unit" else text
                return next((word for word in column.words if folded(word) == folded(spelt)), text)
            case "flag":
                return _known(_FLAGS.get(text.lower()), text, "yes or no")
            case "number":
                return _known(self._number(value, cell), text, "a number")
            case "duration":
                return _known(self._duration(value, cell, unit), text, "a time such as 1.5, 1:30 or 90 min")
            case "moment":
                elapsed = self._duration(value, cell, unit)
                if elapsed is not None and unit is None and (day := self._serial_date(value, cell)):
                    readings = {"dates": day, "times": f"{shown(elapsed)} {self.time_unit} after the start"}
                    elapsed = None if self.conventions.choose("serials", text, cell, readings, str) == day else elapsed
                found = self._date(value, cell) if elapsed is None else elapsed
                return _known(found, text, "a date such as 2027-03-01 06:00, or a time such as 36 h")
            case "datetime":
                return _known(self._date(value, cell), text, "a date such as 2027-03-01 06:00")
            case "day":
                day = self._date(value, cell)
                return _known(day and re.sub("T00:00(:00)?$", "", day), text, "a day such as 2027-12-25")
            case "time_of_day":
                return _known(_time_of_day(value), text, "a time of day such as 06:00")
            case "weekdays":
                return _known(dates.weekdays(text), text, "a set of days such as Mon-Fri, or Sat, Sun")

    def _spelt(self, text: str, cell: Cell) -> str:
        """The text was decoded with the first of the code pages. It matters which only if they differ on a name."""
        if len(self._code_pages) < 2 or text.isascii():
            return text
        content = text.encode(self._code_pages[0], "replace")
        pages: dict[str, str] = {}
        for page in self._code_pages:
            pages.setdefault(content.decode(page, "replace"), page)
        if len(pages) > 1:
            readings = {page: f"{quoted(name)}: {CODE_PAGES[page]}" for name, page in pages.items()}
            self.conventions.choose("encoding", text, cell, readings, str)
        return text

    def _number(self, value: Value, cell: Cell) -> float | None:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        if not isinstance(value, str):
            return None
        text = as_text(value)
        if text.isascii() and text.isdigit():
            return float(text)
        readings = number_readings(text)
        # A program that parts cells with commas writes decimal points.
        if self._commas_delimit and "," not in text and "decimal" not in self.conventions.answers:
            readings = {"point": readings["point"]} if "point" in readings else readings
        return self.conventions.choose("decimal", text, cell, readings, _plain) if readings else None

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
        if found := self._date_text(value, cell) or self._serial_date(value, cell):
            self.earliest_day = min(self.earliest_day or found, found)[:10]
        return found

    def _serial_date(self, value: Value, cell: Cell) -> str | None:
        """A date that has lost its format shows as Excel's count of days."""
        number = self._number(value, cell)
        if number is None or not looks_like_a_date(number):
            return None
        moment = _EXCEL_ZERO + timedelta(minutes=round((number - 1) * 1440))
        return as_text(moment.date() if number.is_integer() else moment)

    def _date_text(self, value: Value, cell: Cell) -> str | None:
        if isinstance(value, datetime):
            return as_text((min(value, _LAST_SECOND) + timedelta(seconds=0.5)).replace(microsecond=0))
        text = as_text(value)
        with suppress(ValueError):
            if " " not in text and parse_datetime(text):
                return text
        if not (readings := dates.date_readings(text)):
            return None
        day = self.conventions.choose("dates", text, cell, readings, dates.spelt_out)
        return day.isoformat() if isinstance(day, datetime) and day.tzinfo else as_text(day)


def _known(value: Any, text: str, expected: str) -> Any:
    if value is None:
        raise ValueError(f"{quoted(text)} is not {expected}")
    return value


def _plain(number: float) -> str:
    return f"{number:.15g}"


def _length(value: Value) -> timedelta | None:
    """The length of time in one of Excel's time cells."""
    if isinstance(value, time):
        return datetime.combine(_EXCEL_ZERO, value) - _EXCEL_ZERO
    if isinstance(value, date) and value.year <= 1900:
        return (value if isinstance(value, datetime) else datetime.combine(value, time())) - _EXCEL_ZERO
    return value if isinstance(value, timedelta) else None


def _time_of_day(value: Value) -> str | None:
    length = _length(value)
    text = as_text(value) if length is None else as_text(length).zfill(5)
    if hour := re.fullmatch(r"(\d{1,2})(?:[.h](\d\d))?", text) if isinstance(value, str) or text.isdigit() else None:
        text = f"{hour[1]:0>2}:{hour[2] or '00'}"
    with suppress(ValueError):
        parse_time_of_day(text)
        return text
    clock = dates.time_of_day(text)
    return None if clock is None else as_text(clock)
