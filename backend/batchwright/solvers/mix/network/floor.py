"""The units and stocks of a plant that is being run forward in time, and the batches that they allow."""

from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from batchwright.model.instance.network import Network, SizedBatch
from batchwright.solvers.mix.network.reach import Reach, soonest
from batchwright.solvers.mix.network.requirements import CRUMB
from batchwright.solvers.mix.network.rules import changeover, given_at

# The most batches in a chain that hands material on for want of room.
_LONGEST_CHAIN = 6
# At each link. Trying all would take exponential time in a plant with many parallel units.
_TAKERS_TRIED = 3


class Booking(NamedTuple):
    """A batch, and the amount of one state that it gets straight from the batch before it."""

    batch: SizedBatch
    fed: int | None = None
    amount: float = 0


class Floor:
    """An output that has no room goes straight to a taker, which is booked together with the batch that gives it."""

    def __init__(self, network: Network, reaches: list[Reach]) -> None:
        self._network = network
        self._reaches = reaches
        self.made = [0] * len(network.tasks)
        self.last: list[SizedBatch | None] = [None] * len(network.units)
        # By state: what may be taken, and what else needs room, since it is on its way or kept for a booked batch.
        self.levels = [max(0.0, state.given[0]) for state in network.states]
        self._bound = [0.0] * len(network.states)
        # In a heap: (time, state, change of the level, change of what is bound).
        self.moves: list[tuple[int, int, float, float]] = []
        self.takers: list[list[int]] = [[] for _ in network.states]
        for index, task in enumerate(network.tasks):
            for state in task.inputs:
                self.takers[state].append(index)

    def advance(self, now: int) -> set[int]:
        """Let all happen that is due. Returns the states that it changed."""
        changed = set()
        while self.moves and self.moves[0][0] <= now:
            _, state, level, bound = heappop(self.moves)
            self.levels[state] += level
            self._bound[state] += bound
            changed.add(state)
        return changed

    def free_at(self, task: int) -> int:
        """When its unit is ready for a batch of this task."""
        last = self.last[self._network.tasks[task].unit]
        return last.end + changeover(self._network, last.task, task) if last else 0

    def largest(self, index: int, start: int, fed: int | None = None, busy: tuple[int, ...] = ()) -> float:
        """The largest size that time, inputs and room allow, or -1 if no batch can start. `busy` units are booked."""
        task = self._network.tasks[index]
        reach = self._reaches[index]
        if task.unit in busy or self.free_at(index) > start or start + task.shortest > reach.latest:
            return -1
        limits = [reach.largest, *(self.levels[s] / amount for s, amount in task.inputs.items() if s != fed)]
        if task.growth:
            limits.append((reach.latest - start - task.duration - 1) / task.growth)
        size = min(limits)
        for output in task.outputs:
            room = self._room(index, output.state, size)
            if size * output.amount > room + CRUMB and size >= task.smallest - CRUMB:
                _, passed = self._taker(output.state, start + soonest(task, output), (*busy, task.unit))
                size = min(size, (room + passed) / output.amount)
        return max(size, task.smallest) if size >= task.smallest - CRUMB and self.made[index] < task.most else -1

    def chain(self, booking: Booking, busy: tuple[int, ...] = ()) -> list[Booking] | None:
        """This booking and those of the takers that it needs. None if there are none."""
        batch = booking.batch
        task = self._network.tasks[batch.task]
        chain = [booking]
        for output in task.outputs:
            arriving = output.amount * batch.size
            excess = arriving - self._room(batch.task, output.state, batch.size)
            if excess <= CRUMB:
                continue
            booked = (*busy, *(self._network.tasks[each.batch.task].unit for each in chain))
            start = given_at(batch, output)
            index, most = self._taker(output.state, start, booked)
            if index is None or most < excess - CRUMB:
                return None
            amount = min(most, arriving)
            taker = self._network.tasks[index]
            # What is in store may make up its least size.
            size = max(taker.smallest, amount / taker.inputs[output.state])
            if size * taker.inputs[output.state] > amount + self.levels[output.state] + CRUMB:
                return None
            if (rest := self.chain(Booking(self.batch(index, start, size), output.state, amount), booked)) is None:
                return None
            chain += rest
        return chain

    def batch(self, task: int, start: int, size: float) -> SizedBatch:
        """A batch with its end."""
        return SizedBatch(start, task, start + round(self._network.tasks[task].lasts(size)), size)

    def book(self, booking: Booking) -> None:
        """Its inputs are set aside at once, but take up room until it starts."""
        batch = booking.batch
        task = self._network.tasks[batch.task]
        self.made[batch.task] += 1
        self.last[task.unit] = batch
        for state, amount in task.inputs.items():
            handed = booking.amount if state == booking.fed else 0
            stored = amount * batch.size - handed
            self.levels[state] -= stored
            self._bound[state] += stored - handed
            heappush(self.moves, (batch.start, state, -handed, handed - stored))
        for output in task.outputs:
            amount = output.amount * batch.size
            self._bound[output.state] += amount
            heappush(self.moves, (given_at(batch, output), output.state, amount, -amount))

    def _room(self, task: int, state: int, size: float) -> float:
        freed = self._network.tasks[task].inputs.get(state, 0) * size
        return max(0.0, self._network.states[state].capacity - self.levels[state] - self._bound[state] + freed)

    def _taker(self, state: int, start: int, busy: tuple[int, ...]) -> tuple[int | None, float]:
        """The task that could take most of this state at that time, and how much."""
        best: tuple[int | None, float] = (None, 0.0)
        tasks = self._network.tasks
        free = (task for task in self.takers[state] if tasks[task].unit not in busy and self.free_at(task) <= start)
        for index in islice(free, _TAKERS_TRIED if len(busy) < _LONGEST_CHAIN else 0):
            amount = self.largest(index, start, state, busy) * tasks[index].inputs[state]
            if amount > best[1]:
                best = (index, amount)
        return best
