"""Dates and times of day, as documents spell them."""

import re
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from batchwright.model.faults import quoted, unknown

_YEARS = range(1970, 2200)


def parse_datetime(text: str) -> datetime:
    try:
        parsed = datetime.fromisoformat(text) if re.match(r"\d{4}-\d\d-\d\d", text) else None
    except ValueError:
        parsed = None
    if parsed is None:
        raise ValueError(f"{quoted(text)} is not a date such as 2027-03-01T06:00; a number takes no quotation marks")
    if parsed.year not in _YEARS:
        raise ValueError(f"{quoted(text)} lies outside the years {_YEARS[0]} to {_YEARS[-1]}")
    return parsed


def parse_date(text: str) -> date:
    if not re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        raise ValueError(f"{quoted(text)} is not a day such as 2027-12-25")
    return parse_datetime(text).date()


def parse_time_of_day(text: str) -> timedelta:
    """Return the wall-clock time since midnight. 24:00 is the end of the day."""
    if not re.fullmatch(r"([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00", text):
        raise ValueError(f"{quoted(text)} is not a time of day from 00:00 to 24:00")
    hours, minutes = text.split(":")
    return timedelta(hours=int(hours), minutes=int(minutes))


@cache
def _zone_names() -> set[str]:
    return available_timezones()


def parse_zone(name: str) -> ZoneInfo:
    if name != "UTC" and name not in _zone_names():
        raise ValueError(unknown("time zone", name, _zone_names()))
    return ZoneInfo(name)


def is_repeated(moment: datetime) -> bool:
    """Whether a local time lies in the hour that comes twice when the clocks go back."""
    return moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()


def first_moment(day: date, zone: ZoneInfo) -> datetime:
    """Return the instant at which a day begins, in UTC. Where the clocks skip midnight, that is when they jump."""
    return datetime.combine(day, time(), zone).astimezone(UTC)


def instant(text: str, zone: ZoneInfo) -> datetime:
    """Return the instant that a date names, in UTC. A local time that daylight saving skips or repeats is refused."""
    parsed = parse_datetime(text)
    if len(text) == len("2027-03-01"):
        return first_moment(parsed.date(), zone)
    if parsed.tzinfo is None:
        first, second = (parsed.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
        if first.astimezone(UTC) > second.astimezone(UTC):
            raise ValueError(f"{quoted(text)} does not exist in {zone.key}: the clocks go forward then")
        if first.astimezone(UTC) < second.astimezone(UTC):
            choices = " or ".join(choice.isoformat(timespec="minutes") for choice in (first, second))
            raise ValueError(f"{quoted(text)} happens twice in {zone.key}, as the clocks go back; write {choices}")
        parsed = first
    return parsed.astimezone(UTC)
