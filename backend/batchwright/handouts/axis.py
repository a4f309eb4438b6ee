"""Round times to mark on a chart."""

from datetime import datetime, timedelta
from itertools import count, takewhile
from math import ceil, floor, log10

from batchwright.handouts.excerpt import Excerpt
from batchwright.model.calendars import SECONDS
from batchwright.model.dates import is_repeated
from batchwright.model.ticks import shown

_MOST = 10
_CLOCK_STEPS = [timedelta(minutes=minutes) for minutes in (1, 5, 15, 30, 60, 120, 240, 360, 720, 1440, 2880)]


def marks(excerpt: Excerpt) -> list[tuple[float, str]]:
    """Each time with its label."""
    start, end = excerpt.start, excerpt.end
    if end <= start:
        return []
    if excerpt.calendar:
        return _dates(excerpt)
    power = 10 ** floor(log10((end - start) / _MOST))
    step = next(power * factor for factor in (1, 2, 5, 10) if (end - start) / (power * factor) <= _MOST)
    return [(step * at, shown(step * at)) for at in range(ceil(start / step), floor(end / step) + 1)]


def _dates(excerpt: Excerpt) -> list[tuple[float, str]]:
    calendar = excerpt.calendar
    assert calendar is not None and calendar.origin is not None
    first, last = calendar.local_date(excerpt.start), calendar.local_date(excerpt.end)
    weeks = timedelta(weeks=ceil((last - first) / timedelta(weeks=_MOST)))
    step = next((step for step in _CLOCK_STEPS if (last - first) / step <= _MOST), weeks)
    midnight = first.replace(hour=0, minute=0, second=0)
    dates: list[datetime] = list(takewhile(lambda date: date <= last, (midnight + step * at for at in count())))
    spelling = "%a %d %b %H:%M" if step.days < 1 else "%a %d %b" if step.days < 7 else "%d %b %Y"
    seconds = SECONDS[excerpt.problem.time_unit]
    labels = {date: date.strftime(spelling + "%z" * (step.days < 1 and is_repeated(date))) for date in dates}
    return [((date - calendar.origin).total_seconds() / seconds, labels[date]) for date in dates if date >= first]
