"""The rules of a mix problem in the forms that several methods need."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from batchwright.model.instance.mix import Batch, MixInstance, MixSchedule, Stock


def moves(instance: MixInstance, stock: Stock, batches: Iterable[Batch]) -> dict[int, int]:
    """By time, in order and from 0: the net change of a stock."""
    changes = Counter(stock.given)
    for start, process in batches:
        if process in stock.draws:
            changes[start] -= stock.draws[process]
        if process in stock.yields:
            changes[start + instance.processes[process].duration] += stock.yields[process]
    return dict(sorted(changes.items()))


def lines(instance: MixInstance, batches: Iterable[Batch]) -> list[list[Batch]]:
    """The batches of each unit, in the order given."""
    on_unit: list[list[Batch]] = [[] for _ in instance.units]
    for batch in batches:
        on_unit[instance.processes[batch.process].unit].append(batch)
    return on_unit


def end_of(instance: MixInstance, batch: Batch) -> int:
    return batch.start + instance.processes[batch.process].duration


def spacing(instance: MixInstance, before: int, after: int) -> int:
    """From the start of a batch of one process to that of the very next on its unit."""
    return instance.processes[before].duration + int(instance.changeovers[before, after])


def least_spacings(instance: MixInstance, unit: int) -> dict[tuple[int, int], int]:
    """As `spacing`, for batches that need not be neighbours: one in between may save a long changeover."""
    members = instance.units[unit]
    durations = np.array([instance.processes[process].duration for process in members], np.int64)
    least: NDArray[np.int64] = durations[:, None] + instance.changeovers[np.ix_(members, members)]
    for via in range(len(members)):
        least = np.minimum(least, least[:, via, None] + least[via])
    return {
        (p, q): ticks
        for p, row in zip(members, least.tolist(), strict=True)
        for q, ticks in zip(members, row, strict=True)
    }


def occupation(instance: MixInstance, process: int) -> int:
    """How long a batch keeps its unit from any other: its duration and its shortest changeover."""
    activity = instance.processes[process]
    return activity.duration + int(instance.changeovers[process, instance.units[activity.unit]].min())


def sequence_matters(instance: MixInstance, unit: int) -> bool:
    """Whether some changeover on the unit depends on what comes next."""
    block = instance.changeovers[np.ix_(instance.units[unit], instance.units[unit])]
    return bool((block != block[:, :1]).any())


def keeps_rules(instance: MixInstance, schedule: MixSchedule) -> bool:
    """For schedules that come from floating-point arithmetic or from a rule of thumb."""
    batches = schedule.batches
    counts = Counter(batch.process for batch in batches)
    return (
        all(activity.fewest <= counts[p] <= activity.most for p, activity in enumerate(instance.processes))
        and all(batch.start >= 0 and end_of(instance, batch) <= instance.horizon for batch in batches)
        and all(
            second.start - first.start >= spacing(instance, first.process, second.process)
            for line in lines(instance, batches)
            for first, second in pairwise(line)
        )
        and all(_within_limits(instance, stock, batches) for stock in instance.stocks)
    )


def _within_limits(instance: MixInstance, stock: Stock, batches: Sequence[Batch]) -> bool:
    levels = list(accumulate(moves(instance, stock, batches).values()))
    return (
        min(levels) >= 0
        and (stock.capacity is None or max(levels) <= stock.capacity)
        and (stock.final is None or levels[-1] <= stock.final)
    )
