"""The ways in which the batch of a moved operation can go through the plant: by tanks, in place, or neither."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from batchwright.model.instance import Instance, RecipeTask, Timetable
from batchwright.timing.decisions import Decisions, can_stay, decisions_in
from batchwright.timing.network import Network
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import NONE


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
        return self.instance.task_of(operation)

    @cached_property
    def decisions(self) -> Decisions:
        """Those of the schedule before the move."""
        return decisions_in(self.instance, self.timetable)


def diversions(move: Move) -> Iterator[dict[int, int]]:
    """Each other unit for one more operation of the batch, nearest in time first."""
    free = [op for op in move.batch_operations if op != move.operation and op not in move.instance.kept]
    starts = move.timetable.start
    for operation in sorted(free, key=lambda other: abs(starts[other] - starts[move.operation])):
        yield from ({operation: unit} for unit in move.task(operation).times if unit != move.timetable.unit[operation])


def routes(move: Move, diverted: dict[int, int]) -> Iterator[Network]:
    """First the batch's route as it is, then one without tanks, then some that leave the operation more room.

    In each network the batch is last in every vessel, and the times are those before the move.
    """
    timetable = move.timetable
    own = move.batch_operations
    units = {operation: int(timetable.unit[operation]) for operation in own} | diverted | {move.operation: move.unit}
    starts = _ordering_starts(move, own)
    own.sort(key=starts.__getitem__)
    direct = {
        first: second
        for first, second in pairwise(sorted(own, key=units.__getitem__))
        if units[first] == units[second] and can_stay(move.instance, move.decisions.placings, first, second)
    }
    assert timetable.tank is not None
    stored = {operation: int(timetable.tank[operation]) for operation in own}
    settled = {op for op, kept in move.instance.kept.items() if kept.tank is not None or kept.release is not None}
    touching = {first for first, second in direct.items() if timetable.release[first] == timetable.start[second]}
    choices = [(stored, touching), ({op: stored[op] if op in settled else NONE for op in own}, set(direct))]
    near = (*move.instance.suppliers_of(move.operation), move.operation)
    storable = [op for op in near if op not in settled and move.task(op).tanks]
    for turn in range(3):
        chosen = {op: move.task(op).tanks[(turn + at) % len(move.task(op).tanks)] for at, op in enumerate(storable)}
        choices.append((stored | chosen, touching & settled))
    seen = []
    for tanks, in_place in choices:
        staying = {
            first: second
            for first, second in direct.items()
            if tanks[first] == NONE and (first in in_place or move.task(first).storage != "UIS")
        }
        if (tanks, staying) not in seen:
            seen.append((tanks, staying))
            yield Network(move.instance, _rerouted(move, own, units, tanks, staying))


def _ordering_starts(move: Move, own: list[int]) -> dict[int, int]:
    """Starts that put the batch's operations in a possible order: what the operation runs into goes along with it."""
    carried = set()
    unseen = [move.operation]
    while unseen:
        if (operation := unseen.pop()) not in carried:
            carried.add(operation)
            unseen += move.instance.takers_of(operation) if move.shift > 0 else move.instance.suppliers_of(operation)
    return {op: int(move.timetable.start[op]) + (move.shift if op in carried else 0) for op in own}


def _rerouted(
    move: Move, own: list[int], units: dict[int, int], tanks: dict[int, int], staying: dict[int, int]
) -> Decisions:
    """`own` holds the batch's operations in the order in which they are to start."""
    events = ProblemData.of(move.instance).events
    placings = move.decisions.placings.copy()
    visiting = events.unit_stay[own].tolist()
    placings["vessel"][visiting] = [units[operation] for operation in own]
    placings["time"][visiting] = [move.task(operation).times[units[operation]] for operation in own]
    placings["in_place"][visiting] = NONE
    placings["in_place"][events.unit_stay[list(staying.values())]] = events.unit_stay[list(staying)]
    for operation in sorted(own, key=lambda operation: _leaves(move, operation)):
        if tanks[operation] != NONE:
            placings["vessel"][events.tank_stay[operation]] = len(move.instance.units) + tanks[operation]
            visiting.append(events.tank_stay[operation])
        elif events.storable[operation]:
            placings["vessel"][events.tank_stay[operation]] = NONE
    others = move.decisions.sequence[events.stay_batch[move.decisions.sequence] != move.batch]
    return replace(move.decisions, placings=placings, sequence=np.append(others, visiting))


def _leaves(move: Move, operation: int) -> int:
    """When the operation's output left its unit before the move."""
    return int(move.timetable.release[operation]) - move.task(operation).transfer
