"""The rules on a result's campaigns."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from batchwright.model.checker.layout import Layout, broken
from batchwright.model.checker.lines import Line
from batchwright.model.checker.violations import Violation
from batchwright.model.faults import quoted
from batchwright.model.operations import Campaign


def campaign_coverage_violations(line: Line, campaigns: list[Campaign]) -> Iterator[Violation]:
    made: Counter[str] = Counter()
    for campaign in campaigns:
        for product in campaign.products:
            made[product] += campaign.repeat
    for product in {**line.batches, **made}:
        if made[product] != (ordered := line.batches.get(product, 0)):
            message = f"the campaigns make {made[product]:,} batches of {quoted(product)}, but {ordered:,} are ordered"
            yield Violation("coverage", message)


def split_campaign_violations(campaigns: list[Campaign]) -> Iterator[Violation]:
    # A second round splits every product that further rounds would.
    rounds = (product for campaign in campaigns for product in campaign.products * min(campaign.repeat, 2))
    for product, count in Counter(product for product, _ in groupby(rounds)).items():
        if count > 1:
            yield Violation("campaigns", f"{product} runs in several campaigns, not in a single one")


def disagreements(line: Line, campaigns: list[Campaign], layout: Layout) -> Iterator[Violation]:
    """The operations take the products in the campaigns' order. Both cover what is ordered."""
    sequence = (product for campaign in campaigns for product in campaign.products * campaign.repeat)
    for position, (product, placed) in enumerate(zip(sequence, layout.units.get(line.units[0], ()), strict=False), 1):
        if product != placed.operation.product:
            message = f"batch {position:,} of the campaigns is {product}, but the operations have {placed} there"
            yield broken("campaigns", message, placed)
            return
