"""Whether a changeover may be asked of every two operations on a unit, and not only of neighbours."""

import numpy as np

from batchwright.model.instance import Instance


def has_shortcut(instance: Instance) -> bool:
    """Whether an operation in between can bring two others closer than their own changeover."""
    shortest: dict[int, dict[int, int]] = {}
    for product in instance.ordered_products:
        for task in instance.recipes[product]:
            for unit, time in instance.tasks[task].times.items():
                times = shortest.setdefault(unit, {})
                times[product] = min(time, times.get(product, time))
    for unit, times in shortest.items():
        gaps = instance.changeovers[unit][np.ix_(list(times), list(times))]
        if any((gaps[:, row, None] + time + gaps[row] < gaps).any() for row, time in enumerate(times.values())):
            return True
    return False
