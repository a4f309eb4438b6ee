"""The stays that operations may make in each vessel."""

from collections import defaultdict
from dataclasses import dataclass

from ortools.sat.python import cp_model

from batchwright.solvers.cp_sat.draft import Draft, Expression, Literal, Op


@dataclass(eq=False)
class Stay:
    op: Op
    in_tank: bool
    present: Literal
    start: Expression
    release: Expression
    shortest: int
    rigid: bool = False
    # The literal that no changeover follows, as the material stays in place; or None.
    waived: Literal = None

    @property
    def has_begun(self) -> bool:
        return self.op.is_in_tank if self.in_tank else self.op.task.has_begun

    def interval(self, draft: Draft, gap: int = 0) -> cp_model.IntervalVar:
        """The stay, and a changeover of this length unless that is waived."""
        if self.rigid:
            return draft.interval(self.start, self.shortest + gap, self.release + gap, self.present)
        longest = draft.scope.horizon + gap
        if not gap or self.waived is None:
            return draft.interval(
                self.start, draft.number(self.shortest + gap, longest), self.release + gap, self.present
            )
        clean = draft.number(0, longest)
        draft.require(clean == self.release, self.waived)
        draft.require(clean == self.release + gap, ~self.waived)
        return draft.interval(self.start, draft.number(self.shortest, longest), clean, self.present)


def stays_by_vessel(draft: Draft) -> dict[int, list[Stay]]:
    """Vessels are numbered units first, then tanks."""
    scope = draft.scope
    stays = defaultdict(list)
    held = {(vessel, operation) for vessel, queue in scope.queues.items() for operation in queue.held}
    for op in draft.each(draft.ops.values()):
        for unit, present in op.units.items():
            if scope.is_free(op.index) or (unit, op.index) in held:
                shortest = op.task.times[unit] + op.handling
                release = op.start + shortest if op.rigid else op.release
                stays[unit].append(Stay(op, False, present, op.start, release, shortest, op.rigid, op.stays))
        for tank, present in op.tanks.items():
            vessel = len(draft.instance.units) + tank
            if scope.is_free(op.index) or (vessel, op.index) in held:
                shortest = 0 if all(link.continuous for link in op.outputs) else op.task.transfer
                stays[vessel].append(Stay(op, True, present, op.tank_start, op.tank_release, shortest))
    return stays
