"""Drives the beam search from both ends, the strongest search for a classic flow shop."""

import numpy as np

from batchwright.model.instance import Schedule
from batchwright.solvers.lines.auto.beam import least_scores
from batchwright.solvers.lines.orders.orders import Orders
from batchwright.solvers.lines.orders.two_ends import FREE, LEFT, extend_ends, score_ends
from batchwright.solvers.run import Run

# Single precision holds every whole number below this.
_EXACT = 2**24


def is_classic(orders: Orders) -> bool:
    """Only processing times, and unlimited storage."""
    return orders.stages.plain and not orders.line.blocks.any()


def search_from_both_ends(orders: Orders, run: Run[Schedule], width: int) -> bool:
    """Offer the best order that a beam of this width reaches. Return whether it had room for every better one."""
    times = orders.line.work.T
    places = len(orders.listed)
    work = np.ascontiguousarray([times, times[::-1]], np.float32)
    left = np.bincount(orders.listed).astype(np.int32)[None]
    halves = np.zeros((1, 2, 3, len(times)), np.float32)
    halves[0, :, LEFT] = work @ left[0]
    scratch = np.zeros((3, left.size), np.float32)
    steps = []
    longest = int(orders.line.work[orders.listed].sum()) + 1
    complete = longest < _EXACT
    for place in range(places):
        if run.over:
            return False
        sides = np.empty(len(left), np.int64)
        scores = np.empty(left.shape, np.float32)
        cutoff = float(run.best.cost if run.best else longest)
        count = score_ends(halves, left, work, cutoff, 1 - (place + 1) / places, scratch, sides, scores)
        if not count:
            return complete
        complete &= count <= width
        chosen = least_scores(scores, width)
        parents, made = np.divmod(chosen, left.shape[1])
        halves = halves[parents]
        left = left[parents]
        left[np.arange(len(made)), made] -= 1
        extend_ends(halves, work, sides[parents], made)
        steps.append((parents.astype(np.int32), made.astype(np.int32), sides.astype(bool)))
    makespans = (halves[:, 0, FREE] + halves[:, 1, FREE, ::-1]).max(axis=1)
    node = makespans.argmin()
    order = list[int]()
    # From the middle outwards.
    for parents, made, at_back in reversed(steps):
        order.insert(len(order) if at_back[parents[node]] else 0, made[node])
        node = parents[node]
    orders.offer(run, np.array(order, np.int64))
    return complete
