"""Dates, times of day and weekdays, as people write them."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from typing import get_args

from batchwright.model.recipes import Weekday

WEEKDAYS: tuple[str, ...] = get_args(Weekday)
_DAY_NAMES = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_DAY_SETS = {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun", "daily": "mon-sun", "all": "mon-sun"}
_MONTH_NAMES = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_CLOCK = r"(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]\.?m\.?)?|\s*([ap]\.?m\.?))"
_WITH_CLOCK = re.compile(rf"(.+?)(?:,?\s+(?:at\s+)?|t)({_CLOCK})\s*(z|utc|gmt|[-+]\d\d:?\d\d)?")


def date_readings(text: str) -> dict[str, date]:
    """What the text means with the day first and with the month first, for each that it can be read with."""
    text, clock = " ".join(text.lower().split()), None
    if timed := _WITH_CLOCK.fullmatch(text):
        text, clock = timed[1], time_of_day(timed[2])
        if clock is None:
            return {}
        if zone := timed.groups()[-1]:
            try:
                clock = clock.replace(tzinfo=time.fromisoformat(f"00:00{'Z' if zone.isalpha() else zone}").tzinfo)
            except ValueError:
                return {}
    readings: dict[str, date] = {}
    for convention, (year, month, day) in _fields(text).items():
        with suppress(ValueError):
            found = date(year + 2000 * (year < 100), month, day)
            readings[convention] = datetime.combine(found, clock) if clock is not None else found
    return readings


def _fields(text: str) -> dict[str, tuple[int, int, int]]:
    if not re.fullmatch(r"[a-z0-9 ,./-]{6,60}", text):
        return {}
    words = re.findall("[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", text))
    words = [word for word in words if _position(word, _DAY_NAMES) is None]
    digits = re.findall(r"\d+", text)
    if any(len(each) not in (1, 2, 4) for each in digits):
        return {}
    numbers = list(map(int, digits))
    if len(words) == 1 and len(numbers) == 2 and (month := _position(words[0], _MONTH_NAMES)) is not None:
        day, year = reversed(numbers) if len(digits[0]) == 4 else numbers
        return dict.fromkeys(("day-first", "month-first"), (year, month + 1, day))
    if words or len(numbers) != 3:
        return {}
    first, second, third = numbers
    if len(digits[0]) == 4:
        return dict.fromkeys(("day-first", "month-first"), (first, second, third))
    return {"day-first": (third, second, first), "month-first": (third, first, second)}


def _position(word: str, names: list[str], shortest: int = 3) -> int | None:
    return next((at for at, name in enumerate(names) if len(word) >= shortest and name.startswith(word)), None)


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
    for part in re.split(r"[\s,;/+&]+", re.sub(r"\s*(?:[-–]|\bto\b)\s*", "-", text.lower()).strip(" ,;")):
        ends = [_position(word.rstrip("."), _DAY_NAMES, 2) for word in _DAY_SETS.get(part, part).split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return None
        days += [WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7 + 1)]
    return days


def written_weekdays(days: list[str]) -> str:
    span = f"{days[0]}-{days[-1]}"
    return (span if len(days) > 2 and weekdays(span) == days else ", ".join(days)).title()


def spelt_out(day: date) -> str:
    return f"{day.day} {_MONTH_NAMES[day.month - 1].title()} {day.year}"
