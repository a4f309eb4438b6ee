"""How long each begun operation has its unit, with one batch at a time in each."""

from itertools import pairwise

from batchwright.model.faults import quoted
from batchwright.planning.state.courses import Leg
from batchwright.planning.state.floor import Floor
from batchwright.planning.state.starts import feed_turn, first_supplier, may_await_feeds


def order_units(floor: Floor) -> None:
    """Give each unit's operations starts that follow each other. An assumed start gives way to a reported end."""
    for unit, line in floor.lines().items():
        # Only a plan with dates has times before its start.
        line[0].start = line[0].wished_start if floor.problem.start else max(0, line[0].wished_start)
        for first, second in pairwise(line):
            second.start = max(second.wished_start, first.start + floor.moment)
            if second.reported.start is None:
                left = first.reported.release or first.reported.end or min(first.start + first.length, second.start)
                latest = (second.reported.end or floor.now + floor.moment) - floor.moment
                second.start = max(second.start, min(left, latest, floor.now))
            first.followed_at = second.start
        line[-1].followed_at = None
        floor.now = max(floor.now, line[-1].start)
        use = floor.uses.get(unit)
        for leg in line:
            if use and use.start > leg.start:
                leg.followed_at = min(use.start, use.start if leg.followed_at is None else leg.followed_at)


def settle_ends(floor: Floor) -> None:
    """Give each begun operation the feeds that it has had, and its end."""
    for course in floor.courses:
        for leg in course.begun:
            expected = _take_feeds(floor, leg)
            leg.end = max(_end(floor, leg, expected), leg.start + floor.moment) if not leg.is_feeding else expected


def _take_feeds(floor: Floor, leg: Leg) -> int:
    """Return the end to expect. With feed precedence, a feed is in as published, or once its supplier has ended."""
    began = leg.start if leg.reported.start is None else max(leg.start, leg.reported.start)
    if not leg.task.feeds:
        leg.feeds = dict.fromkeys(leg.suppliers, leg.start)
        return began + leg.length
    may_wait = may_await_feeds(floor, leg)
    leg.feeds = {}
    free = leg.start
    published = leg.planned.end - leg.processing_time if leg.planned.end is not None else leg.start
    for step in _steps(leg):
        is_continuous = step[0].feeds_continuously(leg)
        is_ready = all(each.has_begun and not (each.is_overdue or each.is_feeding) for each in step)
        wished = published if is_continuous else leg.planned.feeds.get(step[0].task.name, free)
        start = max(free, wished, *(each.end for each in step if each.has_begun)) if leg.feeds else leg.start
        if may_wait and leg.feeds and not (is_ready and start <= floor.now):
            break
        if may_wait and not all(each.has_begun and each.end <= start for each in step):
            step = [each for each in step if each.has_begun and each.end <= start]
            if not step:
                # No supplier had ended when it began, so the reports do not tell the order of its feeds.
                may_wait = False
        leg.feeds |= dict.fromkeys(step, min(start, floor.now))
        free = start + (0 if is_continuous else max((each.transfer for each in step), default=0))
    if may_wait and leg.is_feeding:
        return max(free, published, floor.now) + leg.processing_time
    leg.feeds = {supplier: leg.feeds.get(supplier, leg.start) for supplier in leg.suppliers}
    on_plan = leg.planned.start == leg.start and leg.planned.unit == leg.unit
    return (max(free, published) if on_plan else max(free, began)) + leg.processing_time


def _steps(leg: Leg) -> list[list[Leg]]:
    """The suppliers that feed together, in turn. One that has begun goes first, since something did."""
    steps: dict[object, list[Leg]] = {}
    for supplier in sorted(leg.suppliers, key=lambda each: feed_turn(leg, each)):
        step = leg.step_of(supplier)
        key = supplier if step is None else step.continuous or step.suppliers[0]
        steps.setdefault(key, []).append(supplier)
    turns = list(steps.values())
    first = next(turn for turn in turns if first_supplier(leg) in turn)
    return [first, *(turn for turn in turns if turn is not first)]


def _end(floor: Floor, leg: Leg, expected: int) -> int:
    said = leg.reported
    takers = [each for each in leg.takers if each.has_begun and (not each.task.feeds or first_supplier(each) is leg)]
    if early := next(
        (taker for taker in takers if taker.start <= leg.start and taker.reported.start is not None), None
    ):
        text = f"{early} is reported to start before {leg}, which feeds it. Both are kept as reported."
        floor.doubt(leg, "order of tasks", "a task that it feeds is reported to start before it", text)
    later = [*(taker.start for taker in takers), said.release, said.tank_start, leg.followed_at, leg.course.over_at]
    later += [floor.now] * any(taker.has_begun and not may_await_feeds(floor, taker) for taker in leg.takers)
    by = min((time for time in later if time is not None), default=None)
    leg.is_overdue = False
    if said.end is not None and (said.end <= floor.now or by is None or said.end <= by):
        return said.end if leg.followed_at is None else _cut_short(floor, leg, said.end, leg.followed_at)
    if by is not None:
        if said.end is None and not said.shows_end and _is_watched(floor, leg) and leg.course.over_at is None:
            floor.note(leg, "end", f"No end is reported for {leg}. It is taken to have ended before what followed it.")
        return min(said.end or expected, by)
    if expected < floor.now and floor.assumptions.unreported == "not_begun":
        leg.is_overdue = True
        floor.note(leg, "end", f"No end is reported for {leg}, which is overdue. It is taken to end now.")
        return floor.now
    return expected


def _is_watched(floor: Floor, leg: Leg) -> bool:
    """Whether its end should have been reported."""
    return leg.reported.start is not None and floor.assumptions.unreported == "not_begun"


def _cut_short(floor: Floor, leg: Leg, end: int, followed_at: int) -> int:
    if end > followed_at:
        overlap = floor.words.length(end - followed_at)
        text = f"{leg} overlaps the next use of {leg.unit} by {overlap}. It is taken to have ended when that began."
        floor.doubt(leg, "end", f"it is on {quoted(leg.unit)} at the same time as another operation", text)
    return min(end, followed_at)
