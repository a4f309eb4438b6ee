"""A mix result for people to read."""

from collections.abc import Iterator

from rich.console import RenderableType

from batchwright.cli.tables import table
from batchwright.model.mix_report import MixReport
from batchwright.model.ticks import shown


def mix_details(report: MixReport) -> Iterator[RenderableType]:
    figures = (report.revenue, report.batch_cost, report.holding_cost)
    yield table([], ["Revenue", "Batch cost", "Holding cost"], [list(map(shown, figures))])
