"""Why a move cannot be made."""

from bisect import bisect_right
from itertools import pairwise

from batchwright.planning.editing.routes import Move
from batchwright.planning.editing.search import Search
from batchwright.planning.editing.sequences import Conflict
from batchwright.planning.editing.wording import Words, sentence
from batchwright.timing.network import Network
from batchwright.timing.rules.reasons import Precedence


def plain_obstacle(move: Move) -> str | None:
    """What rules the move out, whatever the other operations do."""
    instance = move.instance
    operation = move.operation
    words = Words(move.instance)
    task = move.task(operation)
    unit = instance.units[move.unit]
    if move.unit not in task.times:
        able = " or ".join(instance.units[other] for other in task.times)
        return f"{words.name(operation)} cannot run on {unit}: its recipe allows only {able}."
    release = instance.lots[int(instance.operations.lot[move.batch])].release
    if operation in instance.kept or move.start < max(release, instance.now, task.not_before):
        return sentence(words.floor(operation)[1])
    if move.unit in instance.openings and move.start < (emptied := instance.openings[move.unit].time):
        return sentence(words.opening(unit, max(emptied, instance.ready_for(move.unit, task.product))))
    return _downtime(words, move.unit, move.start, move.start + task.times[move.unit])


def obstacle(move: Move, search: Search) -> str:
    """The most telling of the conflicts that the search met: one with a rule that the planner has set, if any."""
    reasons = [_reason(move, *met) for met in search.obstacles[:50]]
    return min(reasons, key=lambda reason: reason[0])[1]


def _reason(move: Move, network: Network, conflict: Conflict) -> tuple[int, str]:
    words = Words(move.instance)
    owners = network.events.owner[conflict.events].tolist()
    if conflict.kind == "limits":
        return _between_limits(move, network, conflict)
    if conflict.kind == "campaigns":
        product = words.identity(owners[0]).product
        unit = move.instance.units[network.unit_of(owners[0])]
        return 0, f"The batches of {product} must run as a single campaign, and this would split them on {unit}."
    if conflict.kind == "downtime":
        unit = move.instance.units[network.unit_of(owners[-1])]
        return 2, f"{words.name(owners[-1])} would have to stay in {unit} for longer than that unit is ever open."
    names = [words.name(operation) for operation in dict.fromkeys(owners)]
    listed = ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
    if conflict.kind == "overtaking":
        return 2, f"Batches may not overtake each other, and these would: {listed}."
    if limit := _waiting_limit(words, network, conflict):
        return 2, sentence(f"{limit}, and it would have to wait longer")
    return 3, f"With nowhere to store their material, these would each wait for a vessel that another fills: {listed}."


def _between_limits(move: Move, network: Network, conflict: Conflict) -> tuple[int, str]:
    instance = move.instance
    words = Words(instance)
    events = network.events
    moved = events.starts[move.operation]
    first = conflict.events[0]
    last = conflict.events[-1]
    early = int(events.owner[first])
    late = int(events.owner[last])
    # The operations that were put off past downtime on the way.
    steps = pairwise(conflict.events)
    owned = ((source, target, int(events.owner[target])) for source, target in steps)
    jumped = [op for source, target, op in owned if (source, target) == (events.releases[op], events.starts[op])]
    waiting = _waiting_limit(words, network, conflict)
    because = f"{waiting}, and " if waiting else ""
    if (opens := network.opens_at(first)) is not None and last == moved:
        return 0, sentence(f"{words.name(early)} has to wait: {words.opening(network.vessel_at(first), opens)}")
    if last != moved:
        if late in instance.kept and network.floors[last] == network.ceilings[last]:
            return 0, sentence(f"{because}{words.floor(late)[1]}, so it cannot make way")
        deadline = words.at(int(network.ceilings[last]))
        return 0, sentence(f"{because}{words.name(late)} would finish after its order's deadline, {deadline}")
    if first == moved and jumped:
        unit = network.unit_of(jumped[0])
        closed = _downtime(words, unit, move.start, instance.horizon) if jumped[0] == move.operation else None
        downtime = closed or f"{instance.units[unit]} has downtime in the way."
        return 1, f"{words.name(jumped[0])} could not be finished and emptied in time. {downtime}"
    if first == moved:
        return _reason(move, network, Conflict("circle", conflict.events, []))
    limit, floor = words.floor(early)
    needs = f"{words.name(move.operation)} would have to wait for {words.name(early)}"
    # Where downtime plays a part, a slightly later start may save much more than the excess.
    until = "" if jumped else f", at least until {words.at(move.start + conflict.excess)}"
    return 0 if limit in ("pin", "started") else 1, f"{needs}{until}: {floor}."


def _waiting_limit(words: Words, network: Network, conflict: Conflict) -> str | None:
    waits = network.steps_for(Precedence.WAITING_LIMIT)
    held = next((target for source, target in pairwise(conflict.events) if (source, target) in waits), None)
    return None if held is None else words.waiting_limit(int(network.events.owner[held]))


def _downtime(words: Words, unit: int, start: int, end: int) -> str | None:
    windows = words.instance.downtime[unit]
    name = words.instance.units[unit]
    coming = bisect_right(windows, start, key=lambda window: window[1])
    if coming == len(windows) or windows[coming][0] >= end:
        return None
    closes, opens = windows[coming]
    until = "" if opens > words.instance.horizon else f" to {words.at(opens)}"
    outage = words.outage(unit, (closes, opens))
    return f"{name} is {outage} from {words.at(closes)}{until}, and an operation cannot be interrupted."
