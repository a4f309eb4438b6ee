"""The published operations that have not begun."""

from batchwright.model.batch_names import BatchId
from batchwright.model.operations import TankStay
from batchwright.model.ticks import from_millionths
from batchwright.planning.state.courses import Leg
from batchwright.planning.state.floor import Floor
from batchwright.planning.state.parts import OperationState


def published_operations(floor: Floor) -> dict[BatchId, dict[str, OperationState]]:
    """By batch and task. A pin holds if it lies ahead."""
    courses = [course for course in floor.courses if course.over_at is None]
    legs = [leg for course in courses for leg in course.legs if not leg.has_begun and leg.planned.start is not None]
    overdue = sorted(
        (leg for leg in legs if (leg.planned.start or 0) < floor.now), key=lambda leg: leg.planned.start or 0
    )
    doubtful = _doubtful(floor, overdue)
    if others := len(overdue) - len(doubtful):
        what = "operation was" if others == 1 else "operations were"
        text = f"{others:,} {what} published to start before now. With no report, such work is planned from now on."
        floor.note(floor, "overdue", text)
    published: dict[BatchId, dict[str, OperationState]] = {}
    for leg in legs:
        published.setdefault(leg.course.record.id, {})[leg.task.name] = _as_published(floor, leg, leg in doubtful)
    return published


def _doubtful(floor: Floor, overdue: list[Leg]) -> list[Leg]:
    """In a plant that reports, the next operation of a free unit may have begun with its report still on the way.

    It keeps its turn, so that the unit takes the same products in the same order whichever is true.
    """
    if not (floor.log.tallies or any(course.record.reported for course in floor.courses)):
        return []
    lines = floor.lines()
    first: dict[str, Leg] = {}
    for leg in overdue:
        first.setdefault(leg.planned.unit or "", leg)
    doubtful = []
    for unit, leg in first.items():
        last = lines[unit][-1] if lines[unit] else None
        is_free = last is None or (last.release is not None and last.release < floor.now)
        is_fed = all(each.has_begun and (each.end < floor.now or each.is_overdue) for each in leg.suppliers)
        record = leg.course.record
        is_wanted = record.fate is None and floor.log.statuses.get(record.order, "open") == "open"
        if is_free and is_fed and is_wanted and not floor.is_closed(unit, floor.now, floor.now + 1):
            doubtful.append(leg)
            when = floor.words.moment(leg.planned.start or 0)
            taken = f"It is taken not to have begun, and keeps its turn on {unit} if it can."
            floor.note(leg, "start", f"No start is reported for {leg}, which was published for {when}. {taken}")
    return doubtful


def _as_published(floor: Floor, leg: Leg, doubtful: bool) -> OperationState:
    planned = leg.planned
    start = planned.start or 0
    stay = None
    if planned.tank:
        entry = from_millionths(planned.tank_start or start)
        stay = TankStay(name=planned.tank, start=entry, release=from_millionths(planned.tank_release or start))
    is_pinned = planned.pinned and start >= floor.now
    if is_pinned and planned.unit not in leg.task.units:
        floor.note(leg, "pin", f"{leg} is no longer pinned, because its task cannot run on {planned.unit}.")
    suppliers = {supplier.task.name for supplier in leg.suppliers}
    return OperationState(
        state="planned",
        unit=planned.unit or next(iter(leg.task.units)),
        start=from_millionths(start),
        end=from_millionths(planned.end or start),
        release=from_millionths(planned.release or start),
        tank=stay,
        feeds={name: from_millionths(time) for name, time in planned.feeds.items() if name in suppliers} or None,
        pinned=is_pinned and planned.unit in leg.task.units,
        doubtful=doubtful,
    )
