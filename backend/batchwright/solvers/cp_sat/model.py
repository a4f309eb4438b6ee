"""The model of a scope, and the way of a timetable into it and out of it."""

from collections.abc import Callable, Iterator

from batchwright.model.instance import Instance, Timetable
from batchwright.model.instance.columns import TANK, blank_columns, timetable_of
from batchwright.model.instance.schedule import NO_TANK
from batchwright.solvers.cp_sat.costs import add_cost
from batchwright.solvers.cp_sat.crossings import INTO_TANK, Crossings
from batchwright.solvers.cp_sat.dates import add_dates, add_downtime
from batchwright.solvers.cp_sat.draft import Draft, Expression, Op
from batchwright.solvers.cp_sat.orders import Orders, add_single_campaigns
from batchwright.solvers.cp_sat.ranks import Ranks
from batchwright.solvers.cp_sat.recipes import add_batch
from batchwright.solvers.cp_sat.scope import Scope
from batchwright.solvers.cp_sat.sequences import Sequence
from batchwright.solvers.cp_sat.stays import stays_by_vessel
from batchwright.solvers.cp_sat.symmetry import add_symmetry

# An expression's value in a solution.
Values = Callable[[Expression], int]


class Model:
    """Every rule, and no objective yet. Building raises `Abandoned` once `stopped` holds."""

    def __init__(
        self, instance: Instance, scope: Scope, crossings: Crossings, stopped: Callable[[], bool], *, symmetry: bool
    ) -> None:
        draft = self.draft = Draft(instance, scope, crossings, stopped)
        for batch in draft.each(scope.batches):
            add_batch(draft, batch)
            add_dates(draft, batch)
        if symmetry:
            add_symmetry(draft)
        self.stays = stays_by_vessel(draft)
        orders = Orders(draft)
        self._ranks = Ranks(draft)
        self._sequences = {}
        for vessel, stays in self.stays.items():
            self._sequences[vessel] = Sequence(draft, vessel, stays, orders, self._ranks)
            if vessel < len(instance.units):
                add_downtime(draft, vessel, stays)
                if instance.problem.campaigns == "single":
                    add_single_campaigns(draft, vessel, stays)
        self.cost = add_cost(draft)

    def decisions(self, timetable: Timetable) -> Iterator[tuple[Expression, int]]:
        """The variables that settle a schedule, with their values in this one. The other variables follow."""
        draft = self.draft
        for index, op in draft.ops.items():
            tank = NO_TANK if timetable.tank is None or self._passes_through(op, timetable) else timetable.tank[index]
            for choices, taken in ((op.units, timetable.unit[index]), (op.tanks, tank)):
                yield from ((flag, int(one == taken)) for one, flag in choices.items() if flag is not draft.true)
            yield from self.times(op, timetable)

    def times(self, op: Op, timetable: Timetable) -> Iterator[tuple[Expression, int]]:
        """The decisions that are times."""
        yield op.start, int(timetable.start[op.index])
        if timetable.tank is not None and timetable.tank_start is not None and timetable.tank[op.index] != NO_TANK:
            yield op.tank_start, int(timetable.tank_start[op.index])
        if op.feeds:
            yield op.end, int(timetable.end[op.index])
            starts = {link.group: timetable.feed_starts[link.supplier.index, op.index] for link in op.inputs}
            yield from ((op.feeds[group], int(start)) for group, start in starts.items())

    def _passes_through(self, op: Op, timetable: Timetable) -> bool:
        """Whether the timetable has a stay of no use that the model leaves out."""
        if op.task.index not in self.draft.crossings.lingering or timetable.tank_start is None:
            return False
        taker = op.outputs[0].taker.index
        return bool(
            timetable.tank_start[op.index] == timetable.feed_starts.get((op.index, taker), timetable.start[taker])
        )

    def timetable(self, value: Values) -> Timetable:
        """The solution. Operations outside the scope are left at 0."""
        columns = blank_columns(self.draft.instance.operation_count)
        feed_starts: dict[tuple[int, int], int] = {}
        turns = self._tank_turns(value)
        for index, op in self.draft.ops.items():
            unit = next(unit for unit, chosen in op.units.items() if value(chosen))
            columns[:TANK, index] = unit, value(op.start), value(op.end), value(op.release)
            for tank in (tank for tank, chosen in op.tanks.items() if value(chosen)):
                turn = turns.get(index, value(self._ranks.of.get((op, INTO_TANK), 0)))
                columns[TANK:, index] = tank, value(op.tank_start), value(op.tank_release), turn
            if op.feeds:
                feed_starts |= {(link.supplier.index, index): value(link.start) for link in op.inputs}
        return timetable_of(columns, feed_starts)

    def _tank_turns(self, value: Values) -> dict[int, int]:
        """Each stay's position in the circuit of its tank, where that has one."""
        turns: dict[int, int] = {}
        for vessel, sequence in self._sequences.items():
            if vessel >= len(self.draft.instance.units):
                following = {first: second for (first, second), arc in sequence.arcs.items() if value(arc)}
                operation = following.get(None)
                while operation is not None:
                    turns[operation], operation = len(turns), following[operation]
        return turns
