"""Drives the beam search, which gives a long line a far better start than insertion does."""

import numpy as np

from batchwright.model.instance import Ints, Schedule
from batchwright.solvers.lines.orders.beam import add_losses, advance_all
from batchwright.solvers.lines.orders.orders import Orders
from batchwright.solvers.lines.orders.tables import empty_states
from batchwright.solvers.run import Run


def beam_order(orders: Orders, run: Run[Schedule], width: int) -> Ints | None:
    """The best order that a beam of this width reaches, or None if the run is over first."""
    line = orders.line
    stages = orders.stages
    places = len(orders.listed)
    products, units = line.work.shape
    work = np.ascontiguousarray(line.work.T, np.float32)
    holds = np.ascontiguousarray(np.roll(line.blocks, 1, axis=1).T, np.float32)
    gaps = stages.changeover.astype(np.float32)
    arrival = np.zeros(products, np.float32)
    scratch = orders.sequence(run.seed)
    states = empty_states(stages, 1)
    left = np.bincount(orders.listed).astype(np.int32)[None]
    lost = np.zeros(1, np.float32)
    steps = []
    for _ in range(places):
        if run.over:
            return None
        scores = np.where(left > 0, lost[:, None], np.float32(np.inf))
        add_losses(states, work, holds, gaps, stages.matrix_of, arrival, scores)
        chosen = least_scores(scores, width)
        parents, made = np.divmod(chosen, products)
        states = states[parents]
        left = left[parents]
        lost = scores.flat[chosen] - scores.flat[chosen].min()
        left[np.arange(len(made)), made] -= 1
        advance_all(stages, scratch, states, made)
        steps.append((parents.astype(np.int32), made.astype(np.int32)))
    node = states[:, units - 1].argmin()
    order = []
    for parents, made in reversed(steps):
        order.append(made[node])
        node = parents[node]
    return np.array(order[::-1], np.int64)


def least_scores(scores: np.ndarray, width: int) -> Ints:
    """Where the lowest finite scores are. In a full beam, each row's best already makes enough to choose from."""
    limit = min(scores.min(axis=1).max() if len(scores) == width else np.inf, np.finfo(np.float32).max)
    candidates = np.flatnonzero(scores <= limit)
    lowest: Ints = candidates[np.argpartition(scores.flat[candidates], min(width, len(candidates)) - 1)[:width]]
    return lowest
