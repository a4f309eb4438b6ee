"""The log's instants, which mean the same whatever a plan's start and time unit."""

from datetime import timedelta
from fractions import Fraction

from batchwright.model.calendars import SECONDS, Calendar
from batchwright.model.faults import BadInput, Fault
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import MILLION, from_millionths, millionths

# A date with its offset; or, where the plan had no start, the seconds from its time 0.
Instant = str | float


class PlanClock:
    """Converts between instants and one plan's times."""

    def __init__(self, problem: RecipeProblem) -> None:
        self._calendar = Calendar(problem)
        self._seconds = SECONDS[problem.time_unit]

    def instant(self, moment: float | str) -> Instant:
        """The instant of one of the plan's times or dates. It is a whole second wherever that gives the same time."""
        calendar = self._calendar
        time = self._millionths_of_date(moment) if isinstance(moment, str) else millionths(moment)
        microseconds = time * self._seconds
        whole = round(Fraction(microseconds, MILLION)) * MILLION
        if round(Fraction(whole, self._seconds)) == time:
            microseconds = whole
        if calendar.origin is None:
            return microseconds / MILLION
        return (calendar.origin + timedelta(microseconds=microseconds)).astimezone(calendar.zone).isoformat()

    def millionths(self, instant: Instant) -> int:
        """The plan's time at an instant, in millionths. It is negative before the plan's start."""
        if isinstance(instant, str):
            return self._millionths_of_date(instant)
        return round(Fraction(millionths(instant), self._seconds))

    def time(self, instant: Instant) -> float:
        """The plan's time at an instant."""
        return from_millionths(self.millionths(instant))

    def _millionths_of_date(self, date: str) -> int:
        if self._calendar.origin is None:
            raise BadInput([Fault(("start",), "the plant's actual times are dates, so the plan needs a start date")])
        return self._calendar.time(date)
