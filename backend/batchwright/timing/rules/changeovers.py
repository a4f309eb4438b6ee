"""Changeovers: the time between two neighbours in a vessel. Only neighbours count, so no triangle inequality does."""

import numpy as np

from batchwright.compiled.kernels import Records, inlined
from batchwright.model.instance import Instance, Ints
from batchwright.timing.records import NONE, SUPERSEDED


@inlined
def changeover_time(vessel: Records, matrices: Records, products: int, before: int, after: int) -> int:
    """From one product to another."""
    if vessel.matrix == NONE:
        return int(vessel.changeover)
    return int(matrices[vessel.matrix + before * products + after])


@inlined
def gap_between(vessel: Records, matrices: Records, products: int, first: Records, second: Records) -> int:
    """From one stay to the next, unless they are linked in place. No changeover can forbid the past."""
    if second.past != NONE or first.past == SUPERSEDED:
        return 0
    if first.kept_rank != NONE and second.kept_rank > first.kept_rank + 1:
        # Another kept stay belongs between these two, and is only out for the moment.
        return 0
    return changeover_time(vessel, matrices, products, first.product, second.product)


def lay_out_changeovers(instance: Instance, vessels: Records) -> Ints:
    """Give each vessel its changeover or its matrix, and return all distinct matrices end to end."""
    matrices = [np.zeros(0, np.int64)]
    offsets: dict[int, int] = {}
    for index, vessel in enumerate(vessels):
        if (constant := instance.changeovers.constant(index)) is not None:
            vessel["changeover"] = constant
            continue
        matrix = instance.changeovers[index]
        if id(matrix) not in offsets:
            offsets[id(matrix)] = len(offsets) * matrix.size
            matrices.append(matrix.ravel())
        vessel["matrix"] = offsets[id(matrix)]
    return np.concatenate(matrices)
