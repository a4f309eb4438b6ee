"""Which operations have begun, and when: by their reports, by what came after them, or as published."""

from collections import defaultdict
from itertools import pairwise

from batchwright.model.batch_names import identified_orders
from batchwright.model.faults import quoted
from batchwright.planning.state.courses import Course, Leg
from batchwright.planning.state.floor import Floor

# A start that is reported up to this many seconds after now only shows that the clocks differ.
_CLOCK_SKEW_SECONDS = 15 * 60


def find_starts(floor: Floor) -> None:
    """Mark every operation that is known or assumed to have begun."""
    _allow_for_clocks(floor)
    for course in floor.courses:
        _from_reports(floor, course)
    if floor.assumptions.unreported == "as_published":
        _as_published(floor)
    orders = {order_id: order.product for order_id, order in identified_orders(floor.problem)}
    for course in floor.courses:
        if course.is_lost:
            _until_lost(floor, course)
        else:
            _finish_with_order(floor, course, orders.get(course.record.order) == course.record.product)
        assume_suppliers(floor, course)


def _allow_for_clocks(floor: Floor) -> None:
    legs = (leg for course in floor.courses for leg in course.legs)
    ahead = [(leg.reported.start, leg) for leg in legs if leg.reported.start and leg.reported.start > floor.now]
    limit = floor.now + floor.seconds(_CLOCK_SKEW_SECONDS)
    floor.now = max([floor.now, *(start for start, _ in ahead if start <= limit)])
    now = floor.words.moment(floor.now)
    for start, leg in ahead:
        taken = f"Now is taken to be {now}." if start <= limit else "It is taken to have begun now."
        text = f"{leg} is reported to start at {floor.words.moment(start)}, which is after now. {taken}"
        floor.doubt(leg, "start", 'it is reported to start after "now"', text)


def _from_reports(floor: Floor, course: Course) -> None:
    for name in course.record.reported.keys() - {leg.task.name for leg in course.legs}:
        text = f"The report on {quoted(name)} of {course.record.id} is left out, because its recipe has no such task."
        floor.doubt(course.legs[0], name, f"it has begun, but its batch has an unknown task {quoted(name)}", text)
    for leg in (leg for leg in course.legs if leg.reported.shows_start):
        said = leg.reported
        leg.begin(floor.now if said.start is None else min(said.start, floor.now))
        if said.start is None:
            known = (each for each in (said.end, said.release, said.tank_start, said.tank_release) if each is not None)
            _begin_before(floor, leg, next(known))
        if said.unit is None and leg.planned.unit is None and len(leg.task.units) > 1:
            floor.note(leg, "unit", f"No unit is reported or published for {leg}. It is taken to be {leg.unit}.")


def _begin_before(floor: Floor, leg: Leg, ended: int) -> None:
    """For an operation that had ended by then. A late start is the safe guess, as its suppliers are washed after it."""
    leg.begin(floor.now)
    start = ended - leg.length
    planned = leg.planned.start
    if planned is not None and not leg.suppliers and start - leg.length <= planned <= start:
        start = planned
    fed = [each.reported.end or each.wished_start for each in leg.suppliers if each.has_begun and not leg.task.feeds]
    leg.begin(min(max([start, *fed]), ended - floor.moment, floor.now))


def assume_suppliers(floor: Floor, course: Course) -> None:
    """Whatever feeds an operation that has begun has begun too, but for the later feeds of one that is not yet over."""
    for leg in reversed(course.legs):
        missing = [supplier for supplier in leg.suppliers if leg.has_begun and not supplier.has_begun]
        if missing and may_await_feeds(floor, leg):
            missing = [first_supplier(leg)] if first_supplier(leg) in missing else []
        for supplier in missing:
            _begin_before(floor, supplier, leg.wished_start)
            if course.over_at is None:
                fault = f"it has begun, but no start is reported for {quoted(supplier.task.name)}, which feeds it"
                text = f"{supplier} has no report, though {leg} has begun. It is taken to have run on {supplier.unit}."
                floor.doubt(leg, f"supplier {supplier.task.name}", fault, text)


def may_await_feeds(floor: Floor, leg: Leg) -> bool:
    """Whether an operation with feed precedence may have begun without having had all its feeds."""
    has_ended = leg.reported.shows_end or (leg.reported.end is not None and leg.reported.end <= floor.now)
    is_over = has_ended or leg.followed_at is not None or any(taker.has_begun for taker in leg.takers)
    is_made = leg.course.over_at is not None and not leg.course.is_lost
    has_steps = bool(leg.task.feeds) and not all(each.feeds_continuously(leg) for each in leg.suppliers)
    return has_steps and leg.unit in leg.task.units and not (is_over or is_made)


def first_supplier(taker: Leg) -> Leg:
    """The one with whose feed an operation that has feed precedence began."""
    return min(
        taker.suppliers, key=lambda each: (each.feeds_continuously(taker), not each.has_begun, feed_turn(taker, each))
    )


def feed_turn(taker: Leg, supplier: Leg) -> tuple[bool, int, int]:
    """Sorts an operation's feeds into an order in which they may come."""
    step = taker.step_of(supplier)
    earlier = [each for each in taker.suppliers if step and each.task.name in (step.after or ())]
    depth = 1 + max((feed_turn(taker, each)[2] for each in earlier), default=0)
    return bool(step and step.continuous), taker.planned.feeds.get(supplier.task.name, 0), depth


def _as_published(floor: Floor) -> None:
    """Unreported work has begun at its published time, or as soon after it as the reported work allowed."""
    legs = [leg for course in floor.courses for leg in course.legs]
    is_reported = any(leg.has_begun for leg in legs)
    due = [
        leg for leg in legs if _was_due(leg, floor.now) and not leg.course.is_lost and leg.course.record.fate != "held"
    ]
    due.sort(key=lambda leg: leg.planned.start or 0)
    lines = defaultdict(list)
    for leg in sorted(legs, key=lambda leg: leg.planned.start or 0):
        lines[leg.unit or leg.planned.unit].append(leg)
    before = {second: first for line in lines.values() for first, second in pairwise(line)}
    while waiting := [leg for leg in due if not leg.has_begun]:
        for leg in waiting:
            start = _first_chance(floor, leg, before.get(leg)) if is_reported else leg.planned.start
            if start is not None and start < floor.now:
                leg.begin(start)
        if not any(leg.has_begun for leg in waiting):
            return


def _first_chance(floor: Floor, leg: Leg, before: Leg | None) -> int | None:
    """None if an operation that it must follow has not got that far."""
    suppliers = sorted(leg.suppliers, key=lambda each: feed_turn(leg, each))[: 1 if leg.task.feeds else None]
    if not all(supplier.has_begun for supplier in suppliers):
        return None
    times = [leg.planned.start or 0, *(supplier.reported.end or supplier.end for supplier in suppliers)]
    if before is None or before.course.is_lost or before in leg.suppliers:
        return max(times)
    is_held = before.storage != "UIS" and not before.planned.tank
    if not before.has_begun or (is_held and not all(taker.has_begun for taker in before.takers)):
        return None
    emptying = max([before.reported.end or before.end, *(taker.start for taker in before.takers if is_held)])
    wash = floor.changeovers.between(before.unit, before.course.record.product, leg.course.record.product)
    return max(*times, (before.reported.release or emptying + before.transfer) + wash)


def _was_due(leg: Leg, time: int) -> bool:
    return leg.planned.start is not None and leg.planned.start < time


def _until_lost(floor: Floor, course: Course) -> None:
    """A batch that was scrapped with nothing reported has still been somewhere."""
    record = course.record
    course.over_at = floor.now if record.fate_at is None else floor.clock.millionths(record.fate_at)
    if not course.begun or floor.assumptions.unreported == "as_published":
        for leg in course.legs:
            if not leg.has_begun and _was_due(leg, min(course.over_at, floor.now)):
                leg.begin(leg.planned.start or 0)


def _finish_with_order(floor: Floor, course: Course, is_ordered: bool) -> None:
    """A complete order's batches are made. So is a begun one of a removed order, if it should be over by now."""
    name = course.record.id
    status = floor.log.statuses.get(name.order, "open")
    if status == "complete":
        why = "is complete"
        if not course.begun and not any(_was_due(leg, floor.now) for leg in course.legs):
            return
    elif course.begun and (status == "cancelled" or not is_ordered):
        why = "is cancelled" if status == "cancelled" else "is no longer in the plan"
        if not _should_be_over(floor, course) or status == "cancelled":
            _keep_going(floor, course, why)
            return
    else:
        return
    forecasts = (time for leg in course.legs for time in (leg.reported.end, leg.reported.release) if time is not None)
    course.over_at = max([floor.now, *forecasts])
    if any(leg.reported.end is None for leg in course.legs):
        floor.note(course, "order", f"Order {name.order} {why}, so what is not reported of {name} is taken to be done.")
    for leg in (leg for leg in course.legs if not leg.has_begun):
        fed = [supplier.reported.end or supplier.end for supplier in leg.suppliers]
        wished = max([*fed, *([] if leg.planned.start is None else [leg.planned.start])], default=floor.now)
        leg.begin(min(wished, floor.now - floor.moment))


def _should_be_over(floor: Floor, course: Course) -> bool:
    """Whether the rest of a batch would have ended by now, had it gone on as published or as soon as it could.

    An operation that is reported to have started and not to have ended may still have its unit.
    """
    is_watched = floor.assumptions.unreported == "not_begun"
    ends: dict[Leg, int] = {}
    for leg in course.legs:
        has_ended = leg.reported.end is not None or leg.reported.shows_end or any(each.has_begun for each in leg.takers)
        if leg.has_begun and is_watched and not has_ended:
            return False
        fed = max([leg.planned.start or 0, *(ends[supplier] for supplier in leg.suppliers)])
        ends[leg] = leg.reported.end or (leg.end if leg.has_begun else fed + leg.length)
    return max(ends.values()) <= floor.now and course.record.fate != "held"


def _keep_going(floor: Floor, course: Course, why: str) -> None:
    name = course.record.id
    if unfinished := [leg for leg in course.legs if leg.reported.end is None or leg.reported.end > floor.now]:
        text = f"Order {name.order} {why}, but {name} has begun. It is finished, unless you scrap it or give it up."
        floor.doubt(unfinished[0], "order", f"its batch has begun, but the order {why}", text)
