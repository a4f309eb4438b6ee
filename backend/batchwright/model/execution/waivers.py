"""Changeovers, campaigns and downtime, for a problem with begun batches. None may forbid what has happened."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from itertools import product as pairs

from batchwright.model import limits
from batchwright.model.batch_names import BatchId
from batchwright.model.calendars import FOREVER, Window
from batchwright.model.checker.layout import ChangeoverRules
from batchwright.model.execution.history import History
from batchwright.model.recipes import Changeover, Downtime, RecipeProblem, Unit
from batchwright.model.ticks import from_millionths


def changeovers_with(problem: RecipeProblem, history: History, names: dict[BatchId, str]) -> list[Changeover]:
    """Each rule also holds for the products that stand for begun batches, if more work can follow theirs."""
    last = {line[-1].batch for line in history.on_unit.values()}
    stand_ins: dict[str | None, list[str | None]] = {}
    for batch, name in names.items():
        tasks = [task.name for task in problem.product_named[batch.product].tasks]
        if batch in last or len(history.of(batch, tasks)) < len(tasks):
            stand_ins.setdefault(batch.product, [batch.product]).append(name)
    rules = [
        rule.model_copy(update={"before": before, "after": after})
        for rule in problem.changeovers
        for before, after in pairs(stand_ins.get(rule.before, [rule.before]), stand_ins.get(rule.after, [rule.after]))
    ]
    needed = ChangeoverRules(rules, {tank.name for tank in problem.tanks})
    shortened: dict[tuple[str, str, str], int] = {}
    for first in history.begun.values():
        if second := first.next_on_unit:
            key, gap = (first.unit, names[first.batch], names[second.batch]), second.start - first.release
            if gap < shortened.get(key, needed.between(*key)):
                shortened[key] = gap
    return rules + [
        Changeover.model_validate({"units": [unit], "from": before, "to": after, "time": from_millionths(gap)})
        for (unit, before, after), gap in shortened.items()
    ]


def campaigns_with(problem: RecipeProblem, history: History) -> str:
    """A begun batch is a campaign of its own, which cannot be single if it returns to a unit after another batch."""
    if problem.campaigns == "mixed":
        return "mixed"
    left: dict[BatchId, set[str]] = defaultdict(set)
    returns = False
    for unit, line in history.on_unit.items():
        visitors = [batch for batch, _ in groupby(begun.batch for begun in line)]
        returns |= len(set(visitors)) < len(visitors)
        for batch in visitors[:-1]:
            left[batch].add(unit)
    for batch, units in left.items():
        to_do = [task for task in problem.product_named[batch.product].tasks if (batch, task.name) not in history.begun]
        returns |= any(units.issuperset(task.units) for task in to_do)
    if returns:
        history.notes.append(
            "Single campaigns are waived, because a begun batch returns to a unit after another batch."
        )
    return "mixed" if returns else "single"


def unit_with(unit: Unit, downtime: list[Window], history: History) -> Unit:
    """The unit is not down while something that has begun is in it."""
    windows = downtime
    for begun in history.on_unit.get(unit.name, ()):
        if any(start < begun.release and begun.start < end for start, end in windows):
            history.notes.append(f"{unit.name} is used by {begun} while it should be down.")
            windows = list(_without(windows, begun.start, begun.release))
    if windows is downtime:
        return unit
    times = [(from_millionths(start), from_millionths(end)) for start, end in windows if end < FOREVER]
    listed = [Downtime(start=start, end=min(end, limits.NUMBER)) for start, end in times if start < limits.NUMBER]
    return Unit(name=unit.name, downtime=listed)


def _without(windows: list[Window], first: int, last: int) -> Iterator[Window]:
    for start, end in windows:
        if start < first:
            yield start, min(end, first)
        if end > last:
            yield max(start, last), end
