"""Drives the search of every common order."""

from itertools import product
from math import prod

import numpy as np

from batchwright.model.instance import Ints, Schedule
from batchwright.model.rules import Rule
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.orders.branch_and_bound import DESCENT, Tree, descend
from batchwright.solvers.lines.orders.orders import Orders, slices
from batchwright.solvers.lines.orders.tables import BEST_TANK, NO_TANK, UNLIMITED, Stages, empty_states
from batchwright.solvers.run import Run

_MOST_PLANS = 256
_MOST_REMEMBERED = 2**22


def subsets(line: Line) -> int:
    """How many sets of batches an order can begin with."""
    if line.single:
        return 1 << len(line.names)
    return prod(batches + 1 for batches in line.batches.tolist())


def is_searchable(line: Line) -> bool:
    """Every such set has a key of its own."""
    return prod(batches + 1 for batches in line.batches.tolist()) < UNLIMITED


def search_every_order(orders: Orders, run: Run[Schedule]) -> bool:
    """Whether the search came to its end. It then proves its best, if common orders lose nothing."""
    line = orders.line
    every_plan = _every_plan(orders.stages) if line.settled else None
    tree = _tree(orders, np.full((1, len(line.units)), BEST_TANK) if every_plan is None else every_plan)
    progress = np.zeros(1, DESCENT)
    progress["single"] = line.single
    progress["changeovers"] = Rule.CHANGEOVERS in line.instance.rules
    for steps in slices(run):
        progress["cutoff"] = cutoff = run.best.cost if run.best else UNLIMITED
        going = descend(orders.stages, tree, progress, steps)
        if (best := int(progress["cutoff"][0])) < cutoff:
            batches, plans = np.divmod(tree.best, len(tree.plans))
            run.offer(orders.timed(batches, tree.plans[plans]))
        if not going:
            if every_plan is not None:
                run.prove_bound(best)
            return True
    return False


def _every_plan(stages: Stages) -> Ints | None:
    """Each way for a batch to use the tanks; or None, if there are too many to try."""
    choices = [[NO_TANK, *np.flatnonzero(usable).tolist()] for usable in stages.may_use.sum(axis=0)]
    return np.array(list(product(*choices)), np.int64) if prod(map(len, choices)) <= _MOST_PLANS else None


def _tree(orders: Orders, plans: Ints) -> Tree:
    line = orders.line
    stages = orders.stages
    batches = line.instance.batch_count
    units = len(line.units)
    # The two added columns answer for BEST_TANK and NO_TANK, which index from the end.
    may_use = np.pad(stages.may_use, ((0, 0), (0, 0), (0, 2)), constant_values=True)
    states = empty_states(stages, batches + 1)
    slots = 1 << min(64 * subsets(line), _MOST_REMEMBERED // states.shape[1]).bit_length()
    return Tree(
        left=line.batches.copy(),
        digit=np.cumprod(np.append(1, line.batches[:-1] + 1)),
        load=line.stay + np.column_stack([line.changeovers(unit).min(axis=0) for unit in line.units]),
        tail=line.tail,
        plans=plans,
        allowed=np.ascontiguousarray(may_use[:, np.arange(units), plans].all(axis=2)),
        states=states,
        child=np.full(batches, -1, np.int64),
        best=np.zeros(batches, np.int64),
        seen=np.zeros((slots, states.shape[1]), np.int64),
        seen_keys=np.zeros(slots, np.int64),
        times=np.zeros((3, units), np.int64),
    )
