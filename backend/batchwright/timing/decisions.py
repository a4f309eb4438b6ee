"""What a timetable decides apart from its times: vessels, sequences, links in place and the order of feeds."""

from dataclasses import dataclass

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.model.instance.columns import TANK, TANK_RANK, TANK_RELEASE, TANK_START, columns_of
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import NONE, PLACING
from batchwright.timing.rules.feeds import GROUP_BITS, ORDERED_GROUPS, group_at


@dataclass(frozen=True)
class Decisions:
    """`sequence` lists the stays that have a vessel, those of each vessel in their order.

    `times` are by event. They need not keep the rules: they put the events in a good order to work out times that do.
    """

    placed: Records
    placings: Records
    sequence: Ints
    times: Ints


def decisions_in(instance: Instance, timetable: Timetable) -> Decisions:
    """A batch is left out if one of its units is not eligible, and so is a tank that is not."""
    events = ProblemData.of(instance).events
    operations = instance.operations
    columns = columns_of(timetable)
    pairs = zip(operations.task.tolist(), timetable.unit.tolist(), strict=True)
    durations = np.array([instance.tasks[task].times.get(unit, NONE) for task, unit in pairs])
    placed = np.minimum.reduceat(durations, operations.first) != NONE
    present = placed[operations.batch]
    in_tanks = np.flatnonzero(present & (columns[TANK] != NONE)).tolist()
    stored = np.array([each for each in in_tanks if columns[TANK, each] in instance.task_of(each).tanks], np.int64)

    placings = np.zeros(len(events.steps), PLACING)
    placings["vessel"] = placings["in_place"] = NONE
    placings["vessel"][events.unit_stay[present]] = timetable.unit[present]
    placings["vessel"][events.tank_stay[stored]] = len(instance.units) + columns[TANK, stored]
    placings["time"][events.unit_stay] = durations

    times = np.zeros(len(events), np.int64)
    times[events.processing] = timetable.end - durations
    times[events.starts] = timetable.start
    times[events.releases] = timetable.release
    times[events.finishes] = np.maximum.reduceat(timetable.release, operations.first)
    for tank_events, row in ((events.tank_starts, TANK_START), (events.tank_releases, TANK_RELEASE)):
        times[tank_events[events.storable]] = timetable.end[events.storable]
        times[tank_events[stored]] = columns[row, stored]
    for link in events.ordered_feeds():
        times[events.feed(*link)] = timetable.feed_starts.get(link, timetable.start[link[1]])

    ranks = np.zeros(len(placings), np.int64)
    ranks[events.tank_stay[stored]] = columns[TANK_RANK, stored]
    sequence = np.lexsort((ranks, times[events.exits], times[events.entries], placings["vessel"]))
    decisions = Decisions(placed, placings, sequence[placings["vessel"][sequence] != NONE], times)
    _note_links_in_place(instance, decisions)
    for taker in np.flatnonzero(events.processing != events.starts).tolist():
        placings["feed_order"][events.unit_stay[taker]] = _feed_order(instance, decisions, taker)
    return decisions


def can_stay(instance: Instance, placings: Records, supplier: int, taker: int) -> bool:
    """Whether the taker's feeds, in the order that they have, let it keep this operation's output in place."""
    task = instance.task_of(taker)
    if supplier not in instance.suppliers_of(taker):
        return False
    if not task.feeds:
        return True
    at = task.group_of(instance.task_of(supplier).index)
    order = int(placings["feed_order"][ProblemData.of(instance).events.unit_stay[taker]])
    first = group_at.py_func(order, sum(not group.continuous for group in task.feeds), 0)  # type: ignore[attr-defined]
    return at == first and not task.feeds[at].after and not task.feeds[at].continuous


def _note_links_in_place(instance: Instance, decisions: Decisions) -> None:
    events = ProblemData.of(instance).events
    vessels = decisions.placings["vessel"]
    first = decisions.sequence[:-1]
    second = decisions.sequence[1:]
    touching = (vessels[first] == vessels[second]) & (vessels[first] < len(instance.units))
    touching &= events.stay_batch[first] == events.stay_batch[second]
    touching &= decisions.times[events.exits[first]] == decisions.times[events.entries[second]]
    for before, after in zip(first[touching].tolist(), second[touching].tolist(), strict=True):
        if _stays(instance, decisions, int(events.stay_owner[before]), int(events.stay_owner[after])):
            decisions.placings["in_place"][after] = before


def _stays(instance: Instance, decisions: Decisions, supplier: int, taker: int) -> bool:
    """For two operations of a batch that touch on one unit."""
    events = ProblemData.of(instance).events
    vessels = decisions.placings["vessel"]
    made = instance.task_of(supplier)
    task = instance.task_of(taker)
    if made.index not in task.suppliers or (made.tanks and vessels[events.tank_stay[supplier]] != NONE):
        return False
    # Out of unlimited storage, a link that saves no transfer and no changeover counts as moved.
    changeover = instance.changeovers[vessels[events.unit_stay[taker]]][task.product, task.product]
    if made.storage == "UIS" and not made.transfer and not changeover:
        return False
    if not task.feeds:
        return True
    at = task.group_of(made.index)
    group = task.feeds[at]
    start = decisions.times[events.starts[taker]]
    at_start = [other for other in instance.suppliers_of(taker) if decisions.times[events.feed(other, taker)] == start]
    if group.after or group.continuous or supplier not in at_start or (at and len(task.feeds) > ORDERED_GROUPS):
        return False
    # The group goes first if it begins alone, or if it takes no time.
    alone = all(instance.task_of(other).index in group.suppliers for other in at_start)
    return alone or not any(instance.tasks[other].transfer for other in group.suppliers if other != made.index)


def _feed_order(instance: Instance, decisions: Decisions, taker: int) -> int:
    events = ProblemData.of(instance).events
    task = instance.task_of(taker)
    staying = decisions.placings["in_place"][events.unit_stay[taker]]
    kept = None if staying == NONE else instance.task_of(events.stay_owner[staying]).index

    def turn(at: int) -> tuple[bool, int, int]:
        suppliers = task.feeds[at].suppliers
        start = decisions.times[events.feed(taker + suppliers[0] - task.index, taker)]
        return kept not in suppliers, start, max(instance.tasks[supplier].transfer for supplier in suppliers)

    waiting = [at for at, group in enumerate(task.feeds[:ORDERED_GROUPS]) if not group.continuous]
    order = 0
    for position in range(len(waiting)):
        group = min((at for at in waiting if not set(task.feeds[at].after).intersection(waiting)), key=turn)
        waiting.remove(group)
        order |= group << GROUP_BITS * position
    return order
