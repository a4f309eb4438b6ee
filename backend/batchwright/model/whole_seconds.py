"""Times such as 40 min, which are no exact decimal of an hour.

A time within a millionth of a whole second is that second. A problem with such durations is worked out in minutes or
in seconds, where they are exact, and what comes of it is given in the problem's own unit again.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from batchwright.model import limits
from batchwright.model.calendars import SECONDS
from batchwright.model.operations import Operation
from batchwright.model.recipes import RecipeProblem

T = TypeVar("T")
P = TypeVar("P")

# The fields that hold times, in problems, results and charts. A task's `units` hold its processing times.
TIMES = frozenset(
    {"units", "max_wait", "transfer", "charge", "time", "start", "end", "release", "deadline", "due", "now"}
    | {"makespan", "busy", "holding", "changeover", "downtime", "idle", "finish", "lateness", "cycle_time"}
    | {"emptied", "held_until"}
)
# These grow with the times, but a weight may put them between two seconds.
COSTS = frozenset(("objective", "bound", "listed_order_objective"))
# A little less than a millionth, so that 1.000001 stays what it is.
_NEAR = 0.95e-6


@dataclass(frozen=True)
class Exact(Generic[P]):
    """`problem` counts in a unit in which its times are exact. Mostly that is its `own_unit`."""

    problem: P
    own_unit: str = "s"
    unit: str = "s"

    @property
    def is_rescaled(self) -> bool:
        """Whether the problem's own unit would not do."""
        return self.unit != self.own_unit

    def there(self, value: T) -> T:
        """A result, a request or a list of operations, in the exact unit."""
        if not self.is_rescaled:
            return value

        def convert(key: str, number: float) -> float:
            seconds = _whole_seconds(number, self.own_unit)
            if key in COSTS and (seconds is None or round(number, 6) != number):
                return number * self._factor
            return round(number * self._factor if seconds is None else seconds / SECONDS[self.unit], 6)

        converted: T = _rescaled(value, "", convert, self.unit, TIMES | COSTS)
        return converted

    def back(self, value: T, also: Collection[str] = ()) -> T:
        """Something that was worked out, in the problem's own unit. The fields in `also` hold times too."""
        if not self.is_rescaled:
            return value
        keys = TIMES | COSTS | set(also)
        converted: T = _rescaled(value, "", lambda _, number: self.own_time(number), self.own_unit, keys)
        return converted

    def own_time(self, time: float) -> float:
        """One time or cost, in the problem's own unit."""
        return time / self._factor

    @property
    def _factor(self) -> int:
        return SECONDS[self.own_unit] // SECONDS[self.unit]


def exactly(problem: P, operations: Collection[Operation] = ()) -> Exact[P]:
    """The problem in the unit in which to work it out. `operations` are those of a schedule to go on from."""
    if not isinstance(problem, RecipeProblem):
        return Exact(problem)
    own = problem.time_unit
    if not any(_needs_finer_unit(time, own) for time in set(_durations(problem))):
        return Exact(problem)
    earlier = [*operations, *(problem.reschedule.operations if problem.reschedule else ())]
    if _was_rounded({time for each in earlier for time in (each.start, each.end, each.release)}, own):
        return Exact(problem)
    times = _times_in(problem)
    are_minutes = own != "min" and not any((_whole_seconds(time, own) or 0) % 60 for time in times)
    unit = "min" if are_minutes else "s"
    if max(times) * SECONDS[own] / SECONDS[unit] > limits.NUMBER:
        return Exact(problem)
    return Exact(Exact(problem, own, unit).there(problem), own, unit)


def _durations(problem: RecipeProblem) -> Iterator[float]:
    for task in problem.all_tasks():
        yield from (*task.units.values(), task.transfer, task.charge, task.max_wait or 0)
    yield from (rule.time for rule in problem.changeovers)


def _times_in(problem: RecipeProblem) -> set[float]:
    times = set()

    def keep(_key: str, time: float) -> float:
        times.add(time)
        return time

    _rescaled(problem, "", keep, problem.time_unit, TIMES)
    return times


def _whole_seconds(time: float, unit: str) -> int | None:
    seconds = round(time * SECONDS[unit])
    return seconds if abs(time - seconds / SECONDS[unit]) < _NEAR and (seconds or not time) else None


def _needs_finer_unit(time: float, unit: str) -> bool:
    seconds = _whole_seconds(time, unit)
    return seconds is not None and seconds * 10**6 % SECONDS[unit] != 0


def _was_rounded(times: set[float], unit: str) -> bool:
    """Whether a schedule was made with rounded durations, as the first release did. It only holds with those."""
    return all(round(time, 6) == time for time in times) and any(_whole_seconds(time, unit) is None for time in times)


def _rescaled(value: Any, key: str, convert: Callable[[str, float], float], unit: str, keys: Collection[str]) -> Any:
    if key == "time_unit":
        return unit
    if isinstance(value, str | bool | None):
        return value
    if isinstance(value, int | float):
        return convert(key, value) if key in keys else value
    if isinstance(value, list):
        return [_rescaled(item, key, convert, unit, keys) for item in value]
    if isinstance(value, dict):
        return {name: _rescaled(item, key, convert, unit, keys) for name, item in value.items()}
    if isinstance(value, BaseModel):
        # A copy would keep what the original has cached.
        copy = value.__copy__()
        own = {name: _rescaled(vars(value)[name], name, convert, unit, keys) for name in type(value).model_fields}
        object.__setattr__(copy, "__dict__", own)
        return copy
    if is_dataclass(value) and not isinstance(value, type):
        names = [field.name for field in fields(value)]
        return replace(value, **{name: _rescaled(getattr(value, name), name, convert, unit, keys) for name in names})
    return value
