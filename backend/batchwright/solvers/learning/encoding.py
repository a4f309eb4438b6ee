"""The rules of a plant as a formula, and the way of a timetable into it and out of it."""

import numpy as np

from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.planning.tidy.numbering import in_batch_order
from batchwright.solvers.bounds.groups import unit_groups
from batchwright.solvers.learning.formula import Crowd, Formula, Load, Occupant
from batchwright.solvers.learning.recipes import Recipes
from batchwright.solvers.learning.sequences import Sequences
from batchwright.solvers.learning.tables import FALSE
from batchwright.timing.relaxation import Relaxation


class Encoding:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.formula = Formula()
        self._operations = Recipes(instance, self.formula).operations
        sequences = Sequences(instance, self.formula, self._operations)
        relaxation = Relaxation(instance)
        self._orders = sequences.orders
        self._add_crowds(relaxation, sequences)
        self._add_loads(relaxation)

    def timetable(self, values: Ints, heads: Ints) -> Timetable:
        """The schedule in which each event happens at its head."""
        rows = []
        for operation in self._operations:
            unit = next(unit for unit, literal in operation.units.items() if values[literal] > 0)
            start, release = (heads[moment.event] + moment.offset for moment in (operation.start, operation.release))
            fill = max(time for time, literal in operation.fills if values[literal] > 0)
            rows.append((unit, start, start + fill + operation.task.times[unit], release))
        unit, start, end, release = np.array(rows, np.int64).T
        return Timetable(unit, start, end, release)

    def literals(self, timetable: Timetable) -> Ints:
        """The choices of units and orders that make this schedule."""
        timetable = in_batch_order(self._instance, timetable)
        unit = timetable.unit
        start = timetable.start
        literal, first, second = np.array(self._orders, np.int64).reshape(-1, 3).T
        chosen = [each ^ (one != unit[op.index]) for op in self._operations for one, each in op.units.items()]
        return np.append(literal ^ ((unit[first] != unit[second]) | (start[first] > start[second])), chosen)

    def _add_crowds(self, relaxation: Relaxation, sequences: Sequences) -> None:
        for unit, users in sequences.users.items():
            stays = [(each, relaxation.stays[each.task.index][unit]) for each in users]
            occupants = [
                Occupant(op.units[unit], op.start, op.release.later(stay.gap), stay.work) for op, stay in stays
            ]
            orders = [[sequences.ahead.get((unit, first, second), FALSE) for second in users] for first in users]
            self.formula.crowds.append(Crowd(occupants, orders))

    def _add_loads(self, relaxation: Relaxation) -> None:
        """Each unit's work fits between its earliest start and its shortest tail. So does any weighted sum of that."""
        heads = relaxation.earliest_heads()
        idle: dict[int, list[int]] = {}
        for operation in self._operations:
            head = heads[operation.task.index]
            for unit, stay in relaxation.stays[operation.task.index].items():
                earliest, tail = idle.get(unit, (head, stay.tail))
                idle[unit] = [min(head, earliest), min(stay.tail, tail)]
        weightings = [{unit: 1} for unit in idle] + [g.weights for g in unit_groups(relaxation) if len(g.weights) > 1]
        for weights in weightings:
            offset = sum(weight * sum(idle[unit]) for unit, weight in weights.items())
            terms = dict[int, int]()
            for operation in self._operations:
                stays = relaxation.stays[operation.task.index]
                costs = {literal: weights.get(unit, 0) * stays[unit].work for unit, literal in operation.units.items()}
                offset += (least := min(costs.values()))
                terms |= {literal: cost - least for literal, cost in costs.items() if cost > least}
            self.formula.loads.append(Load(sum(weights.values()), offset, terms))
