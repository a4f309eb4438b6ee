"""A problem's times in a planner's words. All are given in millionths."""

from contextlib import suppress

from batchwright.model.calendars import SECONDS, Calendar
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import from_millionths, shown


class TimeWords:
    """A dated problem is told in dates, hours and minutes, and any other in its own unit."""

    def __init__(self, problem: RecipeProblem) -> None:
        self._unit = problem.time_unit
        self._calendar = Calendar(problem)

    def moment(self, time: int) -> str:
        """Such as "Mon 2027-03-01 06:00"."""
        if self._calendar.origin:
            with suppress(OverflowError):
                date = self._calendar.local_date(from_millionths(time))
                return date.strftime("%a %Y-%m-%d %H:%M:%S").removesuffix(":00")
        return self._plain(time)

    def length(self, time: int) -> str:
        """Such as "2 h 15 min"."""
        if not self._calendar.origin:
            return self._plain(time)
        minutes, seconds = divmod(round(from_millionths(time) * SECONDS[self._unit]), 60)
        hours, minutes = divmod(minutes, 60)
        parts = [f"{count:,} {unit}" for count, unit in ((hours, "h"), (minutes, "min"), (seconds, "s")) if count]
        return " ".join(parts[:2]) or "under a second"

    def _plain(self, time: int) -> str:
        return f"{shown(from_millionths(time))} {self._unit}"
