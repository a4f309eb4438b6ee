"""Chooses which batches to take out, round after round: a large neighbourhood search that accepts only gains."""

import math
import random
import statistics

import numpy as np

from batchwright.model.instance import Timetable
from batchwright.planning.editing.repair.parameters import RepairParameters
from batchwright.planning.editing.repair.schedule import RepairedSchedule, Ruined
from batchwright.planning.editing.routes import Move

_USUAL = RepairParameters()
# The effort is for a schedule of up to this many operations, and grows with the root of a larger one.
_USUAL_OPERATIONS = 1000


def repaired(move: Move, pushed: Timetable | None, parameters: RepairParameters = _USUAL) -> Timetable | None:
    """A timetable that makes the move with less damage than `pushed` does, or None if none is found.

    The same move always gives the same timetable, so what is shown before a drop is what the drop does.
    """
    schedule = RepairedSchedule(move, pushed or move.timetable, parameters)
    at_first = schedule.damage
    _stop_the_cascade(move, schedule, parameters)
    ruins = _Ruins(move, schedule, parameters)
    effort = parameters.effort * math.sqrt(max(1, move.instance.operation_count / _USUAL_OPERATIONS))
    round_effort = parameters.round_effort + parameters.event_effort * len(schedule.events)
    rounds = 0
    idle_rounds = 0
    while schedule.damage > 0 and schedule.work + rounds * round_effort < effort:
        if idle_rounds > min(parameters.most_idle_rounds, parameters.idle_rounds_per_damage * schedule.damage):
            break
        rounds += 1
        idle_rounds += 1
        if schedule.improve(ruins.draw()):
            ruins.look_again()
            idle_rounds = 0
    return schedule.timetable() if schedule.damage < at_first else None


def _stop_the_cascade(move: Move, schedule: RepairedSchedule, parameters: RepairParameters) -> None:
    """Take out at once all batches that hand the move on, so that the others fall back to their old times.

    Small rounds would fit batches into the gaps of the pushed schedule, and so keep it pushed.
    """
    caution = statistics.median(parameters.cautions)
    others = [Ruined(batch, caution=caution) for batch in schedule.first_pushed(parameters.most_first_pushed)]
    for own in ([], [Ruined(move.batch)], [Ruined(move.batch, move.shift)]):
        schedule.improve(own + others)


class _Ruins:
    """Draws a damaged batch, and some that are in its way."""

    def __init__(self, move: Move, schedule: RepairedSchedule, parameters: RepairParameters) -> None:
        self._move = move
        self._schedule = schedule
        self._parameters = parameters
        self._random = random.Random(0)
        operations = move.instance.operations
        self._batch_of = operations.batch
        self._firsts = [*operations.first.tolist(), len(operations.batch)]
        self._homes = move.timetable.start.copy()
        self._homes[move.operation] = move.start
        self._is_open = np.ones(len(operations.batch), bool)
        self._is_open[[index for index, kept in move.instance.kept.items() if kept.release is not None]] = False
        self.look_again()

    def look_again(self) -> None:
        """Take note of the schedule as it now stands."""
        self._starts = self._schedule.starts()
        self._units = self._schedule.units()
        is_moved = (self._starts != self._homes) | (self._units != self._move.timetable.unit)
        since = np.where(is_moved, np.minimum(self._starts, self._homes), np.iinfo(np.int64).max)
        begins = np.minimum.reduceat(since, self._firsts[:-1])
        damaged = np.flatnonzero(self._schedule.damage_by_batch > 0)
        # By when their damage begins.
        self._damaged: list[int] = damaged[np.argsort(begins[damaged], kind="stable")].tolist()

    def draw(self) -> list[Ruined]:
        """The batches of one round, in the order in which they are to go back."""
        rng = self._random
        shares = self._parameters
        own = self._move.batch
        seed = self._seed()
        leads = {seed: self._lead(seed)}
        for _ in range(rng.randrange(shares.ruined)):
            if rng.random() < shares.further_damaged_share:
                other = self._seed()
                leads.setdefault(other, self._lead(other))
            elif (in_the_way := self._in_the_way_of(*rng.choice(list(leads.items())))) is not None:
                leads.setdefault(in_the_way, self._lead(own) if in_the_way == own else 0)
        ruined = [Ruined(batch, lead, rng.choice(shares.cautions)) for batch, lead in leads.items()]
        if rng.random() < shares.shuffled_share:
            rng.shuffle(ruined)
        if rng.random() < shares.moved_first_share:
            ruined.sort(key=lambda each: each.batch != own)
        return ruined

    def _lead(self, batch: int) -> int:
        """The moved batch stays or goes along. One that was put off looks at home, or part of the way there."""
        rng = self._random
        if batch == self._move.batch:
            return self._move.shift * rng.randrange(2)
        first = self._firsts[batch]
        delay = max(0, int(self._starts[first] - self._homes[first]))
        return int(delay * rng.random() ** 2) if rng.random() < self._parameters.part_way_share else 0

    def _seed(self) -> int:
        """A cascade is best stopped where it begins, and what is left is best mended where it is worst."""
        rng = self._random
        if not self._damaged or rng.random() < self._parameters.moved_seed_share:
            return self._move.batch
        if rng.random() < self._parameters.earliest_seed_share:
            return self._damaged[min(int(rng.expovariate(0.5)), len(self._damaged) - 1)]
        return rng.choices(self._damaged, self._schedule.damage_by_batch[self._damaged].tolist())[0]

    def _in_the_way_of(self, batch: int, lead: int) -> int | None:
        """A batch on a unit that one of this batch's operations could use, near where that is to look for a place."""
        rng = self._random
        operation = rng.randrange(self._firsts[batch], self._firsts[batch + 1])
        unit = rng.choice(list(self._move.task(operation).times))
        time = self._homes[operation] + (0 if operation == self._move.operation else lead)
        time += rng.gauss(0, self._schedule.duration)
        others = np.flatnonzero((self._units == unit) & self._is_open & (self._batch_of != batch))
        if not len(others):
            return None
        return int(self._batch_of[others[np.abs(self._starts[others] - time).argmin()]])
