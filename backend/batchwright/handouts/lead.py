"""What a handout says first."""

from collections.abc import Iterator
from typing import NamedTuple

from batchwright.charts.bars import GanttOrder
from batchwright.handouts.duties import sentence
from batchwright.handouts.excerpt import Excerpt
from batchwright.model.calendars import SECONDS
from batchwright.model.result import OrderReport
from batchwright.model.ticks import shown
from batchwright.model.wording import standing

_LATE_NAMED = 3


class Fact(NamedTuple):
    """A headline figure."""

    label: str
    value: str
    remark: str = ""
    is_bad: bool = False


class Promise(NamedTuple):
    """An order is `due` at the earlier of its due date and its deadline."""

    order: GanttOrder
    report: OrderReport
    due: float | None

    @property
    def late_by(self) -> float:
        """0 if it is on time."""
        return 0 if self.due is None else max(0, round(self.report.finish - self.due, 6))


def promises(excerpt: Excerpt) -> list[Promise]:
    """Every order of the schedule, the latest first."""
    orders = {order.position: order for order in excerpt.gantt.orders}
    listed = []
    for each in excerpt.result.report.orders if excerpt.result.report else ():
        dates = [date for date in (each.due, orders[each.order].deadline) if date is not None]
        listed.append(Promise(orders[each.order], each, min(dates, default=None)))
    return sorted(listed, key=lambda promise: -promise.late_by)


def facts(excerpt: Excerpt) -> Iterator[Fact]:
    """On the whole schedule, whatever part of it is listed."""
    report = excerpt.result.report
    if report is None:
        return
    unit = excerpt.problem.time_unit
    finished = excerpt.moment(report.makespan)
    if dated := [promise for promise in promises(excerpt) if promise.due is not None]:
        late = [promise for promise in dated if promise.late_by]
        named = [f"{each.order.name} by {shown(round(each.late_by, 2))} {unit}" for each in late[:_LATE_NAMED]]
        named += [f"and {len(late) - _LATE_NAMED:,} more"] * (len(late) > _LATE_NAMED)
        yield Fact("Orders on time", f"{len(dated) - len(late):,} of {len(dated):,}", f"All made by {finished}")
        yield Fact("Late orders", f"{len(late):,}", ", ".join(named), bool(late))
    else:
        yield Fact("All orders made by", finished, "No order has a due date")
    gantt = excerpt.gantt
    in_tanks = (bar for bar in gantt.bars if bar.kind == "changeover" and gantt.rows[bar.row].kind == "tank")
    changeovers = sum(each.changeover for each in report.units) + sum(bar.end - bar.start for bar in in_tanks)
    yield Fact("Changeovers", f"{shown(round(changeovers * SECONDS[unit] / SECONDS['h'], 2))} h")
    if bottleneck := next((each for each in report.units if each.unit == report.bottleneck), None):
        yield Fact("Bottleneck", bottleneck.unit, f"At work for {bottleneck.use:.0%} of its open time")


def alerts(excerpt: Excerpt) -> Iterator[tuple[str, list[str]]]:
    """What the reader must not miss, under headings."""
    if breaches := excerpt.result.breaches:
        yield "Limits that can no longer be kept", [sentence(breach.message) for breach in breaches]
    if notes := excerpt.edition.notes:
        yield "What rescheduling had to assume", [sentence(note) for note in notes]


def small_print(excerpt: Excerpt) -> list[str]:
    """How good the schedule is, and how to read its times."""
    sentences = [standing(excerpt.problem, excerpt.result)]
    if (now := excerpt.gantt.now) is not None:
        sentences.append(f"It was rescheduled as of {excerpt.moment(now)}.")
    if excerpt.edition.states and excerpt.present is not None:
        sentences.append(f"What is done is as reported by {excerpt.moment(excerpt.present)}.")
    if calendar := excerpt.calendar:
        sentences.append(f"Times are those of {calendar.zone.key}.")
    return sentences
