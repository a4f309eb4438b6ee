"""Runs every kernel once."""

import numpy as np

from batchwright.model.instance import Instance, Timetable
from batchwright.model.recipes import RecipeProblem
from batchwright.timing.lists import ENTRY, built, empty_occupancy, new_builder
from batchwright.timing.network import Network, Placing


def one_operation(batches: int = 1) -> Instance:
    """The smallest recipe there is."""
    document = {
        "units": [{"name": "U"}],
        "products": [{"name": "P", "tasks": [{"name": "T", "units": {"U": 1}}]}],
        "orders": [{"product": "P", "batches": batches}],
    }
    return Instance(RecipeProblem.model_validate(document))


def warm_up() -> None:
    unit, start, end, release = np.array([[0], [0], [1], [1]])
    instance = one_operation()
    network = Network.of(instance, Timetable(unit, start, end, release))
    network.timetable(network.prompt(network.times))
    network.resequence(0, [0])
    network.cross_transfer([0])
    network.amend({0: Placing(vessel=0, time=1)})
    builder = new_builder(instance)
    built(instance, builder, np.zeros(1, ENTRY), empty_occupancy(instance))
