"""A mix result for people to read."""

from collections.abc import Iterable, Iterator

from rich.console import RenderableType

from batchwright.cli.tables import MOST_ROWS, table
from batchwright.model.mix_report import MixReport
from batchwright.model.operations import MixOperation
from batchwright.model.ticks import shown


def mix_details(report: MixReport, operations: Iterable[object] | None) -> Iterator[RenderableType]:
    figures = (report.revenue, report.batch_cost, report.holding_cost)
    yield table([], ["Revenue", "Batch cost", "Holding cost"], [list(map(shown, figures))])
    if report.ceiling is not None:
        yield f"Continuous production would earn {shown(round(report.ceiling, 2))}."
    if made := [process for process in report.processes if process.batches]:
        rows = ([p.process, p.unit, *map(shown, (p.batches, p.revenue, p.cost))] for p in made)
        yield table(["Process", "Unit"], ["Batches", "Revenue", "Cost"], rows)
    rows = ([u.unit, f"{u.use:.0%}", *map(shown, (u.busy, u.changeover, u.idle))] for u in report.units)
    yield table(["Unit"], ["Use", "Busy", "Changeover", "Idle"], rows)
    if report.stocks:
        rows = ([s.material, *map(shown, (max(s.levels), s.levels[-1], s.holding_cost))] for s in report.stocks)
        yield table(["Material"], ["Peak stock", "Final stock", "Holding cost"], rows)
    batches = sorted((o for o in operations or () if isinstance(o, MixOperation)), key=lambda o: (o.unit, o.start))
    if len(batches) > MOST_ROWS:
        yield f"Add --json to get all {len(batches):,} batches."
    elif batches:
        yield table(
            ["Unit", "Process"], ["Start", "End"], ([o.unit, o.process, shown(o.start), shown(o.end)] for o in batches)
        )
