"""Finds sequences in which a moved operation can have its new start.

The batch is timed on its own, put into each vessel's sequence where those times fall, and the sequences are timed.
Where they conflict, two neighbours in the conflict change places, which is a limited discrepancy search.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from typing import Literal, NamedTuple, get_args

import numpy as np

from batchwright.model.instance import Ints, Timetable
from batchwright.planning.editing.routes import Move, diversions, routes
from batchwright.planning.editing.sequences import Conflict, Handover, Lines, Sequences, Visit, turned
from batchwright.planning.editing.wishes import Wishes
from batchwright.timing.network import Blockage, Network


@dataclass(frozen=True)
class Budgets:
    """The effort that a move may take, in events visited, so that its outcome does not depend on the machine.

    They hold for a schedule of up to `usual_operations`, and grow with a larger one.
    """

    usual_operations: int = 1000
    # To mend one placing of the batch.
    one_attempt: int = 160_000
    # In all, once a schedule has been found, and until then.
    better_schedule: int = 280_000
    any_schedule: int = 900_000
    # What the steps in Python count for: trying one set of sequences, and laying out an event of a new route.
    trial: int = 1200
    event_of_a_route: int = 12


_BUDGETS = Budgets()

# Where the batch goes among those that it overlaps: by their middles, ahead of them all, or where it was.
Placing = Literal["nearest", "ahead", "unchanged"]


@dataclass(frozen=True)
class Found:
    """Lines and times that make the move, and by how much they shift all starts and releases."""

    movement: int
    sequences: Sequences
    lines: Lines
    times: Ints

    @property
    def timetable(self) -> Timetable:
        self.sequences.arrange(self.lines)
        return self.sequences.network.timetable(self.times)


class _Branch(NamedTuple):
    """The last of the `turns` is still to be made in the `lines`. Only `loose` batches may change places."""

    discrepancies: int
    age: int
    lines: Lines
    turns: tuple[Handover, ...]
    loose: frozenset[int]


Obstacle = tuple[Network, Conflict]


class Search:
    """`found` ends up with the least movement first. `obstacles` are conflicts, as they were met."""

    def __init__(self, move: Move, *, any_will_do: bool = False) -> None:
        self._move = move
        self._any_will_do = any_will_do
        self._effort = 0
        self._scale = max(1.0, move.instance.operation_count / _BUDGETS.usual_operations)
        self.found: list[Found] = []
        self._conflicts: list[Obstacle] = []
        # Conflicts of the batch with itself, its dates and downtime.
        self._own_conflicts: list[Obstacle] = []
        self._try({})
        # A refusal speaks of the move as it was asked for.
        self.obstacles = list(self._conflicts or self._own_conflicts)
        for diverted in diversions(move):
            if self.found or self._exhausted:
                break
            self._try(diverted)
        self.found.sort(key=lambda found: found.movement)

    @property
    def _exhausted(self) -> bool:
        if self.found and self._any_will_do:
            return True
        return self._effort > self._scale * (_BUDGETS.better_schedule if self.found else _BUDGETS.any_schedule)

    def _try(self, diverted: dict[int, int]) -> None:
        for sequences, wishes, lines, placing in self._attempts(diverted):
            if outcome := self._repaired(sequences, wishes, lines, self._conflicts, ahead=placing == "ahead"):
                network = sequences.network
                distances = np.abs(outcome[1] - network.times)
                shifts = distances[network.events.starts] + distances[network.events.releases]
                self.found.append(Found(int(shifts.sum(dtype=float)), sequences, *outcome))
                if not np.delete(shifts, self._move.operation).any():
                    return
            if self._exhausted:
                return

    def _attempts(self, diverted: dict[int, int]) -> Iterator[tuple[Sequences, Wishes, Lines, Placing]]:
        move = self._move
        for network in routes(move, diverted):
            self._effort += _BUDGETS.event_of_a_route * len(network.times)
            if self._exhausted:
                return
            sequences = Sequences(network)
            own = {at: tuple(each for each in line if each.batch == move.batch) for at, line in sequences.lines.items()}
            others = {vessel: line[: len(line) - len(own[vessel])] for vessel, line in sequences.lines.items()}
            timed = [
                (Wishes(network, times, move.operation, move.start), alone)
                for times, alone in self._timed_alone(sequences, own)
            ]
            tried = []
            for placing in get_args(Placing):
                for wishes, alone in timed:
                    visited = {
                        vessel: _inserted(network, others[vessel], visits, wishes.times, placing)
                        for vessel, visits in alone.items()
                        if visits
                    }
                    if (wishes, visited) not in tried:
                        tried.append((wishes, visited))
                        yield sequences, wishes, others | visited, placing

    def _timed_alone(self, sequences: Sequences, own: Lines) -> Iterator[tuple[Ints, Lines]]:
        """The batch's times in an empty plant: when only the operation is to move, and when all of it goes along."""
        move = self._move
        network = sequences.network
        inside = network.events.batch == move.batch
        earlier = None
        for carried in (network.events.owner == move.operation, inside):
            wished = network.times + move.shift * carried
            wishes = Wishes(network, wished, move.operation, move.start, np.flatnonzero(inside))
            if not (outcome := self._repaired(sequences, wishes, own, self._own_conflicts, ahead=False)):
                return
            times = np.where(inside, outcome[1], network.times)
            if earlier is None or (times != earlier).any():
                yield times, outcome[0]
            earlier = times

    def _repaired(
        self, sequences: Sequences, wishes: Wishes, lines: Lines, obstacles: list[Obstacle], ahead: bool
    ) -> tuple[Lines, Ints] | None:
        network = sequences.network
        own = self._move.batch
        limit = self._effort + self._scale * _BUDGETS.one_attempt
        newest = count(-1, -1)

        def regret(pair: Handover) -> tuple[bool, bool, int]:
            first, second = pair
            foreign = own not in (first.batch, second.batch)
            return foreign, ahead and second.batch != own, int(wishes.times[second.exit] - wishes.times[first.entry])

        heap = [_Branch(0, 0, lines, (), frozenset([own]))]
        seen: set[frozenset[Handover]] = set()
        while heap and self._effort < limit:
            discrepancies, _, lines, turns, loose = heappop(heap)
            lines = turned(lines, *turns[-1]) if turns else lines
            outcome = self._timed(sequences, wishes, lines, turns)
            if not isinstance(outcome, Conflict):
                return lines, outcome
            obstacles.append((network, outcome))
            loose |= self._freed_by(network, outcome)
            options = [
                (first, second)
                for first, second in dict.fromkeys(outcome.handovers)
                if loose & {first.batch, second.batch} and (second, first) not in turns and not _past(network, first)
            ]
            for rank, pair in enumerate(sorted(options, key=regret)):
                if (state := frozenset((*turns, pair))) not in seen:
                    seen.add(state)
                    heappush(heap, _Branch(discrepancies + rank, next(newest), lines, (*turns, pair), loose))
        return None

    def _timed(
        self, sequences: Sequences, wishes: Wishes, lines: Lines, turns: tuple[Handover, ...]
    ) -> Ints | Conflict:
        network = sequences.network
        sequences.arrange(lines)
        suspects = [visit.entry for pair in turns for visit in pair]
        suspects += np.flatnonzero(network.events.batch == self._move.batch).tolist()
        work = network.work
        outcome = sequences.disorder(suspects) or wishes.granted()
        self._effort += _BUDGETS.trial + network.work - work
        return sequences.conflict(outcome) if isinstance(outcome, Blockage) else outcome

    def _freed_by(self, network: Network, conflict: Conflict) -> set[int]:
        """The further batches that may change places once this conflict has been met."""
        if conflict.kind == "limits":
            # What is pinned or has a deadline may go ahead of those that are pushed into it.
            return {int(network.events.batch[conflict.events[-1]])}
        if conflict.kind == "campaigns":
            # The batch may take its campaign along.
            product = self._move.task(self._move.operation).product
            return {visit.batch for pair in conflict.handovers for visit in pair if visit.product == product}
        return set()


def _past(network: Network, visit: Visit) -> bool:
    return bool(network.ceilings[visit.entry] < network.instance.now)


def _inserted(
    network: Network, others: tuple[Visit, ...], own: tuple[Visit, ...], times: Ints, placing: Placing
) -> tuple[Visit, ...]:
    before = network.times
    begun = bisect_right(others, False, key=lambda other: not _past(network, other))
    line = list(others)
    position = 0
    for placed, visit in enumerate(own):
        if placing == "unchanged" or _past(network, visit):
            wanted = bisect_right(others, before[visit.entry], key=lambda other: before[other.exit])
        elif placing == "ahead":
            wanted = bisect_right(others, times[visit.entry], key=lambda other: times[other.exit])
        else:
            middle = times[visit.entry] + times[visit.exit]
            wanted = bisect_right(others, middle - 1, key=lambda other: times[other.entry] + times[other.exit])
        position = max(position, wanted, 0 if _past(network, visit) else begun)
        line.insert(position + placed, visit)
    return tuple(line)
