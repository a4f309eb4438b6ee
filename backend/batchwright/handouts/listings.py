"""A schedule as tables, which the workbook, the CSV file and the report all show."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from batchwright.charts.campaign_times import timed_campaigns
from batchwright.handouts.duties import Duties
from batchwright.handouts.excerpt import Excerpt, time_of_day
from batchwright.handouts.lead import promises
from batchwright.model.mix_report import MixReport
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Report

# Orders may each bring attributes of their own. Beyond this many names, the rest share a column.
_ATTRIBUTE_COLUMNS = 40

Entry = str | float | datetime | None


@dataclass(frozen=True)
class Listing:
    """A table."""

    name: str
    headings: list[str]
    rows: list[list[Entry]]

    def trimmed(self) -> "Listing":
        """Without the columns that are empty throughout."""
        columns = range(len(self.headings)) if self.rows else ()
        return self.without([at for at in columns if all(row[at] is None for row in self.rows)])

    def without(self, columns: list[int]) -> "Listing":
        """Without the columns at these positions."""
        kept = [at for at in range(len(self.headings)) if at not in columns]
        return Listing(self.name, [self.headings[at] for at in kept], [[row[at] for at in kept] for row in self.rows])


def dispatch_list(excerpt: Excerpt) -> Listing:
    """One row an operation, unit by unit, for filters and programs. New columns only ever go at the end."""
    problem = excerpt.problem
    rank = {row.name: at for at, row in enumerate(excerpt.gantt.rows)}
    inside = {_identity(operation) for operation in excerpt.operations}
    positions = [at for at, operation in enumerate(excerpt.charted) if _identity(operation) in inside]
    positions.sort(key=lambda at: rank[excerpt.charted[at].unit])
    gantt = excerpt.gantt
    gaps = {
        bar.operation: round(bar.end - bar.start, 6)
        for bar in gantt.bars
        if bar.kind == "changeover" and gantt.rows[bar.row].kind == "unit"
    }
    duties = Duties(excerpt)
    attributes = _Attributes(excerpt)
    sized = not isinstance(problem, RecipeProblem) and problem.has_sizes
    rows: list[list[Entry]] = []
    for at in positions:
        operation = excerpt.charted[at]
        duty = duties.work(at)
        times = [excerpt.when(operation.start), excerpt.when(operation.end)]
        if isinstance(operation, MixOperation):
            rows.append(
                [operation.unit, operation.process, *[duty.quantity] * sized, *times, gaps.get(at), excerpt.stamp]
            )
            continue
        named: list[Entry] = [operation.unit, *operation.key, gantt.operations[at].order]
        timed: list[Entry] = [*times, excerpt.when(operation.release), gaps.get(at), *_moves(excerpt, operation)]
        told: list[Entry] = [duty.batch, duty.quantity, duty.measure or None, duty.source, duty.destination]
        rows.append([*named, *timed, *told, duty.state or None, excerpt.stamp, *attributes.cells(duty.attributes)])
    start, end, release, tank_from, tank_until = time_headings(
        excerpt, "Start", "End", "Unit free", "Tank from", "Tank until"
    )
    changeover = f"Then changeover ({problem.time_unit})"
    if not isinstance(problem, RecipeProblem):
        return Listing("Schedule", ["Unit", "Process", *["Size"] * sized, start, end, changeover, "Publication"], rows)
    headings = ["Unit", "Product", "Batch", "Task", "Order", start, end, release, changeover]
    headings += ["Tank", tank_from, tank_until, "Feeds"]
    headings += ["Batch name", "Quantity", "Unit of measure", "From", "To", "State", "Publication"]
    return Listing("Schedule", [*headings, *attributes.headings], rows)


def operations_for_people(excerpt: Excerpt) -> Listing:
    """The same rows, with each batch under its lasting order and number, and no column that says nothing new."""
    listing = dispatch_list(excerpt)
    headings = listing.headings
    repeated = [headings.index("Publication")]
    if isinstance(excerpt.problem, RecipeProblem):
        order, batch, name = map(headings.index, ("Order", "Batch", "Batch name"))
        repeated.append(name)
        for row in listing.rows:
            row[order], _, number = str(row[name]).rpartition("/")
            row[batch] = int(number)
    return listing.without(repeated).trimmed()


def figures(excerpt: Excerpt, most_attributes: int = _ATTRIBUTE_COLUMNS) -> Iterator[Listing]:
    """Tables on the whole schedule, whatever part of it is listed."""
    problem = excerpt.problem
    result = excerpt.result
    if result.report:
        yield _orders(excerpt, _Attributes(excerpt, most_attributes))
        yield _unit_use(excerpt, result.report)
    if result.mix_report:
        yield from _mix_figures(excerpt, result.mix_report)
    if result.campaigns and isinstance(problem, RecipeProblem):
        rounds: list[list[Entry]] = [
            [" → ".join(each.products), each.repeat, excerpt.when(each.start), excerpt.when(each.end)]
            for each in timed_campaigns(problem, result)
        ]
        yield Listing("Campaigns", ["Products, in order", "Repeat", *time_headings(excerpt, "Start", "End")], rounds)


def as_text(entry: Entry) -> str:
    """A cell as a program would read it."""
    if isinstance(entry, datetime):
        return f"{entry:%Y-%m-%d} {time_of_day(entry, with_seconds=True)}"
    return f"{entry:.6f}".rstrip("0").rstrip(".") if isinstance(entry, int | float) else entry or ""


def time_headings(excerpt: Excerpt, *headings: str) -> Iterable[str]:
    """Without dates, each says its unit."""
    return headings if excerpt.calendar else _lengths(excerpt, *headings)


class _Attributes:
    """A column for each name that the orders' attributes have."""

    def __init__(self, excerpt: Excerpt, most: int = _ATTRIBUTE_COLUMNS) -> None:
        names = list(dict.fromkeys(name for order in excerpt.gantt.orders for name in order.attributes))
        self._own = names[:most]
        self._has_more = len(names) > most
        self.headings = [*self._own, *["Details"] * self._has_more]

    def cells(self, attributes: Mapping[str, str]) -> list[Entry]:
        more = "; ".join(f"{name}: {text}" for name, text in attributes.items() if name not in self._own)
        return [*map(attributes.get, self._own), *[more or None] * self._has_more]


def _identity(operation: Operation | MixOperation) -> object:
    return operation.key if isinstance(operation, Operation) else (operation.unit, operation.start)


def _moves(excerpt: Excerpt, operation: Operation) -> list[Entry]:
    """The stay in a tank, and the feeds."""
    stay = operation.tank
    tank: list[Entry] = [stay.name, excerpt.when(stay.start), excerpt.when(stay.release)] if stay else [None] * 3
    feeds = ", ".join(f"{feed.task} at {as_text(excerpt.when(feed.start))}" for feed in operation.feeds or ())
    return [*tank, feeds or None]


def _orders(excerpt: Excerpt, attributes: _Attributes) -> Listing:
    problem = excerpt.problem
    assert isinstance(problem, RecipeProblem)
    rows: list[list[Entry]] = [
        [
            promise.order.name,
            promise.order.product,
            promise.report.batches,
            excerpt.when(promise.report.finish),
            None if promise.due is None else excerpt.when(promise.due),
            promise.late_by or None,
            problem.orders[promise.order.position].quantity,
            *attributes.cells(promise.order.attributes),
        ]
        for promise in promises(excerpt)
    ]
    headings = ["Order", "Product", "Batches", *time_headings(excerpt, "Finish", "Due"), *_lengths(excerpt, "Late by")]
    return Listing("Orders", [*headings, "Quantity ordered", *attributes.headings], rows).trimmed()


def _unit_use(excerpt: Excerpt, report: Report) -> Listing:
    return Listing(
        "Unit use",
        ["Unit", "Use (%)", *_lengths(excerpt, "Busy", "Holding", "Changeover", "Downtime", "Idle")],
        [[u.unit, round(100 * u.use, 1), u.busy, u.holding, u.changeover, u.downtime, u.idle] for u in report.units],
    )


def _mix_figures(excerpt: Excerpt, report: MixReport) -> Iterator[Listing]:
    money: list[Entry] = [report.revenue, report.batch_cost, report.holding_cost, report.stock_value]
    headings = ["Revenue", "Batch cost", "Holding cost", "Final stock value", "Profit"]
    yield Listing("Profit", headings, [[*money, excerpt.result.objective]]).trimmed()
    yield Listing(
        "Processes",
        ["Process", "Unit", "Batches", "Total size", "Revenue", "Cost"],
        [[p.process, p.unit, p.batches, p.total_size, p.revenue, p.cost] for p in report.processes],
    ).trimmed()
    yield Listing(
        "Stocks",
        ["Material", "Peak stock", "Final stock", "Holding cost", "Final value"],
        [[s.material, max(s.levels), s.levels[-1], s.holding_cost, s.value] for s in report.stocks],
    ).trimmed()
    yield Listing(
        "Unit use",
        ["Unit", "Use (%)", *_lengths(excerpt, "Busy", "Changeover", "Idle")],
        [[u.unit, round(100 * u.use, 1), u.busy, u.changeover, u.idle] for u in report.units],
    )


def _lengths(excerpt: Excerpt, *headings: str) -> list[str]:
    return [f"{heading} ({excerpt.problem.time_unit})" for heading in headings]
