"""The ways in which the batch of a moved operation can go through the plant: by tanks, in place, or neither."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from batchwright.model.instance import Instance, Ints, RecipeTask, Timetable
from batchwright.model.instance.schedule import NO_TANK
from batchwright.planning.editing.events import Events
from batchwright.planning.tidy.arrangement import Arrangement
from batchwright.planning.tidy.columns import (
    END,
    RELEASE,
    START,
    TANK,
    TANK_RELEASE,
    TANK_START,
    TIMES,
    UNIT,
    columns_of,
    timetable_of,
)


@dataclass(frozen=True)
class Move:
    """In ticks and indices."""

    instance: Instance
    timetable: Timetable
    operation: int
    unit: int
    start: int

    @property
    def batch(self) -> int:
        return int(self.instance.operations.batch[self.operation])

    @property
    def batch_operations(self) -> list[int]:
        return [int(operation) for operation in np.flatnonzero(self.instance.operations.batch == self.batch)]

    @property
    def shift(self) -> int:
        return self.start - int(self.timetable.start[self.operation])

    def task(self, operation: int) -> RecipeTask:
        return self.instance.tasks[int(self.instance.operations.task[operation])]

    def takers(self, operation: int) -> list[int]:
        task = self.task(operation)
        return [operation + taker - task.index for taker in task.takers]

    def suppliers(self, operation: int) -> list[int]:
        task = self.task(operation)
        return [operation + supplier - task.index for supplier in task.suppliers]


@dataclass(frozen=True)
class Route:
    """`before` has the time of each event before the move. In `events`, the moved batch is last in every vessel."""

    events: Events
    before: Ints


def diversions(move: Move) -> Iterator[dict[int, int]]:
    """Each other unit for one more operation of the batch, nearest in time first."""
    free = [op for op in move.batch_operations if op != move.operation and op not in move.instance.kept]
    starts = move.timetable.start
    for operation in sorted(free, key=lambda other: abs(starts[other] - starts[move.operation])):
        yield from ({operation: unit} for unit in move.task(operation).times if unit != move.timetable.unit[operation])


def routes(move: Move, diverted: dict[int, int]) -> Iterator[Route]:
    """First the batch's route as it is, then one without tanks, then some that leave the operation more room."""
    columns, own = columns_of(move.timetable), move.batch_operations
    for operation, unit in {**diverted, move.operation: move.unit}.items():
        columns[UNIT, operation] = unit
    starts = _ordering_starts(move, own)
    by_unit = sorted(own, key=lambda operation: (columns[UNIT, operation], starts[operation]))
    direct = {
        first: second
        for first, second in pairwise(by_unit)
        if columns[UNIT, first] == columns[UNIT, second] and second in move.takers(first)
    }
    stored = {operation: int(columns[TANK, operation]) for operation in own}
    settled = {op for op, kept in move.instance.kept.items() if kept.tank is not None or kept.release is not None}
    touching = {first for first, second in direct.items() if columns[RELEASE, first] == columns[START, second]}
    choices = [(stored, touching), ({op: stored[op] if op in settled else NO_TANK for op in own}, set(direct))]
    near = [op for op in (*move.suppliers(move.operation), move.operation) if op not in settled and move.task(op).tanks]
    for turn in range(3):
        chosen = {op: move.task(op).tanks[(turn + at) % len(move.task(op).tanks)] for at, op in enumerate(near)}
        choices.append((stored | chosen, touching & settled))
    seen = []
    for tanks, in_place in choices:
        staying = {
            first: second
            for first, second in direct.items()
            if tanks[first] == NO_TANK and (first in in_place or move.task(first).storage != "UIS")
        }
        if (tanks, staying) not in seen:
            seen.append((tanks, staying))
            yield _route(move, columns.copy(), starts, tanks, staying)


def _ordering_starts(move: Move, own: list[int]) -> dict[int, int]:
    """Starts that put the batch's operations in a possible order: what the operation runs into goes along with it."""
    carried, unseen = set(), [move.operation]
    while unseen:
        if (operation := unseen.pop()) not in carried:
            carried.add(operation)
            unseen += move.takers(operation) if move.shift > 0 else move.suppliers(operation)
    return {op: int(move.timetable.start[op]) + (move.shift if op in carried else 0) for op in own}


def _route(move: Move, columns: Ints, starts: dict[int, int], tanks: dict[int, int], staying: dict[int, int]) -> Route:
    # An arrangement reads its sequences and its links in place from times, so the batch is parked past all the others.
    parked = move.instance.horizon + 2 * max(int(columns[TIMES].max()), move.start)
    offsets = np.zeros(columns.shape[1], np.int64)
    for operation, start in starts.items():
        if columns[TANK, operation] == NO_TANK:
            columns[[TANK_START, TANK_RELEASE], operation] = columns[END, operation]
        columns[TANK, operation] = tanks[operation]
        offsets[operation] = parked + start - columns[START, operation]
    columns[TIMES] += offsets
    releases = columns[RELEASE].copy()
    for operation in starts:
        columns[RELEASE, operation] = columns[START, staying[operation]] if operation in staying else 0
    feeds = {link: start + int(offsets[link[1]]) for link, start in move.timetable.feed_starts.items()}
    arrangement = Arrangement(move.instance, timetable_of(columns, feeds))
    arrangement.columns[RELEASE] = releases
    for operation in starts:
        if not move.task(operation).feeds:
            arrangement.columns[END, operation] = columns[START, operation] + _length(arrangement, operation)
    events = Events(arrangement)
    return Route(events, events.times - offsets[events.owner])


def _length(arrangement: Arrangement, operation: int) -> int:
    task = arrangement.task(operation)
    moved = [arrangement.supplier[link] for link in arrangement.inputs(operation) if not arrangement.in_place[link]]
    filling = max((int(arrangement.transfer[supplier]) for supplier in moved), default=task.charge)
    return filling + task.times[int(arrangement.columns[UNIT, operation])]
