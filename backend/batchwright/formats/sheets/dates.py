"""Dates, weeks, times of day and weekdays, as people write them in English, German, French and Spanish."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache
from typing import Literal, NamedTuple, get_args

from batchwright.formats.sheets.names import unaccented
from batchwright.model.recipes import Weekday

WEEKDAYS: tuple[str, ...] = get_args(Weekday)
_LOCALES = ("en", "de", "de_AT", "fr", "es")
_DAY_SETS = {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun", "daily": "mon-sun", "all": "mon-sun"}
_ORDERS = ("day-first", "month-first")
_FILLERS = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|o)\b|\b(?:of|del?|le|el|den|am)\b")
_WEEK_WORD = r"(?:cw|kw|wk|w|week|woche|kalenderwoche|s|sem|semaine|semana)"
_WEEKS = [
    re.compile(rf"{_WEEK_WORD}[ .-]*(?P<week>\d\d?)(?:[ ,./'-]+(?P<year>\d{{4}}|\d\d))?"),
    re.compile(rf"(?P<year>\d{{4}})[ ./-]*{_WEEK_WORD}[ .-]*(?P<week>\d\d?)"),
    re.compile(rf"(?P<week>\d\d?)\. ?{_WEEK_WORD}(?: (?P<year>\d{{4}}))?"),
]
_NUMBERED_PERIODS = [
    re.compile(r"(?P<week>\d\d?)[./-](?P<year>20\d\d)"),
    re.compile(r"(?P<year>20\d\d)[/-](?P<week>\d\d?)"),
]
_BARE_WEEK = re.compile(r"(?:(?P<year>20\d\d)\.?)?(?P<week>\d\d?)")
# A day or a week with no year lies at most this long before the plan's start.
LOOKING_BACK = timedelta(days=92)
_CLOCK = r"(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]\.?m\.?)?|\s*([ap]\.?m\.?))"
_WITH_CLOCK = re.compile(
    rf"(.+?)(?:,?\s+(?:(?:at|um|a|a las|-)\s+)?|t)({_CLOCK})(?: ?(?:uhr|h))?\s*(z|utc|gmt|[-+]\d\d:?\d\d)?"
)


class Period(NamedTuple):
    """A week or a month, with its first day and its last."""

    kind: Literal["weeks", "months"]
    first: date
    last: date

    def __str__(self) -> str:
        return f"the {self.kind[:-1]} from {spelt_out(self.first)} to {spelt_out(self.last)}"


@lru_cache(maxsize=4096)
def date_readings(text: str, near: date | None = None) -> dict[str, date]:
    """What the text means with the day first and with the month first, for each that it can be read with.

    A date with no year is read only if there is a day for it to be `near`.
    """
    text = re.sub(r"(?<= )(\d\d?) ?h ?(\d\d)?$", lambda clock: f"{clock[1]}:{clock[2] or '00'}", _tidied(text))
    text, is_day_over = re.subn(r"(?<=[ t])24:00(:00)?$", "00:00", text)
    clock = None
    if timed := _WITH_CLOCK.fullmatch(text):
        text = timed[1]
        if (clock := _zoned(time_of_day(timed[2]), timed.groups()[-1])) is None:
            return {}
    readings: dict[str, date] = {}
    for convention, (year, month, day) in _fields(text).items():
        if found := _day(year, month, day, near):
            found += timedelta(days=is_day_over)
            readings[convention] = found if clock is None else datetime.combine(found, clock)
    return readings


def compact_readings(digits: str, near: date) -> dict[str, date]:
    """As `date_readings`, for 20270305, 05032027 and 270305. Six digits count only if they give a day close by."""
    if not re.fullmatch(r"[0-9]{6,8}|[0-9]{12}|[0-9]{14}", digits):
        return {}
    if len(digits) == 6:
        pairs = [digits[:2], digits[2:4], digits[4:]]
        spellings = ["20" + "-".join(pairs), "/".join(pairs)]
    else:
        # A spreadsheet drops the zero that begins 05032027.
        digits = digits.zfill(8)
        clock = f" {digits[8:10]}:{digits[10:12]}:{digits[12:] or '00'}" if digits[8:] else ""
        spellings = [
            f"{digits[:4]}-{digits[4:6]}-{digits[6:8]}{clock}",
            f"{digits[:2]}/{digits[2:4]}/{digits[4:8]}{clock}",
        ]
    years = range(near.year - 1, near.year + 3) if len(digits) == 6 else range(2000, 2100)
    for spelling in spellings:
        if readings := {order: day for order, day in date_readings(spelling).items() if day.year in years}:
            return readings
    return {}


def period_readings(text: str, near: date, *, is_week: bool = False) -> dict[str, Period]:
    """The ISO week or the month that the text names; both for 10/2027. If it `is_week`, a bare number will do."""
    text = _tidied(text)
    for pattern in [*_WEEKS, *_NUMBERED_PERIODS, _BARE_WEEK] if is_week else [*_WEEKS, *_NUMBERED_PERIODS]:
        if found := pattern.fullmatch(text):
            number = int(found["week"])
            periods = [_week(_year(found["year"]), number, near)]
            if pattern in _NUMBERED_PERIODS and not is_week:
                periods.append(_month(int(found["year"]), number))
            return {period.kind: period for period in periods if period}
    if (named := re.fullmatch(r"([a-z]+)[ ./-]*(?:de )?(20\d\d)", text)) and (month := _month_named(named[1])):
        return {period.kind: period for period in [_month(int(named[2]), month)] if period}
    if (month := month_named(text)) and (first := _day(None, month, 1, near)):
        return {"months": month_of(first)}
    return {}


def _tidied(text: str) -> str:
    return " ".join(unaccented(text).lower().split())


def _zoned(clock: time | None, zone: str | None) -> time | None:
    if clock is None or not zone:
        return clock
    try:
        return clock.replace(tzinfo=time.fromisoformat(f"00:00{'Z' if zone.isalpha() else zone}").tzinfo)
    except ValueError:
        return None


def _year(digits: str | None) -> int | None:
    return int(digits) + 2000 * (len(digits) <= 2) if digits else None


def _day(year: int | None, month: int, day: int, near: date | None) -> date | None:
    earliest = near - LOOKING_BACK if near and year is None else date.min
    years = [year] if year is not None else [earliest.year, earliest.year + 1] if near else []
    for candidate in years:
        with suppress(ValueError):
            if earliest <= (found := date(candidate, month, day)) < date.max:
                return found
    return None


def _week(year: int | None, week: int, near: date) -> Period | None:
    earliest = near - LOOKING_BACK if year is None else date.min
    for candidate in range(earliest.year - 1, earliest.year + 2) if year is None else [year]:
        with suppress(ValueError):
            if (sunday := date.fromisocalendar(candidate, week, 7)) >= earliest:
                return Period("weeks", sunday - timedelta(days=6), sunday)
    return None


def month_of(day: date) -> Period:
    """The month in which a day lies."""
    following = date(day.year + day.month // 12, day.month % 12 + 1, 1)
    return Period("months", day.replace(day=1), following - timedelta(days=1))


def _month(year: int, month: int) -> Period | None:
    return month_of(date(year, month, 1)) if 1 <= month <= 12 else None


def _fields(text: str) -> dict[str, tuple[int | None, int, int]]:
    """The year, month and day under each convention."""
    if not re.fullmatch(r"[a-z0-9 ,./-]{3,60}", text):
        return {}
    words = re.findall("[a-z]+", _FILLERS.sub("", text))
    digits = re.findall(r"\d+", text)
    if any(len(each) not in (1, 2, 4) for each in digits):
        return {}
    # "Mar" is March, or a Tuesday in French and Spanish.
    if words and (len(words) > 1 or len(digits) == 3 or not _month_named(words[0])) and _weekday(words[0]) is not None:
        words = words[1:]
    if len(words) == 1 and len(digits) in (1, 2) and (month := _month_named(words[0])):
        day, *year = reversed(digits) if len(digits[0]) == 4 else digits
        return dict.fromkeys(_ORDERS, (_year("".join(year)), month, int(day)))
    if words or len(digits) not in (2, 3):
        return {}
    if len(digits) == 3 and len(digits[0]) == 4:
        return dict.fromkeys(_ORDERS, (int(digits[0]), int(digits[1]), int(digits[2])))
    written_year = _year("".join(digits[2:]))
    return {
        "day-first": (written_year, int(digits[1]), int(digits[0])),
        "month-first": (written_year, int(digits[0]), int(digits[1])),
    }


@cache
def _names(locale: str, what: Literal["months", "days"]) -> list[tuple[str, int]]:
    """The long and the short names in the Unicode CLDR, each with its number."""
    from babel import Locale

    widths = getattr(Locale.parse(locale), what)["format"]
    return [(_tidied(name).rstrip("."), at) for width in ("wide", "abbreviated") for at, name in widths[width].items()]


def _number_named(word: str, what: Literal["months", "days"], shortest: int) -> int | None:
    """By the first language in which the word begins just one name."""
    for locale in _LOCALES if len(word) >= shortest else ():
        if len(found := {number for name, number in _names(locale, what) if name.startswith(word)}) == 1:
            return found.pop()
    return None


def month_named(text: str) -> int | None:
    """The number of the month that is all of this text."""
    word = _tidied(text).rstrip(".")
    return _month_named(word) if word.isalpha() else None


def coming_weekday(text: str, start: date) -> date | None:
    """The first such day from the start on, for a text such as Friday."""
    word = _tidied(text).rstrip(".")
    is_name = word.isalpha() and any(word == name for locale in _LOCALES for name, _ in _names(locale, "days"))
    weekday = _weekday(word) if is_name and not _month_named(word) else None
    return None if weekday is None else start + timedelta(days=(weekday - start.weekday()) % 7)


def _month_named(word: str) -> int | None:
    # Excel's German and the spelling without umlauts are not in the CLDR.
    return 3 if word in ("mrz", "maerz") else _number_named(word, "months", 3)


def _weekday(word: str) -> int | None:
    return WEEKDAYS.index(word) if word in WEEKDAYS else _number_named(word, "days", 2)


def time_of_day(text: str) -> time | None:
    if not (found := re.fullmatch(_CLOCK, text.lower(), re.ASCII)):
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if half := found[4] or found[5]:
        hour = hour % 12 + 12 * (half[0] == "p") if hour <= 12 else 24
    return time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None


def weekdays(text: str) -> list[str] | None:
    """The days in such as "Mon-Fri", "Sat, Sun" and "weekdays"."""
    days: list[str] = []
    for part in re.split(r"[\s,;/+&]+", re.sub(r"\s*(?:[-–]|\b(?:to|bis|au?)\b)\s*", "-", _tidied(text)).strip(" ,;")):
        ends = [_weekday(word.rstrip(".")) for word in _DAY_SETS.get(part, part).split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return None
        days += [WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7 + 1)]
    return days


def written_weekdays(days: list[str]) -> str:
    span = f"{days[0]}-{days[-1]}"
    return (span if len(days) > 2 and weekdays(span) == days else ", ".join(days)).title()


def spelt_out(day: date) -> str:
    from babel.dates import format_date

    return format_date(day, "d MMMM y", "en")
