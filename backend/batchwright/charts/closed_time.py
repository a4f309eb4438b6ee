"""The time that a chart can fold away."""

from collections import Counter

from batchwright.charts.bars import GanttBar, Stretch

_WORK = ("filling", "processing", "emptying")


def closed_time(bars: list[GanttBar]) -> list[Stretch]:
    """The stretches in which every unit that ever closes is closed, and no vessel fills, processes or empties."""
    closed = [bar for bar in bars if bar.closed]
    if not closed:
        return []
    # The reasons not to fold are the units that are open and the bars of work. These are the changes in their number.
    changes: Counter[float] = Counter()
    for bar in bars:
        if step := -1 if bar.closed else int(bar.kind in _WORK):
            changes[bar.start] += step
            changes[bar.end] -= step
    reasons = len({bar.row for bar in closed})
    stretches = []
    since = None
    for time, change in sorted(changes.items()):
        reasons += change
        if not reasons and since is None:
            since = time
        elif reasons and since is not None:
            stretches.append(Stretch(since, time))
            since = None
    return stretches
