"""Choosing a handout's days and units, and naming its file."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from math import inf

from batchwright.handouts.excerpt import Edition, calendar_of, span_of, zone_of
from batchwright.model.faults import BadInput, Fault, unknown
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.ticks import from_millionths
from batchwright.model.validation import Problem

_LONGEST_TITLE = 50
_LONGEST_VESSEL = 24


@dataclass(frozen=True)
class ExportChoices:
    """What a handout can be limited to. The days are null for a plan without dates, which runs from `start` to `end`.

    `stamp` is what each page says of the schedule, and `file_name` is without its suffix.
    """

    stamp: str
    is_current: bool
    file_name: str
    vessels: list[str]
    start: float
    end: float
    time_unit: str
    first_day: date | None
    last_day: date | None
    today: date | None


def choices_of(problem: Problem, result: Result, edition: Edition) -> ExportChoices:
    """For the export menu."""
    zone = zone_of(problem)
    start, end = span_of(problem, result)
    first_day, last_day = _days_of(problem, result) or (None, None)
    return ExportChoices(
        stamp=edition.stamp.text(zone),
        is_current=edition.stamp.is_current,
        file_name=file_name(problem, edition),
        vessels=_vessels_of(problem),
        start=start,
        end=end,
        time_unit=problem.time_unit,
        first_day=first_day,
        last_day=last_day,
        today=edition.present.astimezone(zone).date() if edition.present and first_day else None,
    )


def window_of_days(problem: Problem, result: Result, first: date | None, last: date | None) -> tuple[float, float]:
    """The times of the plan from the beginning of one local day to the end of another."""
    if first is None and last is None:
        return 0, inf
    place = "first day" if first else "last day"
    calendar = calendar_of(problem, result)
    days = _days_of(problem, result)
    if calendar is None or days is None:
        raise BadInput([Fault((), "the plan has no start date, so it has no days", place)])
    if first and last and last < first:
        raise BadInput([Fault((), "is before the first day", "last day")])
    first = max(first or days[0], days[0])
    last = min(last or days[1], days[1])
    if last < first:
        raise BadInput([Fault((), f"the schedule runs only from {days[0]} to {days[1]}", place)])
    start = calendar.wall_clock(first, timedelta())
    return from_millionths(start), from_millionths(calendar.wall_clock(last, timedelta(days=1)))


def known_vessels(problem: Problem, wanted: Collection[str]) -> list[str]:
    """These units and tanks, in the plant's order."""
    vessels = _vessels_of(problem)
    if strangers := [name for name in wanted if name not in vessels]:
        raise BadInput(Fault((), unknown("unit or tank", name, vessels), "unit") for name in strangers)
    return [name for name in vessels if name in wanted]


def file_name(
    problem: Problem, edition: Edition, days: Collection[date | None] = (), vessels: Collection[str] = ()
) -> str:
    """The plan's name, what was chosen of it, and its stamp. It has no suffix."""
    chosen = [name[-_LONGEST_VESSEL:] for name in vessels] if len(vessels) < 2 else [f"{len(vessels)} units"]
    if named := sorted({day.isoformat() for day in days if day}):
        chosen.append(" to ".join(named))
    title = f"{problem.name[:_LONGEST_TITLE]} schedule".strip()
    return ", ".join([title, *chosen, edition.stamp.in_file_name(zone_of(problem))])


def _vessels_of(problem: Problem) -> list[str]:
    tanks = problem.tanks if isinstance(problem, RecipeProblem) else []
    return [unit.name for unit in problem.units] + [tank.name for tank in tanks]


def _days_of(problem: Problem, result: Result) -> tuple[date, date] | None:
    calendar = calendar_of(problem, result)
    if calendar is None:
        return None
    first, last = map(calendar.local_date, span_of(problem, result))
    # A schedule that ends at midnight has nothing on the day that then begins.
    return first.date(), max(first.date(), (last - timedelta(seconds=1)).date())
