"""What a schedule means for each unit and each order."""

from batchwright.model.calendars import Window, closed_within
from batchwright.model.checker.layout import Layout, Placed
from batchwright.model.result import OrderReport, Report, UnitReport
from batchwright.model.ticks import from_millionths


def report_on(layout: Layout) -> Report:
    makespan = max((placed.release for placed in layout.placed.values()), default=0)
    # Finished work may have left the problem, and the time that it took is not idle.
    since = min([layout.past.now, makespan, *(placed.start for placed in layout.placed.values())])
    downtime = layout.calendar.downtime
    units = [_unit_report(layout, unit.name, downtime(unit), since, makespan) for unit in layout.problem.units]
    finish: dict[int, int] = {}
    for placed in layout.placed.values():
        finish[id(placed.order)] = max(finish.get(id(placed.order), 0), placed.release)
    orders = []
    for position, order in enumerate(layout.problem.orders):
        if id(order) in finish:
            due = None if order.due is None else layout.calendar.time(order.due)
            orders.append(
                OrderReport(
                    order=position,
                    id=order.id,
                    product=order.product,
                    batches=layout.problem.batch_count(order),
                    finish=from_millionths(finish[id(order)]),
                    due=None if due is None else from_millionths(due),
                    lateness=None if due is None else from_millionths(finish[id(order)] - due),
                )
            )
    return Report(makespan=from_millionths(makespan), bottleneck=bottleneck_of(units), units=units, orders=orders)


def bottleneck_of(units: list[UnitReport]) -> str | None:
    """The unit that spends the largest share of its available time on work and changeovers."""

    def load(unit: UnitReport) -> float:
        needed = unit.busy + unit.changeover
        return needed / (needed + unit.holding + unit.idle)

    return max((unit for unit in units if unit.busy), key=load).unit if any(unit.busy for unit in units) else None


def _unit_report(layout: Layout, unit: str, downtime: list[Window], since: int, makespan: int) -> UnitReport:
    line = layout.units.get(unit, [])
    down = _overlap(downtime, since, makespan)
    # Only a breach, or the past, puts work into closed time.
    down -= sum(_overlap(downtime, placed.start, placed.release) for placed in line)
    holding = sum(map(_holding, line))
    busy = sum(placed.release - placed.start for placed in line) - holding
    gaps = [(each.release, layout.gap_after(each, each.next_on_unit)) for each in line if each.next_on_unit]
    gaps += [(opening.time, gap) for vessel, _, opening, gap in layout.openers() if vessel == unit]
    changeover = sum(gap for _, gap in gaps)
    spans = [(max(start, since), max(start + gap, since)) for start, gap in gaps if gap]
    changeover_in_uptime = sum(end - start - _overlap(downtime, start, end) for start, end in spans)
    return UnitReport(
        unit=unit,
        busy=from_millionths(busy),
        holding=from_millionths(holding),
        changeover=from_millionths(changeover),
        downtime=from_millionths(down),
        idle=from_millionths(makespan - since - down - busy - holding - changeover_in_uptime),
        use=round(busy / (makespan - since - down), 6) if busy else 0,
    )


def _holding(placed: Placed) -> int:
    """The time for which finished material only sits in the unit."""
    moved = [link for link in placed.outputs if not link.in_place]
    if placed.operation.tank or placed.storage == "UIS" or not placed.outputs:
        emptying = placed.transfer if moved or not placed.outputs else 0
    else:
        emptying = max((link.done - link.start for link in moved), default=0)
    return max(0, placed.release - placed.end - emptying)


def _overlap(windows: list[Window], start: int, end: int) -> int:
    return sum(last - first for first, last in closed_within(windows, start, end))
