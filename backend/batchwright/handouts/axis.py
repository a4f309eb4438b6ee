"""A picture's time axis: folded where the plant is closed, cut into strips, and marked at round times."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count, pairwise, takewhile
from math import ceil, floor, log10

import numpy as np

from batchwright.handouts.excerpt import Excerpt, time_of_day
from batchwright.model.calendars import SECONDS
from batchwright.model.ticks import shown

_MOST_MARKS = 12
_CLOCK_STEPS = [timedelta(minutes=minutes) for minutes in (1, 5, 15, 30, 60, 120, 240, 360, 720, 1440, 2880)]
# As shares of the open time: all folds together, and any one of them.
_FOLDED_SHARE = 0.06
_WIDEST_FOLD = 0.012
# A strip may be longer or shorter than the others by this share, to begin where a day does.
_LEEWAY = 0.25


class Axis:
    """Gives each time of an excerpt its place. Places count from 0, and in open time they keep pace with the clock."""

    def __init__(self, excerpt: Excerpt) -> None:
        self._excerpt = excerpt
        inside = ((max(each.start, excerpt.start), min(each.end, excerpt.end)) for each in excerpt.gantt.closed)
        closed = [(start, end) for start, end in inside if start < end]
        open_time = excerpt.end - excerpt.start - sum(end - start for start, end in closed)
        sliver = open_time * min(_WIDEST_FOLD, _FOLDED_SHARE / max(len(closed), 1))
        self.folds = [(start, end) for start, end in closed if end - start > sliver > 0]
        self._times = np.array([excerpt.start, *(time for fold in self.folds for time in fold), excerpt.end], float)
        lengths = np.diff(self._times)
        lengths[1::2] = sliver
        self._places = np.concatenate([[0], np.cumsum(lengths)])
        self.length = float(self._places[-1])

    def place(self, time: float) -> float:
        """A time outside the excerpt has the place of its nearer end."""
        return float(np.interp(time, self._times, self._places))

    def strips(self, number: int) -> list[tuple[float, float]]:
        """So many stretches of about equal length on the axis. Each begins as the plant opens, or at a round time."""
        excerpt = self._excerpt
        each = self.length / number
        cuts = []
        for wanted in (each * at for at in range(1, number)):
            bounds = [wanted - _LEEWAY * each, wanted + _LEEWAY * each]
            early, late = np.interp(bounds, self._places, self._times).tolist()
            openings = [end for _, end in self.folds if early <= end <= late]
            choices = openings or [*self._round_times(early, late, 3)] or [(early + late) / 2]
            cuts.append(min((abs(self.place(time) - wanted), time) for time in choices)[1])
        return list(pairwise([excerpt.start, *cuts, excerpt.end]))

    def marks(self, start: float, end: float) -> list[tuple[float, list[str]]]:
        """The times to mark in a strip, each with the lines of its label. No two are too close to be read."""
        length = self.place(end) - self.place(start)
        if length <= 0:
            return []
        first = [start] if self._excerpt.calendar else []
        openings = [time for _, time in self.folds if start <= time < end]
        round_times = self._round_times(start, end, _MOST_MARKS * (end - start) / length)
        kept: list[float] = []
        for time in (*openings, *round_times, *first):
            is_open = not any(closing <= time < opening for closing, opening in self.folds)
            if is_open and all(
                abs(self.place(time) - self.place(other)) >= 0.9 * length / _MOST_MARKS for other in kept
            ):
                kept.append(time)
        return [(time, self._label(time)) for time in sorted(kept)]

    def _label(self, time: float) -> list[str]:
        when = self._excerpt.when(time)
        if not isinstance(when, datetime):
            return [shown(when)]
        return [f"{when:%a} {when.day} {when:%b}", time_of_day(when)]

    def _round_times(self, start: float, end: float, most: float) -> Iterator[float]:
        calendar = self._excerpt.calendar
        if calendar is None:
            power = 10 ** floor(log10((end - start) / most))
            step = next(power * factor for factor in (1, 2, 5, 10, 20) if (end - start) / (power * factor) <= most)
            yield from (step * at for at in range(ceil(start / step), floor(end / step) + 1))
            return
        assert calendar.origin is not None
        seconds = SECONDS[self._excerpt.problem.time_unit]
        length = timedelta(seconds=(end - start) * seconds)
        weeks = timedelta(weeks=ceil(length / timedelta(weeks=most)))
        pace = next((pace for pace in _CLOCK_STEPS if length / pace <= most), weeks)
        midnight = calendar.local_date(start).replace(hour=0, minute=0, second=0, fold=0)
        # The clocks may show a time twice, and then both passes are round times.
        dates = takewhile(
            lambda date: date <= calendar.local_date(end) + timedelta(hours=1), (midnight + pace * at for at in count())
        )
        times = (
            (date.replace(fold=fold) - calendar.origin).total_seconds() / seconds for date in dates for fold in (0, 1)
        )
        yield from (time for time in sorted(set(times)) if start <= time <= end)
