"""The step of a grid of time, exact or coarse, and the sizes of the models of a whole horizon."""

from collections.abc import Sequence
from math import ceil, gcd, inf
from statistics import geometric_mean

import numpy as np

from batchwright.model.instance.network import Network
from batchwright.solvers.mix.network.reach import Reach

# A batch whose time grows with its size is offered in at most this many lengths.
MOST_MODES = 6
# The most yes-or-no choices of any grid of the whole horizon.
MOST_GRID_CHOICES = 50_000
# A coarse step is sought within this factor of the one that is aimed at.
_STEP_RANGE = 1.25
_LONGEST_IN_STEPS = 40


def exact_step(network: Network) -> int | None:
    """The coarsest step on which some best schedule starts every batch. None if durations grow with size.

    With sizes and the order of events fixed, only limits on differences of starts are left, at a linear cost, so some
    best starts are whole steps. Where holding is free, all times may be rounded down at no loss. Then the step need not
    divide the horizon, nor the shipments of a material with no capacity.
    """
    tasks = [task for task in network.tasks if task.most]
    if any(task.growth for task in tasks):
        return None
    times = [task.duration for task in tasks]
    times += [output.ready or 0 for task in tasks for output in task.outputs]
    if network.problem.changeovers:
        times.append(int(np.gcd.reduce(network.changeovers, axis=None)))
    holding = has_holding_costs(network)
    times += [time for state in network.states if holding or state.capacity < inf for time in state.given]
    return gcd(*times, network.horizon * holding) or network.horizon


def coarse_step(network: Network, reaches: Sequence[Reach], resolution: int, exact: int | None) -> int:
    """A step of which a typical batch takes about `resolution`, and to which durations round up with little waste."""
    usable = [(task, reach) for task, reach in zip(network.tasks, reaches, strict=True) if reach.most]
    durations = [ceil(task.lasts(reach.largest)) for task, reach in usable] or [network.horizon]
    aim = max(geometric_mean(durations) / resolution, max(durations) / _LONGEST_IN_STEPS, 1)
    if exact and exact >= aim / 2:
        return exact
    steps = {ceil(time / parts) for time in {*durations[:50], network.horizon} for parts in _parts(time, aim)}
    return min(steps | {ceil(aim)}, key=lambda step: (sum(-time % step / time for time in durations), -step))


def _parts(time: int, aim: float) -> range:
    """A few numbers of steps, each of about the length aimed at, that this time could be cut into."""
    return range(ceil(time / aim / _STEP_RANGE), int(time / aim * _STEP_RANGE) + 1)[:8]


def has_holding_costs(network: Network) -> bool:
    """Whether the cost of some batch depends on when it runs."""
    return any(task.tariff.per_start or task.tariff.per_end for task in network.tasks if task.most)


def choices(network: Network, reaches: Sequence[Reach], step: int) -> int:
    """About how many yes-or-no choices a grid of the whole horizon has, with those for changeovers."""
    count = 0
    for task, reach in zip(network.tasks, reaches, strict=True):
        if reach.most:
            modes = min(MOST_MODES, 1 + ceil(task.growth * (reach.largest - task.smallest) / step))
            followers = len(network.units[task.unit]) // 4 if network.problem.changeovers else 0
            count += (modes + followers) * (1 + (reach.latest - reach.earliest - task.shortest) // step)
    return count


def slot_counts(network: Network, reaches: Sequence[Reach]) -> list[int]:
    """By unit: the most batches that it could run."""
    counts = []
    for members in network.units:
        used = [task for task in members if reaches[task].most]
        span = max((reaches[t].latest for t in used), default=0) - min((reaches[t].earliest for t in used), default=0)
        room = span // min((network.tasks[task].shortest for task in used), default=1)
        counts.append(min(room, sum(reaches[task].most for task in used)))
    return counts


def slot_choices(network: Network, reaches: Sequence[Reach]) -> int:
    """About how many yes-or-no choices the continuous-time model of the whole horizon has."""
    slots = slot_counts(network, reaches)
    givers: list[set[int]] = [set() for _ in network.states]
    takers: list[set[int]] = [set() for _ in network.states]
    for task in network.tasks:
        for state in task.inputs:
            takers[state].add(task.unit)
        for output in task.outputs:
            givers[output.state].add(task.unit)
    links = {
        (giver, taker, state.capacity < inf)
        for state, giving, taking in zip(network.states, givers, takers, strict=True)
        for giver in giving
        for taker in taking
        if giver != taker
    }
    orders = sum(slots[giver] * slots[taker] * (1 + limited) for giver, taker, limited in links)
    for stock, giving, taking in zip(network.states, givers, takers, strict=True):
        orders += (len(stock.given) - 1) * sum(slots[unit] for unit in giving | taking)
    return orders + sum(count * len(members) for count, members in zip(slots, network.units, strict=True))
