"""Annealing a priority list of batches, each with its route, which `timing.builder` turns into a schedule."""

from batchwright.model.instance import Instance
from batchwright.model.rules import Rule
from batchwright.solvers.method import PLANT_RULES
from batchwright.timing import can_build

# A list keeps one order on all units, but knows nothing of campaigns.
_HONOURED = PLANT_RULES - {Rule.SINGLE_CAMPAIGNS}
# Each position of the list has a checkpoint with every vessel.
_MOST_CHECKPOINT_CELLS = 1_000_000


def suits(instance: Instance) -> bool:
    """Whether a priority list can hold the instance."""
    cells = instance.batch_count * (len(instance.units) + len(instance.tanks))
    return instance.rules <= _HONOURED and cells <= _MOST_CHECKPOINT_CELLS and can_build(instance)
