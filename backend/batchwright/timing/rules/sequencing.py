"""Single campaigns and no overtaking: rules of order, which hold or fail whatever the times."""

from collections import Counter
from collections.abc import Iterable
from graphlib import TopologicalSorter
from itertools import groupby, pairwise


def split_campaigns(products: Iterable[int]) -> set[int]:
    """Of one unit's sequence of products, those that run more than one campaign."""
    campaigns = Counter(product for product, _ in groupby(products))
    return {product for product, count in campaigns.items() if count > 1}


def common_order(sequences: Iterable[Iterable[int]]) -> list[int]:
    """An order of the batches with which each unit's sequence of them agrees. `CycleError` names some that overtake."""
    order: TopologicalSorter[int] = TopologicalSorter()
    for sequence in sequences:
        batches = [batch for batch, _ in groupby(sequence)]
        for batch in batches[:1]:
            order.add(batch)
        for first, second in pairwise(batches):
            order.add(second, first)
    return list(order.static_order())
