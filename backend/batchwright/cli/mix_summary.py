"""A mix result for people to read."""

from collections.abc import Iterable, Iterator, Sequence

from rich.console import RenderableType

from batchwright.cli.tables import MOST_ROWS, table
from batchwright.model.mix_report import MixReport
from batchwright.model.operations import MixOperation
from batchwright.model.ticks import shown


def mix_details(report: MixReport, operations: Iterable[object] | None) -> Iterator[RenderableType]:
    """The money, the processes, the units, the stocks and the batches."""
    money = [report.revenue, report.batch_cost, report.holding_cost, report.stock_value]
    yield _table([], ["Revenue", "Batch cost", "Holding cost", "Final stock value"], [([], money)])
    if report.ceiling is not None:
        yield f"Continuous production would earn {shown(round(report.ceiling, 2))}."
    if made := [process for process in report.processes if process.batches]:
        processes = [([p.process, p.unit], [p.batches, p.total_size, p.revenue, p.cost]) for p in made]
        yield _table(["Process", "Unit"], ["Batches", "Total size", "Revenue", "Cost"], processes)
    rows = ([u.unit, f"{u.use:.0%}", *map(shown, (u.busy, u.changeover, u.idle))] for u in report.units)
    yield table(["Unit"], ["Use", "Busy", "Changeover", "Idle"], rows)
    if report.stocks:
        stocks = [([s.material], [max(s.levels), s.levels[-1], s.holding_cost, s.value]) for s in report.stocks]
        yield _table(["Material"], ["Peak stock", "Final stock", "Holding cost", "Final value"], stocks)
    batches = sorted((o for o in operations or () if isinstance(o, MixOperation)), key=lambda o: (o.unit, o.start))
    if len(batches) > MOST_ROWS:
        yield f"Add --json to get all {len(batches):,} batches."
    elif batches:
        timed = [([batch.unit, batch.process], [batch.size, batch.start, batch.end]) for batch in batches]
        yield _table(["Unit", "Process"], ["Size", "Start", "End"], timed)


def _table(
    names: list[str], figures: list[str], rows: Sequence[tuple[Sequence[str], Sequence[float | None]]]
) -> RenderableType:
    """A table without the figures that no row has."""
    kept = [at for at in range(len(figures)) if any(values[at] is not None for _, values in rows)]
    cells = ([*named, *(_cell(values[at]) for at in kept)] for named, values in rows)
    return table(names, [figures[at] for at in kept], cells)


def _cell(value: float | None) -> str:
    return "" if value is None else shown(value)
