"""A schedule as tables, which the workbook, the CSV file and the report all show."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from batchwright.handouts.excerpt import Excerpt
from batchwright.model.checker.layout import ChangeoverRules
from batchwright.model.dates import is_repeated
from batchwright.model.mix_report import MixReport
from batchwright.model.operations import MixOperation, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Report
from batchwright.model.ticks import from_millionths
from batchwright.model.wording import standing

Entry = str | float | datetime | None


@dataclass(frozen=True)
class Listing:
    name: str
    headings: list[str]
    rows: list[list[Entry]]

    def trimmed(self) -> "Listing":
        """Without the columns that are empty throughout."""
        kept = [at for at in range(len(self.headings)) if not self.rows or any(r[at] is not None for r in self.rows)]
        return Listing(self.name, [self.headings[at] for at in kept], [[row[at] for at in kept] for row in self.rows])


def dispatch_list(excerpt: Excerpt) -> Listing:
    """What each unit does, in order. The first column is the unit."""
    problem = excerpt.problem
    position = {name: at for at, name in enumerate([unit.name for unit in problem.units])}
    operations = sorted(excerpt.operations, key=lambda operation: (position[operation.unit], operation.start))
    following = [*operations[1:], None]
    rules = ChangeoverRules(problem.changeovers, set())
    order_of = _order_finder(problem) if isinstance(problem, RecipeProblem) else None
    sized = not isinstance(problem, RecipeProblem) and problem.has_sizes
    rows: list[list[Entry]] = []
    for operation, after in zip(operations, following[: len(operations)], strict=True):
        gap = None
        if after and after.unit == operation.unit and not _stays_in_place(operation, after):
            gap = from_millionths(rules.between(operation.unit, _made(operation), _made(after))) or None
        times = [_when(excerpt, operation.start), _when(excerpt, operation.end)]
        if isinstance(operation, MixOperation):
            size: list[Entry] = [None if operation.size is None else round(operation.size, 6)]
            rows.append([operation.unit, operation.process, *size * sized, *times, gap])
            continue
        assert order_of is not None
        stay = operation.tank
        tank: list[Entry] = (
            [stay.name, _when(excerpt, stay.start), _when(excerpt, stay.release)] if stay else [None] * 3
        )
        feeds = ", ".join(f"{feed.task} at {as_text(_when(excerpt, feed.start))}" for feed in operation.feeds or ())
        named: list[Entry] = [operation.unit, *operation.key, order_of(operation)]
        rows.append([*named, *times, _when(excerpt, operation.release), gap, *tank, feeds or None])
    start, end, release, tank_from, tank_until = _time_headings(
        excerpt, "Start", "End", "Unit free", "Tank from", "Tank until"
    )
    changeover = f"Then changeover ({problem.time_unit})"
    if order_of is None:
        return Listing("Schedule", ["Unit", "Process", *["Size"] * sized, start, end, changeover], rows)
    names = ["Unit", "Product", "Batch", "Task", "Order"]
    return Listing("Schedule", [*names, start, end, release, changeover, "Tank", tank_from, tank_until, "Feeds"], rows)


def by_unit(dispatch: Listing) -> list[Listing]:
    rows = defaultdict(list)
    for unit, *rest in dispatch.rows:
        rows[str(unit)].append(rest)
    return [Listing(unit, dispatch.headings[1:], listed).trimmed() for unit, listed in rows.items()]


def summary(excerpt: Excerpt) -> list[str]:
    sentences = [standing(excerpt.problem, excerpt.result)]
    if (report := excerpt.result.report) and report.bottleneck:
        sentences.append(f"The bottleneck is {report.bottleneck}.")
    if calendar := excerpt.calendar:
        sentences.append(f"The plan starts at {as_text(calendar.local_date(0))}. Dates are in {calendar.zone.key}.")
    return sentences


def figures(excerpt: Excerpt) -> Iterator[Listing]:
    """Tables on the whole schedule, whatever part of it is listed."""
    result = excerpt.result
    if result.report:
        yield from _recipe_figures(excerpt, result.report)
    if result.mix_report:
        yield from _mix_figures(excerpt, result.mix_report)
    if result.campaigns:
        rounds: list[list[Entry]] = [[" → ".join(each.products), each.repeat] for each in result.campaigns]
        yield Listing("Campaigns", ["Products, in order", "Repeat"], rounds)


def as_text(entry: Entry) -> str:
    if isinstance(entry, datetime):
        offset = entry.isoformat(timespec="seconds")[len("2027-10-31T02:20:00") :] if is_repeated(entry) else ""
        return entry.strftime("%Y-%m-%d %H:%M:%S").removesuffix(":00") + offset
    return f"{entry:.6f}".rstrip("0").rstrip(".") if isinstance(entry, int | float) else entry or ""


def _recipe_figures(excerpt: Excerpt, report: Report) -> Iterator[Listing]:
    orders: list[list[Entry]] = [
        [
            order.id or str(order.order + 1),
            order.product,
            order.batches,
            _when(excerpt, order.finish),
            None if order.due is None else _when(excerpt, order.due),
            order.lateness if order.lateness and order.lateness > 0 else None,
        ]
        for order in report.orders
    ]
    headings = ["Order", "Product", "Batches", *_time_headings(excerpt, "Finish", "Due"), *_lengths(excerpt, "Late by")]
    yield Listing("Orders", headings, orders).trimmed()
    yield Listing(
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


def _when(excerpt: Excerpt, time: float) -> float | datetime:
    return excerpt.calendar.local_date(time) if excerpt.calendar else time


def _time_headings(excerpt: Excerpt, *headings: str) -> Iterable[str]:
    return headings if excerpt.calendar else _lengths(excerpt, *headings)


def _lengths(excerpt: Excerpt, *headings: str) -> list[str]:
    return [f"{heading} ({excerpt.problem.time_unit})" for heading in headings]


def _made(operation: Operation | MixOperation) -> str:
    return operation.process if isinstance(operation, MixOperation) else operation.product


def _stays_in_place(first: Operation | MixOperation, second: Operation | MixOperation) -> bool:
    """In a checked schedule, only material that stays in its unit is followed with no gap despite a changeover."""
    return isinstance(first, Operation) and first.release == second.start


def _order_finder(problem: RecipeProblem) -> Callable[[Operation], str | None]:
    last_batches: dict[str, list[int]] = defaultdict(lambda: [0])
    ids = defaultdict(list)
    for order in problem.orders:
        last_batches[order.product].append(last_batches[order.product][-1] + problem.batch_count(order))
        ids[order.product].append(order.id)
    return lambda operation: ids[operation.product][bisect_left(last_batches[operation.product], operation.batch) - 1]
