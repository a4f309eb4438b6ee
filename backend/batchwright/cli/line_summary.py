"""A line's sequence and its gain, for people to read."""

from collections.abc import Iterator

from rich.console import RenderableType

from batchwright.cli.tables import MOST_ROWS, table
from batchwright.model.result import LineReport, Result
from batchwright.model.validation import Problem
from batchwright.model.wording import figure


def line_details(problem: Problem, result: Result, line: LineReport) -> Iterator[RenderableType]:
    if (listed := line.listed_order_objective) is not None and result.objective is not None:
        gain = listed - result.objective
        saving = f", so this saves {figure(problem, gain)} ({gain / listed:.1%})" if gain > 0 else ""
        yield f"Running the products one after another as listed comes to {figure(problem, listed)}{saving}."
    if line.cycle_time is not None:
        yield f"The schedule can repeat every {figure(problem, line.cycle_time)}."
    if result.campaigns:
        rows = ([_round(campaign.products), f"{campaign.repeat:,}"] for campaign in result.campaigns)
        yield table(["Campaign"], ["Repeat"], rows)
    # With one batch of each product, the pairs say no more than the sequence does.
    if any(pair.count > 1 for pair in line.pairs):
        yield table(["Product", "Followed by"], ["Times"], ([p.before, p.after, f"{p.count:,}"] for p in line.pairs))


def _round(products: list[str]) -> str:
    more = len(products) - MOST_ROWS
    return " → ".join(products[:MOST_ROWS]) + (f" → {more:,} more" if more > 0 else "")
