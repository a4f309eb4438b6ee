"""What a line achieves without planning: each product's batches together, and the products in the order listed."""

import numpy as np

from batchwright.model.checker.lines import Line
from batchwright.model.checker.timeline import Timeline
from batchwright.model.instance import Instance, Timetable
from batchwright.model.operations import Campaign
from batchwright.model.rules import Rule
from batchwright.timing import can_build


def listed_order_objective(line: Line, instance: Instance) -> float | None:
    """None if that order misses a deadline, or if downtime or an earlier schedule leaves its timing open."""
    if line.zero_wait and not line.dated:
        return Timeline(line, [Campaign(products=[name], repeat=n) for name, n in line.batches.items()]).objective
    if instance.rules & {Rule.DOWNTIME, Rule.RESCHEDULING, Rule.CYCLE_TIME} or not can_build(instance):
        return None
    timetable = _in_listed_order(instance)
    return None if timetable is None else instance.value(timetable.cost(instance))


def _in_listed_order(instance: Instance) -> Timetable | None:
    from batchwright.timing.lists import ENTRY, built, empty_occupancy, new_builder
    from batchwright.timing.network import earliest_timetable
    from batchwright.timing.problem_data import ProblemData

    products = ProblemData.of(instance).batches["product"]
    entries = np.zeros(len(products), ENTRY)
    entries["batch"] = np.argsort(products, kind="stable")
    entries["product"] = np.sort(products)
    # A line has no choice of units, so the bits only allow the tanks.
    entries["route"] = -1
    decisions = built(instance, new_builder(instance), entries, empty_occupancy(instance))
    return earliest_timetable(instance, decisions) if decisions else None
