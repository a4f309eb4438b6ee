"""The rules of a network in the forms that several of its models need."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from math import inf

import numpy as np

from batchwright.model.instance.network import Network, Output, SizedBatch, State
from batchwright.model.ticks import MILLION, TRILLION, millionths, trillionths


def lines(network: Network, batches: Iterable[SizedBatch]) -> list[list[SizedBatch]]:
    """The batches of each unit, in order."""
    on_unit: list[list[SizedBatch]] = [[] for _ in network.units]
    for batch in sorted(batches):
        on_unit[network.tasks[batch.task].unit].append(batch)
    return on_unit


def given_at(batch: SizedBatch, output: Output) -> int:
    """When a batch gives one of its outputs."""
    return batch.end if output.ready is None else batch.start + output.ready


def changeover(network: Network, before: int, after: int) -> int:
    """The least gap between a batch of one task and the very next on its unit."""
    return int(network.changeovers[before, after]) if network.problem.changeovers else 0


def least_changeover(network: Network, task: int) -> int:
    """How long a unit stands after a batch of this task, whatever comes next."""
    if not network.problem.changeovers:
        return 0
    return int(network.changeovers[task, network.units[network.tasks[task].unit]].min())


def sequence_matters(network: Network, unit: int) -> bool:
    """Whether some changeover on the unit depends on what comes next."""
    if not network.problem.changeovers:
        return False
    block = network.changeovers[np.ix_(network.units[unit], network.units[unit])]
    return bool((block != block[:, :1]).any())


def keeps_rules(network: Network, batches: Sequence[SizedBatch], slack: float) -> bool:
    """For schedules that come from floating-point arithmetic. Stocks may be out by `slack`."""
    counts = Counter(batch.task for batch in batches)
    return (
        all(task.fewest <= counts[index] <= task.most for index, task in enumerate(network.tasks))
        and all(_well_timed(network, batch) for batch in batches)
        and all(parted(network, *pair) for line in lines(network, batches) for pair in pairwise(line))
        and _stocks_hold(network, batches, round(slack * MILLION * TRILLION))
    )


def parted(network: Network, first: SizedBatch, second: SizedBatch) -> bool:
    """Whether one batch may directly follow another on their unit."""
    return second.start >= first.end + changeover(network, first.task, second.task)


def _well_timed(network: Network, batch: SizedBatch) -> bool:
    task = network.tasks[batch.task]
    within = batch.start >= 0 and batch.end <= network.horizon
    return within and abs(batch.end - batch.start - task.lasts(batch.size)) < 0.999


def _stocks_hold(network: Network, batches: Sequence[SizedBatch], slack: int) -> bool:
    moves = [Counter({time: _exact(amount) for time, amount in state.given.items()}) for state in network.states]
    for batch in batches:
        task = network.tasks[batch.task]
        size = trillionths(batch.size)
        for state, amount in task.inputs.items():
            moves[state][batch.start] -= millionths(amount) * size
        for output in task.outputs:
            moves[output.state][given_at(batch, output)] += millionths(output.amount) * size
    return all(_within_limits(state, changes, slack) for state, changes in zip(network.states, moves, strict=True))


def _within_limits(state: State, changes: Counter[int], slack: int) -> bool:
    levels = list(accumulate(changes[time] for time in sorted(changes)))
    return (
        min(levels) >= -slack
        and levels[-1] >= _exact(state.least_final) - slack
        and (state.capacity == inf or max(levels) <= _exact(state.capacity) + slack)
        and (state.most_final == inf or levels[-1] <= _exact(state.most_final) + slack)
    )


def _exact(amount: float) -> int:
    return millionths(amount) * TRILLION
