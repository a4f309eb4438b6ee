"""Demand propagation: how many batches the shipments and final stocks need at the least.

The idea is that of Velez, Sundaramoorthy and Maravelias. Here a small LP finds each least amount, so that recycles and
rival routes need no special case. Rounding one count up can raise others, so it goes round until nothing changes.
"""

from collections.abc import Sequence
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np
from highspy import HighsModelStatus

from batchwright.model.instance.network import Network
from batchwright.solvers.mix.network.reach import Reach
from batchwright.solvers.mix.network.totals import add_load
from batchwright.solvers.mix.program import Program
from batchwright.solvers.run import Run

_ROUNDS = 3
_MOST_DUES = 6


class Need(NamedTuple):
    """At least `fewest` batches of these tasks start no later than `by`."""

    tasks: tuple[int, ...]
    by: int
    fewest: int


def needs(network: Network, reaches: Sequence[Reach], run: Run[Any]) -> list[Need]:
    """What is needed by the horizon, and by some of the shipments. Any of them holds without the rest."""
    dues = sorted({time for state in network.states for time, change in state.given.items() if change < 0})
    if not dues and not any(state.least_final for state in network.states) and not any(t.fewest for t in network.tasks):
        return []
    found: list[Need] = []
    known: dict[tuple[int, ...], int] = {}
    for by in sorted({*dues[:: ceil(len(dues) / _MOST_DUES) or 1], network.horizon}):
        for tasks, count in _least_counts(network, reaches, by, run).items():
            if count > known.get(tasks, 0):
                known[tasks] = count
                found.append(Need(tasks, by, count))
    return found


def _groups(network: Network) -> list[tuple[int, ...]]:
    """Each task alone, and all the tasks that make each state."""
    makers: list[list[int]] = [[] for _ in network.states]
    for index, task in enumerate(network.tasks):
        for output in task.outputs:
            makers[output.state].append(index)
    return list(
        dict.fromkeys([*(tuple(tasks) for tasks in makers if tasks), *((t,) for t in range(len(network.tasks)))])
    )


def _least_counts(network: Network, reaches: Sequence[Reach], by: int, run: Run[Any]) -> dict[tuple[int, ...], int]:
    program = Program()
    loads = [add_load(program, network, task, reach, 0, whole=False) for task, reach in enumerate(reaches)]
    changes: list[list[tuple[int, float]]] = [[] for _ in network.states]
    at_horizon = by == network.horizon
    for task, load in zip(network.tasks, loads, strict=True):
        program.row([(load.batches, 1)], task.fewest * at_horizon)
        for state, amount in task.net.items():
            changes[state].append((load.size, amount))
    for stock, terms in zip(network.states, changes, strict=True):
        given = sum(change for time, change in stock.given.items() if time <= by)
        program.row(terms, stock.least_final * at_horizon - given)
    rows = {tasks: program.row(((loads[task].batches, 1) for task in tasks), 0) for tasks in _groups(network)}
    highs = program.loaded()
    highs.setOptionValue("presolve", "off")
    counts = np.array([load.batches for load in loads], np.int32)
    least = dict.fromkeys(rows, 0)
    for _ in range(_ROUNDS):
        before = dict(least)
        for tasks, row in rows.items():
            highs.changeColsCost(len(counts), counts, np.isin(np.arange(len(counts)), tasks).astype(float))
            highs.run()
            if run.over or highs.getModelStatus() != HighsModelStatus.kOptimal:
                return least
            least[tasks] = max(least[tasks], ceil(highs.getObjectiveValue() - 1e-4))
            highs.changeRowBounds(row, least[tasks], inf)
        if least == before:
            break
    return least
