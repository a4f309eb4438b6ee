"""Why a move cannot be made."""

from bisect import bisect_right
from itertools import pairwise

from batchwright.planning.editing.events import WORK, Events
from batchwright.planning.editing.routes import Move
from batchwright.planning.editing.search import Search
from batchwright.planning.editing.sequences import Conflict
from batchwright.planning.editing.wording import Words, sentence


class MoveRefused(ValueError):
    """The message names the rule that stands in the way."""


def plain_obstacle(move: Move) -> str | None:
    """What rules the move out, whatever the other operations do."""
    instance, operation, words = move.instance, move.operation, Words(move.instance)
    task, unit = move.task(operation), instance.units[move.unit]
    if move.unit not in task.times:
        able = " or ".join(instance.units[other] for other in task.times)
        return f"{words.name(operation)} cannot run on {unit}: its recipe allows only {able}."
    release = instance.lots[int(instance.operations.lot[move.batch])].release
    if operation in instance.kept or move.start < max(release, instance.now):
        return sentence(words.floor(operation)[1])
    return _downtime(words, move.unit, move.start, move.start + task.times[move.unit])


def obstacle(move: Move, search: Search) -> str:
    """The most telling of the conflicts that the search met: one with a rule that the planner has set, if any."""
    reasons = [_reason(move, *met) for met in search.obstacles[:50]]
    return min(reasons, key=lambda reason: reason[0])[1]


def _reason(move: Move, events: Events, conflict: Conflict) -> tuple[int, str]:
    words, owners = Words(move.instance), events.owner[conflict.events].tolist()
    if conflict.kind == "limits":
        return _between_limits(move, events, conflict)
    if conflict.kind == "campaigns":
        product, unit = words.identity(owners[0]).product, move.instance.units[events.unit_of(owners[0])]
        return 0, f"The batches of {product} must run as a single campaign, and this would split them on {unit}."
    if conflict.kind == "downtime":
        unit = move.instance.units[events.unit_of(owners[-1])]
        return 2, f"{words.name(owners[-1])} would have to stay in {unit} for longer than that unit is ever open."
    names = [words.name(operation) for operation in dict.fromkeys(owners)]
    listed = ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
    if conflict.kind == "overtaking":
        return 2, f"Batches may not overtake each other, and these would: {listed}."
    if limit := _waiting_limit(words, events, conflict):
        return 2, sentence(f"{limit}, and it would have to wait longer")
    return 3, f"With nowhere to store their material, these would each wait for a vessel that another fills: {listed}."


def _between_limits(move: Move, events: Events, conflict: Conflict) -> tuple[int, str]:
    instance, words = move.instance, Words(move.instance)
    first, last = conflict.events[0], conflict.events[-1]
    early, late = int(events.owner[first]), int(events.owner[last])
    waiting = _waiting_limit(words, events, conflict)
    because = f"{waiting}, and " if waiting else ""
    if last != move.operation:
        if late in instance.kept and events.floors[last] == events.ceilings[last]:
            return 0, sentence(f"{because}{words.floor(late)[1]}, so it cannot make way")
        deadline = words.at(int(events.ceilings[last]))
        return 0, sentence(f"{because}{words.name(late)} would finish after its order's deadline, {deadline}")
    for source, target in pairwise(conflict.events):
        owner = int(events.owner[target])
        if first == move.operation and (source, target) == (events.releases[owner], owner):
            unit = events.unit_of(owner)
            closed = _downtime(words, unit, move.start, instance.horizon) if owner == move.operation else None
            downtime = closed or f"{instance.units[unit]} has downtime in the way."
            return 1, f"{words.name(owner)} could not be finished and emptied in time. {downtime}"
    if first == move.operation:
        return _reason(move, events, Conflict("circle", conflict.events, []))
    limit, floor = words.floor(early)
    needs = f"{words.name(move.operation)} would have to wait for {words.name(early)}"
    # Where downtime plays a part, a slightly later start may save much more than the excess.
    hopped = any(events.releases[events.owner[target]] == source for source, target in pairwise(conflict.events))
    until = "" if hopped else f", at least until {words.at(move.start + conflict.excess)}"
    return 0 if limit in ("pin", "started") else 1, f"{needs}{until}: {floor}."


def _waiting_limit(words: Words, events: Events, conflict: Conflict) -> str | None:
    for source, target in pairwise(conflict.events):
        if events.role[target] == WORK and any(to == target and least < 0 for to, least in events.leaving[source]):
            return words.waiting_limit(int(events.owner[target]))
    return None


def _downtime(words: Words, unit: int, start: int, end: int) -> str | None:
    windows, name = words.instance.downtime[unit], words.instance.units[unit]
    coming = bisect_right(windows, start, key=lambda window: window[1])
    if coming == len(windows) or windows[coming][0] >= end:
        return None
    closes, opens = windows[coming]
    until = "" if opens > words.instance.horizon else f" to {words.at(opens)}"
    return f"{name} is down from {words.at(closes)}{until}, and an operation cannot be interrupted."
