"""The campaigns of a line, each with its times."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

from batchwright.model.checker.lines import Line
from batchwright.model.checker.timeline import Timeline
from batchwright.model.operations import Campaign, Operation
from batchwright.model.recipes import RecipeProblem
from batchwright.model.result import Result
from batchwright.model.ticks import from_millionths


@dataclass(frozen=True, slots=True)
class TimedCampaign:
    """From when its first batch enters the line to when the last has left it."""

    products: list[str]
    repeat: int
    start: float
    end: float


def timed_campaigns(problem: RecipeProblem, result: Result) -> list[TimedCampaign]:
    """Only a zero-wait result names its campaigns. On another line, each run of one product counts as one."""
    line = Line.of(problem)
    if line is None:
        return []
    if result.operations is None:
        timeline = Timeline(line, result.campaigns or [])

        def worked_out(positions: range) -> tuple[float, float]:
            finish = timeline.finish(timeline[positions[-1]])
            return from_millionths(timeline[positions[0]].start), from_millionths(finish)

        return list(_timed(result.campaigns or [], worked_out))
    batches: dict[tuple[str, int], list[Operation]] = {}
    for operation in sorted(result.recipe_operations, key=lambda operation: operation.start):
        batches.setdefault((operation.product, operation.batch), []).append(operation)
    entering = list(batches.values())

    def listed(positions: range) -> tuple[float, float]:
        finish = max(operation.release for position in positions for operation in entering[position])
        return entering[positions[0]][0].start, finish

    runs = groupby(product for product, _ in batches)
    campaigns = result.campaigns or [Campaign(products=[product], repeat=len(list(run))) for product, run in runs]
    return list(_timed(campaigns, listed))


def _timed(campaigns: list[Campaign], span_of: Callable[[range], tuple[float, float]]) -> Iterator[TimedCampaign]:
    position = 0
    for campaign in campaigns:
        if size := len(campaign.products) * campaign.repeat:
            yield TimedCampaign(campaign.products, campaign.repeat, *span_of(range(position, position + size)))
            position += size
