"""Finds sequences in which a moved operation can have its new start.

The batch is timed on its own, put into each vessel's sequence where those times fall, and the sequences are timed.
Where they conflict, two neighbours in the conflict change places, which is a limited discrepancy search.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from typing import Literal, get_args

import numpy as np

from batchwright.model.instance import Ints, Timetable
from batchwright.planning.editing.events import Events, Stay
from batchwright.planning.editing.routes import Move, Route, diversions, routes
from batchwright.planning.editing.sequences import Conflict, Handover, Sequences
from batchwright.planning.editing.sweeping import Effort
from batchwright.planning.editing.timing import Timing
from batchwright.planning.tidy.columns import TANK_RANK

# Budgets in events visited, up to a schedule of _USUAL_EVENTS; they grow with a larger one.
_USUAL_EVENTS = 2500
_FOR_ONE_ATTEMPT = 20_000
_FOR_A_BETTER_SCHEDULE = 35_000
_FOR_ANY_SCHEDULE = 90_000
_TO_TRY_SEQUENCES = 150

# Where the batch goes among those that it overlaps: by their middles, ahead of them all, or where it was.
Placing = Literal["nearest", "ahead", "unchanged"]


@dataclass(frozen=True)
class Found:
    movement: int
    sequences: Sequences
    times: Ints

    @property
    def timetable(self) -> Timetable:
        events = self.sequences.events
        for vessel, line in self.sequences.lines.items():
            if vessel >= len(events.instance.units):
                events.arrangement.columns[TANK_RANK, events.owner[[stay.entry for stay in line]]] = range(len(line))
        return events.timetable(self.times, prompt=False)


class Search:
    """`found` ends up with the least movement first. `obstacles` are conflicts, as they were met."""

    def __init__(self, move: Move) -> None:
        self._move, self._effort = move, Effort()
        self._scale = max(1.0, 2.5 * move.instance.operation_count / _USUAL_EVENTS)
        self.found: list[Found] = []
        self._conflicts: list[tuple[Events, Conflict]] = []
        # Conflicts of the batch with itself, its dates and downtime.
        self._own_conflicts: list[tuple[Events, Conflict]] = []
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
        return self._effort.spent > self._scale * (_FOR_A_BETTER_SCHEDULE if self.found else _FOR_ANY_SCHEDULE)

    def _try(self, diverted: dict[int, int]) -> None:
        starts_and_releases = slice(2 * self._move.instance.operation_count)
        for route, timing, sequences, placing in self._attempts(diverted):
            if outcome := self._repaired(timing, sequences, self._conflicts, ahead=placing == "ahead"):
                shifts = np.abs(outcome[1] - route.before)[starts_and_releases]
                self.found.append(Found(int(shifts.sum(dtype=float)), *outcome))
                if not shifts[route.events.owner[starts_and_releases] != self._move.operation].any():
                    return
            if self._exhausted:
                return

    def _attempts(self, diverted: dict[int, int]) -> Iterator[tuple[Route, Timing, Sequences, Placing]]:
        move = self._move
        for route in routes(move, diverted):
            # Building a network takes about as long as two sweeps of it.
            self._effort.spent += 2 * len(route.before)
            if self._exhausted:
                return
            events = route.events
            own = {v: tuple(stay for stay in line if stay.batch == move.batch) for v, line in events.stays.items()}
            others = Sequences(events).with_lines(
                {v: line[: len(line) - len(own[v])] for v, line in events.stays.items()}
            )
            timed = [
                (Timing(events, wishes, move.operation, move.start, np.arange(len(wishes))), alone)
                for wishes, alone in self._timed_alone(route, Sequences(events).with_lines(own))
            ]
            tried = []
            for placing in get_args(Placing):
                for timing, alone in timed:
                    lines = {
                        vessel: _inserted(route, others.lines[vessel], stays, timing.wishes, placing)
                        for vessel, stays in alone.lines.items()
                        if stays
                    }
                    if (timing, lines) not in tried:
                        tried.append((timing, lines))
                        yield route, timing, others.with_lines(lines), placing

    def _timed_alone(self, route: Route, alone: Sequences) -> Iterator[tuple[Ints, Sequences]]:
        """The batch's times in an empty plant: when only the operation is to move, and when all of it goes along."""
        move, events = self._move, route.events
        inside = events.batch == move.batch
        earlier = None
        for carried in (events.owner == move.operation, inside):
            wishes = route.before + move.shift * carried
            timing = Timing(events, wishes, move.operation, move.start, np.flatnonzero(inside))
            if not (outcome := self._repaired(timing, alone, self._own_conflicts, ahead=False)):
                return
            times = np.where(inside, outcome[1], route.before)
            if earlier is None or (times != earlier).any():
                yield times, outcome[0]
            earlier = times

    def _repaired(
        self, timing: Timing, sequences: Sequences, conflicts: list[tuple[Events, Conflict]], ahead: bool
    ) -> tuple[Sequences, Ints] | None:
        events, own, wishes = sequences.events, self._move.batch, timing.wishes
        limit, newest = self._effort.spent + self._scale * _FOR_ONE_ATTEMPT, count(-1, -1)

        def regret(pair: Handover) -> tuple[bool, bool, int]:
            first, second = pair
            foreign = own not in (first.batch, second.batch)
            return foreign, ahead and second.batch != own, int(wishes[second.exit] - wishes[first.entry])

        # Discrepancies, age, sequences, the pairs turned (the last is still to turn), and the batches free to move.
        heap: list[tuple[int, int, Sequences, tuple[Handover, ...], frozenset[int]]]
        heap, seen = [(0, 0, sequences, (), frozenset([own]))], set[frozenset[Handover]]()
        while heap and self._effort.spent < limit:
            discrepancies, _, sequences, turned, loose = heappop(heap)
            sequences = sequences.turned(*turned[-1]) if turned else sequences
            self._effort.spent += _TO_TRY_SEQUENCES
            suspects = [stay.entry for pair in turned for stay in pair] + np.flatnonzero(events.batch == own).tolist()
            outcome = sequences.disorder(suspects) or timing.of(sequences, self._effort)
            if not isinstance(outcome, Conflict):
                return sequences, outcome
            conflicts.append((events, outcome))
            if outcome.kind == "limits":
                # What is pinned or has a deadline may go ahead of those that are pushed into it.
                loose |= {int(events.batch[outcome.events[-1]])}
            elif outcome.kind == "campaigns":
                # The batch may take its campaign along.
                product = self._move.task(self._move.operation).product
                loose |= {stay.batch for pair in outcome.handovers for stay in pair if stay.product == product}
            options = [
                (first, second)
                for first, second in dict.fromkeys(outcome.handovers)
                if loose & {first.batch, second.batch} and (second, first) not in turned and not _past(events, first)
            ]
            for rank, pair in enumerate(sorted(options, key=regret)):
                if (state := frozenset((*turned, pair))) not in seen:
                    seen.add(state)
                    heappush(heap, (discrepancies + rank, next(newest), sequences, (*turned, pair), loose))
        return None


def _past(events: Events, stay: Stay) -> bool:
    return bool(events.ceilings[stay.entry] < events.instance.now)


def _inserted(
    route: Route, others: tuple[Stay, ...], own: tuple[Stay, ...], times: Ints, placing: Placing
) -> tuple[Stay, ...]:
    events, before = route.events, route.before
    begun = bisect_right(others, False, key=lambda other: not _past(events, other))
    line, position = list(others), 0
    for placed, stay in enumerate(own):
        if placing == "unchanged" or _past(events, stay):
            wanted = bisect_right(others, before[stay.entry], key=lambda other: before[other.exit])
        elif placing == "ahead":
            wanted = bisect_right(others, times[stay.entry], key=lambda other: times[other.exit])
        else:
            middle = times[stay.entry] + times[stay.exit]
            wanted = bisect_right(others, middle - 1, key=lambda other: times[other.entry] + times[other.exit])
        position = max(position, wanted, 0 if _past(events, stay) else begun)
        line.insert(position + placed, stay)
    return tuple(line)
