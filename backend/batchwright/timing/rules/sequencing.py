"""Single campaigns and no overtaking: rules of order, which hold or fail whatever the times."""

from collections import Counter
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints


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


def ranked_batches(instance: Instance, stays: Records, vessels: Ints, sequence: Ints) -> list[int] | None:
    """None if the sequences break either rule. Otherwise the batches in their common order, if they must have one."""
    problem = instance.problem
    if problem.campaigns != "single" and problem.overtaking:
        return []
    in_units = sequence[vessels[sequence] < len(instance.units)]
    lines = np.split(stays[in_units], np.flatnonzero(np.diff(vessels[in_units])) + 1)
    if problem.campaigns == "single" and any(split_campaigns(line["product"].tolist()) for line in lines):
        return None
    try:
        return [] if problem.overtaking else common_order(line["batch"].tolist() for line in lines)
    except CycleError:
        return None
