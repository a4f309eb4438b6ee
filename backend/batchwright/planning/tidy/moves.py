"""Finds cross transfers in an arrangement."""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter

from batchwright.planning.tidy.arrangement import NOBODY
from batchwright.planning.tidy.network import Network

# An operation, and the position of one of its feed groups (0 if it has none) or INTO_TANK.
Move = tuple[int, int]
INTO_TANK = -1


class Moves:
    """The moves of a network, whose stays in tanks may be dropped one by one."""

    def __init__(self, network: Network) -> None:
        self._network, self._arrangement = network, network.arrangement
        self.stored: set[int] = set(self._arrangement.stored.tolist())
        self.next_in_tank: list[int] = self._arrangement.next_in_tank.tolist()

    def cross(self, operations: Iterable[int], times: Sequence[int]) -> bool:
        """Whether a move into or out of these operations' units leads to moves that all wait for each other."""
        if self._arrangement.instance.problem.swaps:
            return False
        waiting: dict[Move, list[Move]] = {}
        unseen = [move for operation in operations for move in (*self._into(operation), *self._out_of(operation))]
        while unseen:
            if (move := unseen.pop()) not in waiting:
                instant = times[self._event(move)]
                waiting[move] = [other for other in self._waiting_for(move) if times[self._event(other)] == instant]
                unseen += waiting[move]
        try:
            TopologicalSorter(waiting).prepare()
        except CycleError:
            return True
        return False

    def _event(self, move: Move) -> int:
        (operation, group), arrangement = move, self._arrangement
        if group == INTO_TANK:
            return int(self._network.tank_starts[operation])
        return int(self._network.feeds[next(x for x in arrangement.inputs(operation) if arrangement.group[x] == group)])

    def _into(self, operation: int) -> list[Move]:
        links = self._arrangement.inputs(operation) if operation != NOBODY else ()
        return [(operation, int(self._arrangement.group[link])) for link in links]

    def _takings(self, operation: int) -> list[Move]:
        arrangement = self._arrangement
        links = (link for link in arrangement.outputs(operation) if not arrangement.continuous[link])
        return [(int(arrangement.taker[link]), int(arrangement.group[link])) for link in links]

    def _out_of(self, operation: int) -> list[Move]:
        return [(operation, INTO_TANK)] if operation in self.stored else self._takings(operation)

    def _waiting_for(self, move: Move) -> Iterator[Move]:
        (operation, group), arrangement = move, self._arrangement
        if group == INTO_TANK:
            yield from self._takings(operation)
            yield from self._into(int(arrangement.next_on_unit[operation]))
            return
        yield from ((operation, at) for at, step in enumerate(arrangement.task(operation).feeds) if group in step.after)
        for link in arrangement.inputs(operation):
            supplier = int(arrangement.supplier[link])
            if arrangement.group[link] != group or arrangement.in_place[link] or arrangement.continuous[link]:
                continue
            if supplier not in self.stored:
                yield from self._into(int(arrangement.next_on_unit[supplier])) if arrangement.holds[supplier] else ()
            elif self.next_in_tank[supplier] != NOBODY:
                yield self.next_in_tank[supplier], INTO_TANK
