"""A problem's dates as times: when each unit cannot work. All times here are in millionths of the time unit."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import get_args
from zoneinfo import ZoneInfo

from batchwright.model import limits
from batchwright.model.dates import instant, parse_date, parse_time_of_day
from batchwright.model.recipes import RecipeProblem, Unit, Weekday
from batchwright.model.ticks import millionths

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
# The end of the window that follows the last shift of a calendar.
FOREVER = 10**24

Window = tuple[int, int]
_DAY = timedelta(days=1)


class Calendar:
    def __init__(self, problem: RecipeProblem) -> None:
        self.zone = ZoneInfo(problem.time_zone or "UTC")
        self.origin = instant(problem.start, self.zone) if problem.start else None
        self._seconds = SECONDS[problem.time_unit]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Calendar) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[str, datetime | None, int]:
        return self.zone.key, self.origin, self._seconds

    def time(self, moment: float | str) -> int:
        """The time of a number or a date. A date before the start gives a negative time."""
        return self._elapsed(instant(moment, self.zone)) if isinstance(moment, str) else millionths(moment)

    def local_date(self, number: float) -> datetime:
        """The local date at a time of the document."""
        assert self.origin is not None
        return (self.origin + timedelta(seconds=round(number * self._seconds))).astimezone(self.zone)

    def downtime(self, unit: Unit) -> list[Window]:
        """The unit's downtime, holidays and hours off shift, as sorted windows that do not touch."""
        windows = [(self.time(window.start), self.time(window.end)) for window in unit.downtime or ()]
        for day in map(parse_date, unit.holidays or ()):
            windows.append((self.wall_clock(day, timedelta()), self.wall_clock(day, _DAY)))
        if unit.shifts:
            windows += _off_shift(self, tuple((day, s.start, s.end) for s in unit.shifts for day in s.days))
        return _merged((max(start, 0), end) for start, end in windows)

    def wall_clock(self, day: date, since_midnight: timedelta) -> int:
        """The time at which the plant's clocks first show this time of day, or jump past it."""
        local = datetime.combine(day, time(), self.zone) + since_midnight
        while local.astimezone(UTC) > local.replace(fold=1).astimezone(UTC):
            local += timedelta(minutes=1)
        return self._elapsed(local.astimezone(UTC))

    def _elapsed(self, moment: datetime) -> int:
        assert self.origin is not None
        return round(Fraction((moment - self.origin) // timedelta(microseconds=1), self._seconds))


@lru_cache(maxsize=32)
def _off_shift(calendar: Calendar, shifts: tuple[tuple[Weekday, str, str], ...]) -> tuple[Window, ...]:
    """The windows between shifts. They take a while to work out, and each check of a schedule needs them again."""
    assert calendar.origin is not None
    # A night shift that began the day before may still be running at the start.
    eve = calendar.origin.astimezone(calendar.zone).date() - _DAY
    working = []
    for weekday, start_text, end_text in shifts:
        start, end = parse_time_of_day(start_text), parse_time_of_day(end_text)
        end += _DAY if end <= start else timedelta()
        first = eve + _DAY * ((get_args(Weekday).index(weekday) - eve.weekday()) % 7)
        days = (first + timedelta(weeks=week) for week in range(limits.CALENDAR_WEEKS))
        working += [(calendar.wall_clock(day, start), calendar.wall_clock(day, end)) for day in days]
    edges = [0, *(edge for window in _merged(working) for edge in window), FOREVER]
    return tuple(zip(edges[::2], edges[1::2], strict=True))


def _merged(windows: Iterable[Window]) -> list[Window]:
    merged: list[Window] = []
    for start, end in sorted(windows):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        elif start < end:
            merged.append((start, end))
    return merged
