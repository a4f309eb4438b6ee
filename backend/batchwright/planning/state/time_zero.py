"""Time 0 of a rescheduling problem: the plan's own start, unless the work at hand lies before it or years after it."""

from math import floor
from typing import Any

from batchwright.model import limits
from batchwright.model.calendars import SECONDS, Calendar
from batchwright.model.execution.clock import PlanClock
from batchwright.model.recipes import RecipeProblem
from batchwright.model.ticks import MILLION, from_millionths, millionths
from batchwright.model.time_words import TimeWords

# A shift pattern must have at least this many weeks left.
_WEEKS_AHEAD = 104


class TimeZero:
    """`earliest` is now, or the first start of a batch that is in the problem."""

    def __init__(self, problem: RecipeProblem, earliest: float) -> None:
        self._clock = PlanClock(problem)
        self._calendar = Calendar(problem)
        self._earliest = millionths(earliest)
        day = SECONDS["d"] * MILLION // SECONDS[problem.time_unit]
        last_day = 7 * (limits.CALENDAR_WEEKS - _WEEKS_AHEAD)
        days = floor(self._earliest / day)
        self._shift = days * day if problem.start and not 0 <= days < last_day else 0
        moved = f"Times count from {TimeWords(problem).moment(self._shift)}, and not from the plan's start."
        self.notes = [moved] if self._shift else []

    def time(self, time: float) -> float:
        """A time of the plan as one of the problem."""
        moved = from_millionths(millionths(time) - self._shift)
        return int(moved) if moved.is_integer() else moved

    def opening(self, product: str | None, emptied: float) -> dict[str, Any]:
        """The keys of a vessel that last held this product. Only a date can lie before time 0."""
        time = self.time(emptied)
        is_dated = time < 0 and self._calendar.origin is not None
        keys = {"last_product": product, "emptied": self._clock.instant(emptied) if is_dated else max(0, time)}
        return {key: value for key, value in keys.items() if value is not None}

    def restate(self, document: dict[str, Any], *, forget: bool) -> None:
        """Turn a problem's numbers into dates if time 0 moves. To `forget` is to drop downtime that is over."""
        for unit in document["units"]:
            if forget and "downtime" in unit:
                unit["downtime"] = [
                    each for each in unit["downtime"] if self._calendar.time(each["end"]) > self._earliest
                ]
        if not self._shift:
            return
        document["start"] = self._clock.instant(from_millionths(self._shift))
        windows = [window for unit in document["units"] for window in unit.get("downtime", ())]
        for holder in [*windows, *document["orders"]]:
            for key in holder.keys() & {"start", "end", "release", "due", "deadline"}:
                holder[key] = self._clock.instant(holder[key])
