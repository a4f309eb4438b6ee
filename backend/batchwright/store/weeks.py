"""How a plant has done, week by week: its orders against their due dates, and its operations against the schedule."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Literal

from sqlalchemy import select

from batchwright.model.calendars import SECONDS, Calendar
from batchwright.model.execution.course import NOTHING_KNOWN, Course, seconds_of
from batchwright.model.ticks import from_millionths, millionths
from batchwright.store import batches, order_records
from batchwright.store.order_records import Standing
from batchwright.store.running import RunningPlan
from batchwright.store.tables import Json, OrderRecord

_WEEK = timedelta(weeks=1)


@dataclass(frozen=True)
class OrderDelivery:
    """An `open` order is not yet due. One that was set complete with no times is `unreported`."""

    id: str
    product: str
    outcome: Literal["on_time", "late", "open", "unreported"]
    due: float
    finish: float | None
    lateness: float | None


@dataclass
class Week:
    """It begins on a Monday. Orders count in the week of their due date, and operations in that of their planned start.

    An operation is `on_plan` if it began on its planned unit, within the tolerance of its planned time. It is
    `off_plan` if it did not, or is overdue; and `unreported` if it is over, but has no times of its own.
    """

    start: float
    end: float
    starts_on: date | None
    orders: list[OrderDelivery] = field(default_factory=list)
    on_plan: int = 0
    off_plan: int = 0
    unreported: int = 0
    batches_made: int = 0
    batches_scrapped: int = 0


def weeks_of(running: RunningPlan, now: float, until: float, count: int, tolerance: float) -> list[Week]:
    """The week that holds `until` and those before it, oldest first. `tolerance` is in seconds."""
    weeks = _empty_weeks(running, until, count)
    clock = running.clock
    edges = [seconds_of(clock.instant(time)) for time in (*(week.start for week in weeks), weeks[-1].end)]

    def week_at(second: float) -> Week | None:
        return weeks[bisect_right(edges, second) - 1] if edges[0] <= second < edges[-1] else None

    present = seconds_of(clock.instant(now))
    for row in batches.between(running.session, running.plant_id, edges[0], edges[-1]).values():
        course = batches.course_in(row)
        for task, promised in course.promised.items():
            assert promised.start is not None
            if week := week_at(seconds_of(promised.start)):
                _count_operation(week, course, task, present, tolerance)
        if (finish := course.finish) is not None and (week := week_at(seconds_of(finish))):
            week.batches_made += course.is_made and seconds_of(finish) <= present
            week.batches_scrapped += course.record.fate == "scrapped"
    for delivery in sorted(_deliveries(running, edges[0], edges[-1], now), key=lambda each: (each.due, each.id)):
        if week := week_at(seconds_of(clock.instant(delivery.due))):
            week.orders.append(delivery)
    return weeks


def _empty_weeks(running: RunningPlan, until: float, count: int) -> list[Week]:
    """With no dates, weeks count from time 0."""
    calendar = Calendar(running.setting)
    if calendar.origin is None:
        length = _WEEK.total_seconds() / SECONDS[running.setting.time_unit]
        last = max(0, int(until // length))
        return [Week(at * length, (at + 1) * length, None) for at in range(max(0, last - count + 1), last + 1)]
    day = calendar.local_date(until).date()
    mondays = [day - timedelta(days=day.weekday()) - back * _WEEK for back in reversed(range(count))]

    def midnight(monday: date) -> float:
        return from_millionths(calendar.wall_clock(monday, timedelta()))

    return [Week(midnight(monday), midnight(monday + _WEEK), monday) for monday in mondays]


def _count_operation(week: Week, course: Course, task: str, now: float, tolerance: float) -> None:
    promised = course.promised[task]
    reported = course.record.reported.get(task, NOTHING_KNOWN)
    for key in ("start", "end"):
        if (actual := getattr(reported, key)) is not None:
            kept = abs(seconds_of(actual) - seconds_of(getattr(promised, key))) <= tolerance
            if kept and reported.unit == promised.unit:
                week.on_plan += 1
            else:
                week.off_plan += 1
            return
    assert promised.start is not None
    state = course.state_of(task, now)
    if state == "done":
        week.unreported += 1
    elif state in ("planned", "held") and seconds_of(promised.start) + tolerance < now:
        week.off_plan += 1


def _deliveries(running: RunningPlan, since: float, until: float, now: float) -> list[OrderDelivery]:
    session = running.session
    clock = running.clock
    due_then = select(OrderRecord).where(
        OrderRecord.plant_id == running.plant_id, OrderRecord.due.between(since, until)
    )
    zero = seconds_of(clock.instant(0))
    orders: dict[str, tuple[Json, float]] = {}
    for row in session.scalars(due_then):
        if row.due is not None and row.id not in running.unfinished:
            orders[row.id] = (row.document, round((row.due - zero) / SECONDS[running.setting.time_unit], 6))
    for name, order in running.unfinished.items():
        due = order.get("due", order.get("deadline"))
        if due is not None and since <= (order_records.second_at(clock, due) or since) <= until:
            orders[name] = (order, clock.time(due) if isinstance(due, str) else due)
    standings = order_records.standings(session, running.plant_id, orders)
    finishes: dict[str, list[float]] = defaultdict(list)
    for batch, batch_row in batches.of_orders(session, running.plant_id, standings).items():
        course = batches.course_in(batch_row)
        if course.is_made and (finish := course.finish) is not None:
            finishes[batch.order].append(clock.time(finish))
    deliveries = []
    for name, (order, due) in orders.items():
        standing = standings.get(name, Standing())
        is_over = standing.fulfils(order) or name in running.finished
        if standing.status == "cancelled" or not (is_over or name in running.orders):
            continue
        last = max(finishes[name], default=None) if is_over else None
        if is_over and last is None:
            deliveries.append(OrderDelivery(name, order["product"], "unreported", due, None, None))
        else:
            deliveries.append(_delivery(name, order["product"], due, last, now))
    return deliveries


def _delivery(name: str, product: str, due: float, finish: float | None, now: float) -> OrderDelivery:
    if finish is not None and finish > now:
        finish = None
    lateness = from_millionths(millionths(now if finish is None else finish) - millionths(due))
    if lateness > 0:
        return OrderDelivery(name, product, "late", due, finish, lateness)
    if finish is None:
        return OrderDelivery(name, product, "open", due, None, None)
    return OrderDelivery(name, product, "on_time", due, finish, lateness)
