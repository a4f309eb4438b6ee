"""Runs the plant forward in time. Shortages pull batches, and a plan of totals pushes others into the time left."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from math import inf
from random import Random
from typing import NamedTuple

from batchwright.model.instance.network import NetworkSchedule, SizedBatch
from batchwright.solvers.mix.network.floor import Booking, Floor
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.reach import soonest
from batchwright.solvers.mix.network.requirements import CRUMB, Claim, Requirements
from batchwright.solvers.mix.network.totals import Quota
from batchwright.solvers.run import Run

# How many stages upstream a unit's becoming free may let a chain of batches start.
_CHAIN_STAGES = 3


class Policy(NamedTuple):
    """The rules of thumb of one run."""

    # A shortage that is due within this time goes before all else.
    caution: float
    # Whether a unit with such a shortage waits for it rather than run anything else.
    waits: bool
    # The share of the plan that is attempted. With none, batches are no larger than the shortages need.
    load: float
    # A batch waits for this share of the size that it is meant to have.
    patience: float
    # By how many batches a task may run ahead of the plan to save a changeover.
    loyalty: float
    # A batch for one shortage also covers those within this time of it.
    lot: float
    # By state: how long before they are due its demands are aimed at.
    margins: tuple[int, ...]


class Simulation:
    """`overrun` lets batches end that long after they should."""

    def __init__(self, plant: Plant, quotas: Sequence[Quota], policy: Policy, random: Random, overrun: int = 0) -> None:
        self._network = network = plant.network
        self._quotas = quotas
        self._policy = policy
        self._floor = Floor(network, [reach._replace(latest=reach.latest + overrun) for reach in plant.reaches])
        planned = [quota.size > 0 for quota in quotas]
        self._requirements = Requirements(network, plant.reaches, planned, policy.margins, policy.lot)
        # The states whose demands were not met.
        self.missed: set[int] = set()
        self._left = [policy.load * quota.size for quota in quotas]
        self._head_starts = [2 * random.random() for _ in quotas]
        self._makers: list[list[tuple[int, int]]] = [[] for _ in network.states]
        for index, task in enumerate(network.tasks):
            for output in task.outputs:
                self._makers[output.state].append((index, soonest(task, output)))
        # The tasks to look at now, and in a heap those to look at later.
        self._awake = set(range(len(network.tasks)))
        self._alarms: list[tuple[int, int]] = []
        # Those that gave way, to be looked at after the next booking.
        self._held_back: set[int] = set()
        self._shipments = sorted(
            (time, index, change)
            for index, state in enumerate(network.states)
            for time, change in state.given.items()
            if change < 0
        )

    def operate(self, run: Run[NetworkSchedule]) -> list[SizedBatch]:
        """The batches, which may well miss a demand."""
        batches: list[SizedBatch] = []
        now: int | None = 0
        while now is not None and not run.over:
            self._advance(now)
            while self._awake:
                tasks = [task for task in self._awake if self._floor.free_at(task) <= now]
                self._awake = set()
                for task in sorted(tasks, key=lambda task: self._rank(task, now or 0)):
                    batches += self._try(task, now)
            heaps = (self._floor.moves, self._alarms, self._shipments)
            now = min((heap[0][0] for heap in heaps if heap), default=None)
        levels = zip(self._network.states, self._floor.levels, strict=True)
        self.missed |= {index for index, (state, level) in enumerate(levels) if level < state.least_final - CRUMB}
        return batches

    def _advance(self, now: int) -> None:
        self._wake(self._floor.advance(now))
        while self._shipments and self._shipments[0][0] <= now:
            _, state, change = heappop(self._shipments)
            self._floor.levels[state] += change
            if self._floor.levels[state] < -CRUMB:
                self.missed.add(state)
            self._wake(self._requirements.ship(state))
        while self._alarms and self._alarms[0][0] <= now:
            self._awake.add(heappop(self._alarms)[1])

    def _wake(self, states: Iterable[int]) -> None:
        for state in states:
            self._awake.update(self._floor.takers[state], (task for task, _ in self._makers[state]))

    def _shortage(self, index: int) -> Claim | None:
        """The first shortage that this task could end, with the size that it would take."""
        shortages = [
            Claim(shortage.due - self._network.tasks[index].shortest, shortage.amount / amount)
            for state, amount in self._network.tasks[index].net.items()
            if amount > 0
            and index in self._requirements.makers[state]
            and (shortage := self._requirements.shortage(state))
        ]
        return min(shortages, default=None)

    def _pressing(self, task: int, now: int) -> float:
        """The time by which it must start, if that is near, and otherwise infinity."""
        shortage = self._shortage(task)
        return shortage.due if shortage and shortage.due - now <= self._policy.caution else inf

    def _rank(self, index: int, now: int) -> tuple[float, float]:
        """What is not pressing goes by how far it is behind the plan."""
        last = self._floor.last[self._network.tasks[index].unit]
        ahead = self._floor.made[index] - self._head_starts[index]
        if last and self._floor.free_at(index) == last.end:
            ahead -= self._policy.loyalty
        return self._pressing(index, now), ahead / max(1, self._quotas[index].batches)

    def _try(self, index: int, now: int) -> list[SizedBatch]:
        """Start a batch of this task if one is wanted and possible, and no other should have the unit."""
        if self._floor.free_at(index) > now or not (chain := self._chain(index, now)):
            return []
        if (until := self._gives_way(chain, now)) is not None:
            self._held_back.add(index)
            if now < until < self._network.horizon:
                heappush(self._alarms, (until, index))
            return []
        for booking in chain:
            self._book(booking, now)
        self._wake(self._floor.advance(now))
        self._awake |= self._held_back
        self._held_back = set()
        return [booking.batch for booking in chain]

    def _gives_way(self, chain: list[Booking], now: int) -> int | None:
        """Until when a unit that the chain needs is kept for another task, which is pressing or further behind."""
        tasks = self._network.tasks
        first = chain[0].batch.task
        rank = self._rank(first, now)
        for booking in chain:
            for rival in self._network.units[tasks[booking.batch.task].unit]:
                other = self._rank(rival, now)
                # On a taker's unit, any pressing task goes first: it frees room, and is nearer to its shipment.
                first_in_line = other < rank if booking is chain[0] else other[0] < inf
                ready = max(now, self._floor.free_at(rival))
                if first_in_line and rival != booking.batch.task and self._chain(rival, ready):
                    return ready
        rivals = self._network.units[tasks[first].unit]
        if self._policy.waits and rank[0] == inf and any(self._pressing(rival, now) < inf for rival in rivals):
            return now + tasks[first].shortest
        return None

    def _chain(self, index: int, now: int) -> list[Booking]:
        """The batch that this task would start, with the takers that it needs. Empty if it would start none."""
        floor = self._floor
        task = self._network.tasks[index]
        quota = self._quotas[index]
        shortage = self._shortage(index)
        owed = floor.made[index] < task.fewest
        if not (shortage or owed or self._left[index] > CRUMB):
            return []
        due = self._pressing(index, now)
        needed = shortage.amount if shortage else 0
        meant = max(task.smallest, min(task.largest, max(needed, self._left[index])))
        possible = min([floor.largest(index, now), *self._unclaimed(index, min(due, now + self._policy.caution))])
        size = min(meant, possible)
        usual = needed if due < inf else quota.size / max(1, quota.batches) or meant
        # With none of its inputs on the way, waiting for a larger batch may be waiting for ever.
        patience = self._policy.patience * (1 if self._expects_more(index, now) else 0.05 if due < inf else 0.2)
        if size < max(task.smallest, patience * min(usual, meant)) - CRUMB or (size <= CRUMB and not owed):
            return []
        # A taker that gets the output straight away may need more of it.
        chains = (floor.chain(Booking(floor.batch(index, now, max(each, task.smallest)))) for each in (size, possible))
        return next(filter(None, chains), [])

    def _expects_more(self, index: int, now: int) -> bool:
        tasks = self._network.tasks
        makers = (task for state in tasks[index].inputs for task, _ in self._makers[state])
        return any((last := self._floor.last[tasks[t].unit]) and last.task == t and last.end > now for t in makers)

    def _unclaimed(self, index: int, before: float) -> Iterable[float]:
        """The sizes that leave enough of each input for the claims of others that are due before this time."""
        task = self._network.tasks[index]
        for state, amount in task.inputs.items():
            claims = self._requirements.claims(state)
            claimed = sum(each.amount for each in claims if each.due < before and task.net.get(each.purpose, 0) <= 0)
            yield (self._floor.levels[state] - claimed) / amount

    def _book(self, booking: Booking, now: int) -> None:
        batch = booking.batch
        task = self._network.tasks[batch.task]
        self._floor.book(booking)
        self._left[batch.task] -= batch.size
        for state, amount in task.net.items():
            self._wake(self._requirements.change(state, amount * batch.size))
        for rival in self._network.units[task.unit]:
            self._set_alarms(rival, self._floor.free_at(rival), now, _CHAIN_STAGES)

    def _set_alarms(self, index: int, time: int, now: int, stages: int) -> None:
        """Look at a task at this time, and at its suppliers when they would have to start to hand over just then."""
        if time <= now:
            return
        heappush(self._alarms, (time, index))
        for state in self._network.tasks[index].inputs if stages else ():
            for maker, lead in self._makers[state]:
                task = self._network.tasks[maker]
                if self._network.states[state].capacity < task.largest * task.net[state]:
                    self._set_alarms(maker, time - lead, now, stages - 1)
