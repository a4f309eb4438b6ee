"""When each task can usefully run, and how large its batches can be.

Every limit here is kept by some best schedule, so models that keep them all still prove bounds.
"""

from math import ceil, inf
from typing import NamedTuple

from batchwright.model.instance.network import Network, Output, Task
from batchwright.solvers.mix.network.rules import sequence_matters

# Each round carries a limit on sizes one task further through the network.
_SIZE_ROUNDS = 4
# Limits on times that have not settled after this many rounds are given up. A recycle can move them on without end.
_TIME_ROUNDS = 60


class Reach(NamedTuple):
    """The earliest start, the latest end, the largest size and the most batches of a task."""

    earliest: int
    latest: int
    largest: float
    most: int


def reaches(network: Network) -> list[Reach]:
    """The reach of each task. One that can be of no use has no batches."""
    sequenced = [sequence_matters(network, unit) for unit in range(len(network.units))]
    # A batch may be wanted for its own sake: to be counted, for its revenue, or to shorten a changeover.
    wanted = [bool(task.fewest) or task.tariff.fixed < 0 or sequenced[task.unit] for task in network.tasks]
    starts = _earliest_starts(network, wanted)
    ends = _latest_ends(network, wanted)
    found = []
    for task, earliest, latest, largest in zip(network.tasks, starts, ends, _largest_sizes(network), strict=True):
        if task.growth:
            largest = min(largest, (latest - earliest - task.duration) / task.growth)
        room = max(0, latest - earliest) // task.shortest if largest >= task.smallest * (1 - 1e-9) else 0
        found.append(Reach(earliest, latest, max(largest, task.smallest), min(task.most, room)))
    return found


def soonest(task: Task, output: Output) -> int:
    """The least time from a batch's start to this output."""
    return task.shortest if output.ready is None else output.ready


def _earliest_starts(network: Network, wanted: list[bool]) -> list[int]:
    """A batch that takes anything must wait until each of its inputs can first have been made."""
    never = network.horizon
    available = [0 if state.given[0] > 0 else never for state in network.states]
    for task in network.tasks:
        for output in task.outputs:
            # An output that is ready at once may feed the very batch that gives it.
            if output.ready == 0:
                available[output.state] = 0
    for _ in range(_TIME_ROUNDS):
        starts = [max((available[state] for state in task.inputs), default=0) for task in network.tasks]
        before = list(available)
        for task, start in zip(network.tasks, starts, strict=True):
            for output in task.outputs:
                available[output.state] = min(available[output.state], start + soonest(task, output))
        if available == before:
            break
    else:
        return [0] * len(network.tasks)
    may_be_empty = [own_sake and not task.smallest for task, own_sake in zip(network.tasks, wanted, strict=True)]
    return [0 if empty else start for start, empty in zip(starts, may_be_empty, strict=True)]


def _latest_ends(network: Network, wanted: list[bool]) -> list[int]:
    """A batch that earns nothing itself can be left out if its outputs come after all that could take them."""
    horizon = network.horizon
    needed = [
        horizon if state.least_final else max(time for time, change in state.given.items() if change < 0 or not time)
        for state in network.states
    ]
    ends = [
        horizon if own_sake or not _only_supplies(network, task) else 0
        for task, own_sake in zip(network.tasks, wanted, strict=True)
    ]
    for _ in range(_TIME_ROUNDS):
        before = list(ends)
        for task, end in zip(network.tasks, ends, strict=True):
            for state in task.inputs:
                needed[state] = max(needed[state], end - task.shortest)
        for index, task in enumerate(network.tasks):
            for output in task.outputs:
                rest = 0 if output.ready is None else ceil(task.lasts(task.largest)) - output.ready
                ends[index] = max(ends[index], min(horizon, needed[output.state] + rest))
        if ends == before:
            return ends
    return [horizon] * len(network.tasks)


def _only_supplies(network: Network, task: Task) -> bool:
    """Whether leaving out a batch whose outputs nothing takes never costs money and never overfills a store."""
    if any(network.states[state].most_final < inf for state in task.inputs):
        return False
    durations = (task.shortest, min(network.horizon, task.lasts(task.largest)))
    corners = [(start, start + lasts) for lasts in durations for start in (0, network.horizon - lasts)]
    return all(task.tariff.rate(start, end) >= 0 for start, end in corners)


def _largest_sizes(network: Network) -> list[float]:
    """No batch takes more than there can ever be, or moves more than its stores can pass at one instant.

    This also tames a `max_size` that is huge only to mean "no limit".
    """
    largest = [task.largest for task in network.tasks]
    for _ in range(_SIZE_ROUNDS):
        ever = [max(0.0, state.given[0]) for state in network.states]
        arriving = [max(0.0, state.given[0]) for state in network.states]
        leaving = [max(0.0, -min(state.given.values())) for state in network.states]
        for task, size in zip(network.tasks, largest, strict=True):
            for state, amount in task.inputs.items():
                leaving[state] += amount * size
            for output in task.outputs:
                arriving[output.state] += output.amount * size
                ever[output.state] += output.amount * size * task.most
        for index, task in enumerate(network.tasks):
            limits = [
                min(ever[state], network.states[state].capacity + arriving[state]) / amount
                for state, amount in task.inputs.items()
            ]
            limits += [(network.states[state].capacity + leaving[state]) / amount for state, amount, _ in task.outputs]
            largest[index] = min([largest[index], *limits])
    return largest
