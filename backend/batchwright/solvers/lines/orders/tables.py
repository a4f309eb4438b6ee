"""The arrays that the kernels work on."""

from typing import NamedTuple

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Ints
from batchwright.solvers.lines.line import Line
from batchwright.solvers.lines.pairs.sequences import objective_graph

UNLIMITED = 2**60
# Places count from 1.
NOWHERE = 0
# What becomes of an output: it leaves at once, stays in the unit, or may go to a tank.
LEAVES, BLOCKS, MAY_STORE = range(3)
# In a plan for the tanks, beside a tank's index.
NO_TANK, BEST_TANK = -1, -2
# The rows of a batch's `times`.
START, TANK, TANK_START = range(3)

TIMES = np.dtype([(name, np.int64) for name in ("work", "transfer", "max_wait", "policy")])
MARKS = np.dtype([("size", np.int64), ("heads", np.int64), ("tails", np.int64), ("chance", np.uint64)])


class Stages(NamedTuple):
    """A line. Vessels are the stages' units and then the tanks; one more product, the last, stands for none."""

    # By [product, stage]. `work` repeats a field of `times`, packed close for the plain recurrences.
    times: Records
    work: Ints
    # By [product, stage, tank].
    may_use: np.ndarray
    # By [matrix, product before, product after], with each vessel's matrix in `matrix_of`.
    changeover: Ints
    matrix_of: Ints
    # By product: the batches that one place in an order stands for.
    repeats: Ints
    # Under zero wait an order costs `fixed` and the delays between its neighbours, the ends included.
    delay: Ints
    fixed: int
    zero_wait: bool
    # Nothing but processing times, a batch a place, and either all stages `blocking` or none.
    plain: bool
    blocking: bool


class Sequence(NamedTuple):
    """An order of products at places 1 to `size`, between two fixed ends.

    `heads[k]` is the state after k places: each vessel's release, and then the product that last used each tank and
    the units. `tails[k]` is the longest way to the finish from each stage's start, for the k-th place from the back.
    `marks` holds how many of each are up to date.
    """

    order: Ints
    heads: Ints
    tails: Ints
    marks: Records
    # Scratch space.
    prices: Ints
    state: Ints
    times: Ints
    plan: Ints


def stages_of(line: Line) -> Stages:
    products, stages = line.work.shape
    tanks = sorted(line.tank_stages)
    times = np.zeros((products, stages), TIMES)
    times["work"] = line.work
    times["transfer"] = line.transfer
    times["max_wait"] = [[UNLIMITED if x.max_wait is None else x.max_wait for x in tasks] for tasks in line.tasks]
    may_use = np.array(
        [[[tank in x.tanks and x.max_wait != 0 for tank in tanks] for x in tasks] for tasks in line.tasks], bool
    )
    times["policy"] = np.where(line.blocks, BLOCKS, np.where(may_use.any(axis=2), MAY_STORE, LEAVES))
    vessels = [*line.units, *(len(line.instance.units) + tank for tank in tanks)]
    shared = {id(line.instance.changeovers[vessel]): vessel for vessel in vessels}
    changeover = np.zeros((len(shared), products + 1, products + 1), np.int64)
    for matrix, vessel in zip(changeover, shared.values(), strict=True):
        matrix[:-1, :-1] = line.changeovers(vessel)
    repeats = line.batches if line.single else np.ones_like(line.batches)
    blocking = bool(line.blocks[:, :-1].all())
    graph = objective_graph(line) if line.zero_wait else None
    return Stages(
        times,
        line.work,
        may_use,
        changeover,
        np.array([list(shared).index(id(line.instance.changeovers[vessel])) for vessel in vessels], np.int64),
        repeats,
        graph.cost if graph else np.zeros((0, 0), np.int64),
        graph.fixed if graph else 0,
        line.zero_wait,
        bool(line.plain and repeats.max() == 1 and (blocking or not line.blocks.any())),
        blocking,
    )


def empty_states(stages: Stages, count: int) -> Ints:
    products, units, tanks = stages.may_use.shape
    states = np.zeros((count, units + 2 * tanks + 1), np.int64)
    states[:, units + tanks :] = products
    return states


def empty_sequence(stages: Stages, places: int, end: int, seed: int) -> Sequence:
    units = stages.work.shape[1]
    marks = np.zeros(1, MARKS)
    marks["chance"] = np.random.default_rng(seed).integers(1, 2**63)
    timed = 1 if stages.zero_wait else places + 1
    return Sequence(
        np.full(places + 2, end, np.int64),
        empty_states(stages, timed),
        np.zeros((timed, units), np.int64),
        marks,
        np.zeros(places + 2, np.int64),
        empty_states(stages, 1)[0],
        np.zeros((3, units), np.int64),
        np.full(units, BEST_TANK, np.int64),
    )
