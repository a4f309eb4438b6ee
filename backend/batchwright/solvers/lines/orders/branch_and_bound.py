"""A depth-first search of every common order, and of every use of the tanks."""

from typing import NamedTuple

import numpy as np

from batchwright.compiled.kernels import Records, inner, kernel
from batchwright.model.instance import Ints
from batchwright.solvers.lines.orders.tables import UNLIMITED, Stages
from batchwright.solvers.lines.orders.timing import advance, copy

# `key` numbers the batches that are placed. `single` and `changeovers` say which rules apply.
DESCENT = np.dtype([(name, np.int64) for name in ("depth", "key", "cutoff", "single", "changeovers", "visits")])
WAYS = 8


class Tree(NamedTuple):
    # By product: the batches to place, and what placing one adds to the key.
    left: Ints
    digit: Ints
    # By [product, stage]: the least that a batch adds to a unit's release, and the least time after that.
    load: Ints
    tail: Ints
    # Each way to use the tanks, by stage; and by [product, plan], whether it is allowed.
    plans: Ints
    allowed: np.ndarray
    # By depth: the state, and the child being tried, as `product * len(plans) + plan`.
    states: Ints
    child: Ints
    best: Ints
    # Some of the states that were searched, with their keys.
    seen: Ints
    seen_keys: Ints
    times: Ints


@kernel
def descend(stages: Stages, tree: Tree, progress: Records, steps: int) -> bool:
    """Try so many children, and lower the cutoff for each better schedule. False once the whole tree is searched."""
    at = progress[0]
    plans = len(tree.plans)
    units = stages.work.shape[1]
    for _ in range(steps):
        tree.child[at.depth] += 1
        product, plan = divmod(tree.child[at.depth], plans)
        if product == len(tree.left):
            if not at.depth:
                return False
            at.depth -= 1
            product = tree.child[at.depth] // plans
        else:
            before = tree.child[at.depth - 1] // plans if at.depth else product
            interrupts = at.single and before != product and tree.left[before]
            if interrupts or not tree.left[product] or not tree.allowed[product, plan]:
                continue
            state = tree.states[at.depth + 1]
            copy(tree.states[at.depth], state)
            advance(stages, state, product, 1, tree.plans[plan], tree.times)
            tree.left[product] -= 1
            at.key += tree.digit[product]
            if at.depth + 1 == len(tree.child):
                if state[units - 1] < at.cutoff:
                    at.cutoff = state[units - 1]
                    copy(tree.child, tree.best)
            elif _has_room(tree, state, at.cutoff) and not _dominated(tree, at, state, len(stages.matrix_of)):
                at.depth += 1
                tree.child[at.depth] = -1
                continue
        tree.left[product] += 1
        at.key -= tree.digit[product]
    return True


@inner
def _has_room(tree: Tree, state: Ints, cutoff: int) -> bool:
    """Each unit must still take every batch that is left, and the last of them must then pass the later stages."""
    for stage in range(tree.load.shape[1]):
        load = 0
        tail = UNLIMITED
        for product in range(len(tree.left)):
            if tree.left[product]:
                load += tree.left[product] * tree.load[product, stage]
                tail = min(tail, tree.tail[product, stage])
        if state[stage] + load + tail >= cutoff:
            return False
    return True


@inner
def _dominated(tree: Tree, at: Records, state: Ints, vessels: int) -> bool:
    """Whether the same batches were placed before with every vessel free as early, and needing the same changeovers.

    No later time can then be earlier here. That state has the same depth, so its search is complete.
    """
    mixed = (at.key + at.changeovers * state[len(state) - 1] * 1_000_003) * 0x1E3779B97F4A7C15
    first = ((mixed >> 24) & (len(tree.seen_keys) // WAYS - 1)) * WAYS
    at.visits += 1
    spare = first + at.visits % WAYS
    for slot in range(first, first + WAYS):
        earlier = later = tree.seen_keys[slot] == at.key
        for index in range(len(state) if earlier else 0):
            difference = tree.seen[slot, index] - state[index]
            if index < vessels:
                earlier = earlier and difference <= 0
                later = later and difference >= 0
            elif at.changeovers and difference:
                earlier = later = False
        if earlier:
            return True
        if later or not tree.seen_keys[slot]:
            spare = slot
    tree.seen_keys[spare] = at.key
    copy(state, tree.seen[spare])
    return False
