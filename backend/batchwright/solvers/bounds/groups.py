"""Groups of units whose load bounds the makespan.

Give each unit of a group a whole-number weight. A task that can run nowhere else takes at least its least weighted
time, and the weighted time that the units have must cover the sum. That holds for any weights, so rounding the LP's
prices loses a little strength and no truth.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from batchwright.solvers.bounds.load_lp import Balance, balance_load
from batchwright.timing.relaxation import Relaxation

_MOST_SHARED_GROUPS = 48


@dataclass(frozen=True)
class Group:
    weights: dict[int, int]
    # The least weighted work of each task that can run only here.
    work: dict[int, int]


def unit_groups(relaxation: Relaxation) -> list[Group]:
    """Each unit that a task needs, the most used choices of units, and each cluster of choices as the LP prices it."""
    made = made_tasks(relaxation)
    choices: Counter[frozenset[int]] = Counter()
    for task, count in made.items():
        choices[frozenset(relaxation.stays[task])] += count
    shared = [units for units, _ in choices.most_common() if len(units) > 1]
    clusters = _clusters(shared)
    sets = [units for units in choices if len(units) == 1] + clusters + shared[:_MOST_SHARED_GROUPS]
    weightings = [dict.fromkeys(sorted(units), 1) for units in sets]
    for cluster in clusters[:_MOST_SHARED_GROUPS]:
        weightings += _priced(relaxation, cluster)
    tasks_on: dict[int, list[int]] = {}
    for task in made:
        tasks_on.setdefault(min(relaxation.stays[task]), []).append(task)
    groups = []
    for weights in map(dict, dict.fromkeys(tuple(weights.items()) for weights in weightings)):
        tasks = (task for unit in weights for task in tasks_on.get(unit, ()))
        work = {
            task: min(weights[unit] * stay.work for unit, stay in relaxation.stays[task].items())
            for task in tasks
            if relaxation.stays[task].keys() <= weights.keys()
        }
        groups += [Group(weights, work)] if work else []
    return groups


def load_bound(relaxation: Relaxation, units: frozenset[int], *, with_tails: bool) -> Balance | None:
    """The LP over the tasks of these units. The paper's has heads only; tails and changeovers make it sharper."""
    instance = relaxation.instance
    made = {task: count for task, count in made_tasks(relaxation).items() if relaxation.stays[task].keys() <= units}
    heads = relaxation.earliest_heads()
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    for task in made:
        for unit, stay in relaxation.stays[task].items():
            first[unit] = min(heads[task], first.get(unit, heads[task]))
            last[unit] = min(stay.tail, last.get(unit, stay.tail))
    if not with_tails:
        return balance_load([(count, instance.tasks[task].times) for task, count in made.items()], first)
    demands = [
        (count, {unit: stay.work for unit, stay in relaxation.stays[task].items()}) for task, count in made.items()
    ]
    return balance_load(demands, {unit: first[unit] + last[unit] for unit in first})


def cluster_loads(relaxation: Relaxation) -> dict[frozenset[int], float]:
    """Each cluster of alternative units, and how long its work takes by the LP."""
    choices = {frozenset(relaxation.stays[task]) for task in made_tasks(relaxation)}
    clusters = _clusters([units for units in choices if len(units) > 1])[:_MOST_SHARED_GROUPS]
    balances = {cluster: load_bound(relaxation, cluster, with_tails=True) for cluster in clusters}
    return {cluster: balance.makespan for cluster, balance in balances.items() if balance}


def _priced(relaxation: Relaxation, cluster: frozenset[int]) -> Iterator[dict[int, int]]:
    # Weighted sums of times must fit in 63 bits.
    scale = min(2**16, 2**60 // (relaxation.instance.horizon + 1))
    for with_tails in (False, True):
        if balance := load_bound(relaxation, cluster, with_tails=with_tails):
            weights = {unit: round(price * scale) for unit, price in sorted(balance.prices.items())}
            weights = {unit: weight for unit, weight in weights.items() if weight}
            yield weights if len(set(weights.values())) > 1 else dict.fromkeys(weights, 1)


def made_tasks(relaxation: Relaxation) -> Counter[int]:
    batches: Counter[int] = Counter()
    for lot in relaxation.instance.lots:
        batches[lot.recipe] += lot.batches
    return Counter({task: count for recipe, count in batches.items() for task in relaxation.instance.recipes[recipe]})


def _clusters(choices: list[frozenset[int]]) -> list[frozenset[int]]:
    clusters: list[frozenset[int]] = []
    for units in choices:
        touching = [cluster for cluster in clusters if not cluster.isdisjoint(units)]
        clusters = [cluster for cluster in clusters if cluster.isdisjoint(units)] + [units.union(*touching)]
    return clusters
