"""Calendars that are valid, but hardly what was meant."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import get_args

from batchwright.model.dates import parse_date, parse_datetime, parse_time_of_day
from batchwright.model.faults import quoted
from batchwright.model.recipes import RecipeProblem, Unit, Weekday

_DAY = timedelta(days=1)
_WEEKDAYS = get_args(Weekday)
_MOST_OF_A_KIND = 5


@dataclass(frozen=True)
class SplitNight:
    """A holiday that cuts through night shifts. `instead` is the downtime that closes just the day's own shifts."""

    unit: str
    day: str
    cuts_night_before: bool
    cuts_own_night: bool
    instead: tuple[str, str] | None

    @property
    def effect(self) -> str:
        """What the holiday does, to follow its name."""
        cut = ["the day before"] * self.cuts_night_before + ["that day"] * self.cuts_own_night
        shifts = "two night shifts, which begin" if len(cut) > 1 else "the night shift that begins"
        return f"lasts from midnight to midnight, so it cuts into {shifts} {' and '.join(cut)}"


def calendar_warnings(problem: RecipeProblem) -> list[str]:
    """For a result's warnings."""
    first_day = (problem.start or "")[:10]
    holidays = (_holiday_warning(night) for night in split_nights(problem.units) if night.day >= first_day)
    return [
        *_offset_warnings(problem),
        *islice(shift_warnings(problem.units), _MOST_OF_A_KIND),
        *islice(holidays, _MOST_OF_A_KIND),
    ]


def shift_warnings(units: list[Unit]) -> Iterator[str]:
    """For shifts that end a minute before the day does."""
    for unit in units:
        if any(shift.end == "23:59" for shift in unit.shifts or ()):
            yield (
                f"unit {quoted(unit.name)}: a shift that ends at 23:59 closes it for a minute, through which no work "
                "can go on; write 24:00 for the end of the day"
            )


def split_nights(units: list[Unit]) -> Iterator[SplitNight]:
    """Each holiday of a unit that begins or ends in the middle of a shift."""
    for unit in units:
        has_nights = any(_hours(shift.start, shift.end)[1] > _DAY for shift in unit.shifts or ())
        for day in map(parse_date, unit.holidays or ()) if has_nights else ():
            midnight = datetime.combine(day, time())
            before = [end for _, end in _shifts_on(unit, day - _DAY) if end > midnight]
            own = _shifts_on(unit, day)
            cuts_own_night = any(end > midnight + _DAY for _, end in own)
            instead = None
            if own:
                begins = max([min(start for start, _ in own), *before])
                ends = max(end for _, end in own)
                instead = (begins.isoformat(timespec="minutes"), ends.isoformat(timespec="minutes"))
            if before or cuts_own_night:
                yield SplitNight(unit.name, day.isoformat(), bool(before), cuts_own_night, instead)


def _hours(start_text: str, end_text: str) -> tuple[timedelta, timedelta]:
    start = parse_time_of_day(start_text)
    end = parse_time_of_day(end_text)
    return start, end + _DAY * (end <= start)


def _shifts_on(unit: Unit, day: date) -> list[tuple[datetime, datetime]]:
    midnight = datetime.combine(day, time())
    hours = (_hours(shift.start, shift.end) for shift in unit.shifts or () if _WEEKDAYS[day.weekday()] in shift.days)
    return [(midnight + start, midnight + end) for start, end in hours]


def _holiday_warning(night: SplitNight) -> str:
    advice = "no shift begins that day, so it may be left out"
    if night.instead:
        advice = "to close just the shifts that begin that day, give a downtime from {} to {}".format(*night.instead)
    return f"unit {quoted(night.unit)}: the holiday {night.day} {night.effect}; {advice}"


def _offset_warnings(problem: RecipeProblem) -> Iterator[str]:
    if problem.time_zone or not problem.start or not parse_datetime(problem.start).utcoffset():
        return
    moments = [moment for order in problem.orders for moment in (order.release, order.due, order.deadline)]
    moments += [edge for unit in problem.units for window in unit.downtime or () for edge in (window.start, window.end)]
    has_local_dates = any(isinstance(moment, str) and not parse_datetime(moment).tzinfo for moment in moments)
    if has_local_dates or any(unit.shifts or unit.holidays for unit in problem.units):
        yield (
            f"start: {quoted(problem.start)} has an offset, but shifts, holidays and dates without one count in UTC; "
            'give the plant\'s "time_zone", such as "Asia/Bangkok"'
        )
