"""Whether the whole model fits in memory, and its numbers in 64 bits."""

from collections import Counter, defaultdict

import numpy as np

from batchwright.model.instance import Instance
from batchwright.model.terms import counts_lateness
from batchwright.solvers.cp_sat.crossings import Crossings
from batchwright.solvers.method import too_large

MOST_OPERATIONS = 10_000
MOST_PAIRS = 200_000


def oversized(instance: Instance) -> str | None:
    if reason := too_large(instance, MOST_OPERATIONS) or overflowing(instance):
        return reason
    if (pairs := pair_count(instance)) > MOST_PAIRS:
        return f"orders at most {MOST_PAIRS:,} pairs of operations that share a vessel, and this problem has {pairs:,}"
    return None


def overflowing(instance: Instance) -> str | None:
    """CP-SAT adds up the ranges of all variables, and of all terms of the objective."""
    variables = sum(
        lot.batches * (8 + 3 * len(task.times) + len(task.tanks) + len(task.feeds))
        for lot in instance.lots
        for index in instance.recipes[lot.recipe]
        for task in [instance.tasks[index]]
    )
    tardiness = counts_lateness(instance.term)
    weights = sum(lot.batches * lot.weight for lot in instance.lots if tardiness and lot.due is not None)
    if (variables + 2 * weights) * instance.horizon >= 2**62:
        return "cannot count such fine times and weights in 64 bits; use fewer decimals"
    return None


def pair_count(instance: Instance) -> int:
    """The choices of a vessel, and the pairs of operations whose order may need a variable of its own."""
    made: Counter[int] = Counter()
    for lot in instance.lots:
        made.update(dict.fromkeys(instance.recipes[lot.recipe], lot.batches))
    made.subtract(int(instance.operations.task[operation]) for operation in instance.kept)
    visits: dict[int, Counter[int]] = defaultdict(Counter)
    for index, count in made.items():
        task = instance.tasks[index]
        for vessel in (*task.times, *(len(instance.units) + tank for tank in task.tanks)):
            visits[vessel][task.product] += count
    crossed = Crossings(instance).vessels
    pairs = sum(made[index] * len(instance.tasks[index].feeds) ** 2 // 2 for index in made)
    for vessel, products in visits.items():
        in_common_order = not instance.problem.overtaking and vessel < len(instance.units)
        ordered = vessel in crossed or in_common_order or _depends_on_order(instance, vessel, list(products))
        pairs += products.total() * (products.total() + 1) // 2 if ordered else products.total()
    return pairs


def _depends_on_order(instance: Instance, vessel: int, products: list[int]) -> bool:
    if instance.changeovers.constant(vessel) is not None:
        return False
    return bool(np.ptp(instance.changeovers.among(vessel, products), axis=1).any())
