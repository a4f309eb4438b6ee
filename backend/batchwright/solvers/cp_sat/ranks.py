"""No cross transfer: the moves have ranks, and a move into a vessel ranks above the moves that empty it."""

from batchwright.solvers.cp_sat.crossings import INTO_TANK
from batchwright.solvers.cp_sat.draft import Draft, Expression, Literal, Op, negated
from batchwright.solvers.cp_sat.stays import Stay


class Ranks:
    """Only the moves that could lie on a cycle are ranked."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        moves = [
            (op, group)
            for op in (draft.ops.values() if draft.crossings.moves else ())
            for group in range(INTO_TANK if op.tanks else 0, max(1, len(op.feeds)))
            if (op.task.index, group) in draft.crossings.moves
        ]
        self._top = len(moves)
        self.of = {move: draft.number(0, self._top) for move in moves}
        # By operation and whether the vessel is its tank: the lowest rank of a move in, and the highest of a move out.
        self._entering: dict[tuple[Op, bool], Expression] = {}
        self._leaving: dict[tuple[Op, bool], Expression] = {}
        for op in draft.each(draft.ops.values() if moves else ()):
            self._order_own_moves(op)
            self._add_entering(op)
            if op.task.storage != "UIS" and not op.task.transfer:
                self._add_leaving(op)

    def bind(self, first: Stay, second: Stay, gap: int) -> bool:
        """Whether the one could hand its vessel to the other as part of a cross transfer."""
        at_once = not gap or (first.waived is not None and first.op.batch == second.op.batch)
        return at_once and (first.op, first.in_tank) in self._leaving and (second.op, second.in_tank) in self._entering

    def hand_over(self, first: Stay, second: Stay, *conditions: Literal) -> None:
        leaving = self._leaving[first.op, first.in_tank]
        entering = self._entering[second.op, second.in_tank]
        self._draft.require(leaving < entering, *conditions)

    def _order_own_moves(self, op: Op) -> None:
        waits = [
            ((op, earlier), (op, later), None) for later, group in enumerate(op.task.feeds) for earlier in group.after
        ]
        waits += [((op, INTO_TANK), (link.taker, link.group), op.stored) for link in op.outputs if not link.continuous]
        for first, second, condition in waits:
            if first in self.of and second in self.of:
                self._draft.require(self.of[first] < self.of[second], condition)

    def _add_entering(self, op: Op) -> None:
        if (op, INTO_TANK) in self.of:
            self._entering[op, True] = self.of[op, INTO_TANK]
        ranks = [self.of[op, group] for group in range(max(1, len(op.feeds))) if (op, group) in self.of]
        if len(ranks) == 1:
            self._entering[op, False] = ranks[0]
        elif ranks:
            lowest = self._entering[op, False] = self._draft.number(0, self._top)
            for rank in ranks:
                self._draft.require(lowest <= rank)

    def _add_leaving(self, op: Op) -> None:
        links = [link for link in op.outputs if not link.continuous and (link.taker, link.group) in self.of]
        from_unit = [(self.of[link.taker, link.group], [negated(op.stored), negated(link.stays)]) for link in links]
        if (op, INTO_TANK) in self.of:
            from_unit.append((self.of[op, INTO_TANK], [op.stored]))
        if from_unit:
            self._leaving[op, False] = self._highest(from_unit)
        if op.tanks and links:
            self._leaving[op, True] = self._highest([(self.of[link.taker, link.group], []) for link in links])

    def _highest(self, ranks: list[tuple[Expression, list[Literal]]]) -> Expression:
        """At least each of the ranks whose conditions hold."""
        if len(ranks) == 1 and all(condition is None for condition in ranks[0][1]):
            return ranks[0][0]
        highest = self._draft.number(-1, self._top)
        for rank, conditions in ranks:
            self._draft.require(highest >= rank, *conditions)
        return highest
