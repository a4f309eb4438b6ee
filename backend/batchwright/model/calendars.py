"""A problem's dates as times: when each unit cannot work. All times here are in millionths of the time unit."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import get_args
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from batchwright.model import limits
from batchwright.model.dates import instant, parse_date, parse_time_of_day
from batchwright.model.recipes import RecipeProblem, Shift, Unit, Weekday
from batchwright.model.ticks import millionths

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
# The end of the window that follows the last shift of a calendar.
FOREVER = 10**24

Window = tuple[int, int]
_DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)
_DAY_MINUTES = 24 * 60
_WEEK_MINUTES = 7 * _DAY_MINUTES
_WEEKDAYS = get_args(Weekday)


class Calendar:
    def __init__(self, problem: RecipeProblem) -> None:
        self.zone = ZoneInfo(problem.time_zone or "UTC")
        self.origin = instant(problem.start, self.zone) if problem.start else None
        self._seconds = SECONDS[problem.time_unit]
        self._downtimes: dict[Hashable, list[Window]] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Calendar) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[str, datetime | None, int]:
        return self.zone.key, self.origin, self._seconds

    @property
    def eve(self) -> date:
        """The day on which shift patterns begin. A night shift of the day before the start may still be running."""
        assert self.origin is not None
        return self.origin.astimezone(self.zone).date() - _DAY

    def time(self, moment: float | str) -> int:
        """The time of a number or a date. A date before the start gives a negative time."""
        return self._elapsed(instant(moment, self.zone)) if isinstance(moment, str) else millionths(moment)

    def local_date(self, number: float) -> datetime:
        """The local date at a time of the document."""
        assert self.origin is not None
        return (self.origin + timedelta(seconds=round(number * self._seconds))).astimezone(self.zone)

    def downtime(self, unit: Unit) -> list[Window]:
        """The unit's downtime, holidays and hours off shift, as sorted windows that do not touch.

        Units with the same calendar share one list, which must not be changed.
        """
        key = _calendar_key(unit)
        if key not in self._downtimes:
            self._downtimes[key] = self._downtime(unit)
        return self._downtimes[key]

    def _downtime(self, unit: Unit) -> list[Window]:
        windows = [(self.time(window.start), self.time(window.end)) for window in unit.downtime or ()]
        for day in map(parse_date, unit.holidays or ()):
            windows.append((self.wall_clock(day, timedelta()), self.wall_clock(day, _DAY)))
        off_shift = _off_shift(self, _working_week(unit.shifts, self.eve.weekday())) if unit.shifts else ()
        if not windows:
            return list(off_shift)
        return merged((max(start, 0), end) for start, end in chain(off_shift, windows))

    def wall_clock(self, day: date, since_midnight: timedelta) -> int:
        """The time at which the plant's clocks first show this time of day, or jump past it."""
        local = datetime.combine(day, time(), self.zone) + since_midnight
        while local.astimezone(UTC) > local.replace(fold=1).astimezone(UTC):
            local += timedelta(minutes=1)
        return self._elapsed(local.astimezone(UTC))

    def wall_clocks(self, first: date, minutes: NDArray[np.int64]) -> NDArray[np.int64]:
        """`wall_clock` for many minutes since a day's midnight, by plain arithmetic except where the clocks change."""
        days, minutes = np.divmod(minutes, _DAY_MINUTES)
        microseconds = _steady_midnights(self, first)[days] + minutes * 60_000_000
        clocks_change = np.isnan(microseconds)
        times: NDArray[np.int64] = np.rint(np.nan_to_num(microseconds) / self._seconds).astype(np.int64)
        for at in np.flatnonzero(clocks_change):
            times[at] = self.wall_clock(first + int(days[at]) * _DAY, int(minutes[at]) * _MINUTE)
        return times

    def _elapsed(self, moment: datetime) -> int:
        assert self.origin is not None
        return round(Fraction((moment - self.origin) // timedelta(microseconds=1), self._seconds))


def stretches_a_week(units: Iterable[Unit]) -> int:
    """The size of a plant's shift patterns. Units with the same calendar count once."""
    distinct = {_calendar_key(unit): unit.shifts for unit in units if unit.shifts}
    return sum(len(_working_week(shifts)) for shifts in distinct.values())


def without(windows: Iterable[Window], first: int, last: int) -> list[Window]:
    """The windows, less the time from `first` to `last`."""
    parts = (part for start, end in windows for part in ((start, min(end, first)), (max(start, last), end)))
    return [(start, end) for start, end in parts if start < end]


def closed_within(windows: Sequence[Window], first: int, last: int) -> list[Window]:
    """The parts of sorted windows that lie between two times."""
    coming = bisect_right(windows, first, key=lambda window: window[1])
    touching = windows[coming : bisect_left(windows, (last,))] if first < last else ()
    return [(max(start, first), min(end, last)) for start, end in touching]


def _calendar_key(unit: Unit) -> Hashable:
    """Equal for units that are down at the same times for the same reasons."""
    shifts = tuple((*shift.days, shift.start, shift.end) for shift in unit.shifts or ())
    return shifts, tuple(unit.holidays or ()), tuple(unit.downtime or ())


def _working_week(shifts: Iterable[Shift], first_day: int = 0) -> tuple[Window, ...]:
    """The stretches of work that begin in a week, in minutes on the wall clock since its first day began."""
    stretches = []
    for shift in shifts:
        start = parse_time_of_day(shift.start) // _MINUTE
        end = parse_time_of_day(shift.end) // _MINUTE
        if end <= start:
            end += _DAY_MINUTES
        for day in shift.days:
            midnight = (_WEEKDAYS.index(day) - first_day) % 7 * _DAY_MINUTES
            stretches.append((midnight + start, midnight + end))
    return tuple(merged(stretches))


@lru_cache(maxsize=8)
def _off_shift(calendar: Calendar, week: tuple[Window, ...]) -> tuple[Window, ...]:
    """The windows between shifts. They take a while to work out, and each check of a schedule needs them again."""
    week_starts = np.arange(limits.CALENDAR_WEEKS, dtype=np.int64) * _WEEK_MINUTES
    minutes = np.add.outer(week_starts, np.array(week, dtype=np.int64))
    starts, ends = calendar.wall_clocks(calendar.eve, minutes.ravel()).reshape(-1, 2).T
    # A change of the clocks may leave nothing of a stretch, and a week's last may run into the next week's first.
    lasts = starts < ends
    openings = starts[lasts]
    closings = np.maximum.accumulate(np.concatenate([[0], ends[lasts]]))
    is_gap = closings[:-1] < openings
    gaps = zip(closings[:-1][is_gap].tolist(), openings[is_gap].tolist(), strict=True)
    return (*gaps, (int(closings[-1]), FOREVER))


@lru_cache(maxsize=8)
def _steady_midnights(calendar: Calendar, first: date) -> NDArray[np.float64]:
    """For each day of a shift pattern, the microseconds to its midnight, or NaN if the clocks change on it."""
    assert calendar.origin is not None
    midnights = []
    for day in range(7 * limits.CALENDAR_WEEKS + 3):
        midnight = datetime.combine(first + day * _DAY, time(), calendar.zone)
        offsets = {edge.replace(fold=fold).utcoffset() for edge in (midnight, midnight + _DAY) for fold in (0, 1)}
        elapsed = (midnight.astimezone(UTC) - calendar.origin) // timedelta(microseconds=1)
        midnights.append(elapsed if len(offsets) == 1 else np.nan)
    return np.array(midnights, dtype=np.float64)


def merged(windows: Iterable[Window]) -> list[Window]:
    """The same time, as sorted windows that do not touch."""
    joined: list[Window] = []
    for start, end in sorted(windows):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        elif start < end:
            joined.append((start, end))
    return joined
