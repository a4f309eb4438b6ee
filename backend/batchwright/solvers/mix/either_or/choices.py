"""The either/or choices that a solution of the linear program evades."""

from collections.abc import Iterator
from itertools import groupby, pairwise, product
from math import floor
from typing import NamedTuple

from batchwright.model.instance.mix import Batch, MixSchedule, Stock
from batchwright.solvers.mix.either_or.decisions import ORIGIN, AtMost, Before, Candidates, Choice
from batchwright.solvers.mix.either_or.partial import Partial
from batchwright.solvers.mix.either_or.start_times import Relaxed
from batchwright.solvers.mix.rules import spacing

_WHOLE = 1e-6
# Starts are shifted alike and rounded down, which keeps every order. This shift is far from any simple fraction.
_SHIFT = 0.4837


class _Event(NamedTuple):
    """A change of a stock at `time`, which is `delay` after the start of `batch`."""

    time: int
    batch: int
    delay: int
    change: int


class Evaded:
    def __init__(self, candidates: Candidates, partial: Partial, relaxed: Relaxed) -> None:
        self._candidates, self._instance, self._partial, self._relaxed = (
            candidates,
            candidates.instance,
            partial,
            relaxed,
        )
        self._starts = {
            b: floor(relaxed.starts[b] + _SHIFT) for b in candidates.process if relaxed.made[b] > 1 - _WHOLE
        }

    def schedule(self) -> MixSchedule:
        return self._instance.schedule(Batch(start, self._candidates.process[b]) for b, start in self._starts.items())

    def choices(self) -> list[Choice]:
        """Order and feed are choices only among batches that are made, so until then the choice is whether they are."""
        wanted = [batch for batch in self._candidates.process if _WHOLE < self._relaxed.made[batch] <= 1 - _WHOLE]
        choices = []
        for batches, choice in [*self._clashes(), *self._shortages()]:
            undecided = [batch for batch in batches if batch != ORIGIN and self._partial.is_open(batch)]
            wanted += undecided
            if not undecided:
                choices.append(choice)
        # Deciding on the last such batch of a process settles the most.
        last = {self._candidates.process[batch]: batch for batch in sorted(wanted)}
        return [*map(self._made_or_not, last.values()), *choices]

    def last_resort(self) -> Choice | None:
        """For when only rounding stands between the solution and a schedule that meets its bound."""
        for batch in self._candidates.process:
            if self._partial.is_open(batch):
                return self._made_or_not(batch)
        for batch in self._starts:
            if abs((start := self._relaxed.starts[batch]) - round(start)) > 1e-4:
                later = Before(ORIGIN, batch, floor(start) + 1)
                return [(later,), (later.negated(),)]
        return None

    def _made_or_not(self, batch: int) -> Choice:
        made = self._candidates.count_with(batch)
        return [(made,), (AtMost(made.process, made.batches - 1),)]

    def _clashes(self) -> Iterator[tuple[list[int], Choice]]:
        candidates, starts = self._candidates, self._starts
        for members in self._instance.units:
            on_unit = [batch for process in members for batch in candidates.of[process]]
            for first, second in pairwise(sorted((b for b in on_unit if b in starts), key=starts.__getitem__)):
                direct = spacing(self._instance, candidates.process[first], candidates.process[second])
                if starts[second] - starts[first] < direct:
                    choice: Choice = [(Before(first, second, direct),), (candidates.in_order(second, first),)]
                    if candidates.in_order(first, second).lag < direct:
                        # Another batch in between may save the changeover.
                        choice += [
                            (
                                candidates.in_order(first, b),
                                candidates.in_order(b, second),
                                Before(second, first, 1 - direct),
                            )
                            for b in on_unit
                            if b not in (first, second)
                        ]
                    yield [first, second], choice

    def _shortages(self) -> Iterator[tuple[list[int], Choice]]:
        """For each stock, the first time that it runs out and the first time that its room does."""
        for stock in self._instance.stocks:
            events = self._events(stock)
            if found := self._first_shortage(events, 0):
                yield found
            if stock.capacity is not None and (
                found := self._first_shortage([e._replace(change=-e.change) for e in events], stock.capacity)
            ):
                yield found

    def _events(self, stock: Stock) -> list[_Event]:
        """In order. Those of batches that could still be made come after the horizon."""
        candidates, never = self._candidates, self._instance.horizon + 1
        events = [_Event(time, ORIGIN, time, change) for time, change in stock.given.items() if change]
        flows = [(process, 0, -amount) for process, amount in stock.draws.items()]
        flows += [(p, self._instance.processes[p].duration, amount) for p, amount in stock.yields.items()]
        for process, delay, change in flows:
            for batch in candidates.of[process][: self._partial.most[process]]:
                events.append(_Event(self._starts.get(batch, never) + delay, batch, delay, change))
        return sorted(events)

    def _first_shortage(self, events: list[_Event], level: int) -> tuple[list[int], Choice] | None:
        for time, simultaneous in groupby(events, lambda event: event.time):
            level += sum(event.change for event in simultaneous)
            if level < 0 and time <= self._instance.horizon:
                return self._feeds(events, time)
        return None

    def _feeds(self, events: list[_Event], time: int) -> tuple[list[int], Choice]:
        """The takers so far need more than has been supplied, so a further supply must come before one of them.

        A process's batches keep their order: it is enough to try its next supply, and its last taker.
        """
        process = self._candidates.process
        takers = {process.get(e.batch): e for e in events if e.time <= time and e.change < 0}
        supplies = {process.get(e.batch): e for e in reversed(events) if e.time > time and e.change > 0}
        choice: Choice = []
        ruled_out: list[Before] = []
        for supply, taker in product(supplies.values(), takers.values()):
            feeds = Before(supply.batch, taker.batch, supply.delay - taker.delay)
            choice.append((feeds, *ruled_out))
            # Later alternatives need not repeat this one, unless saying so would also decide that a batch is made.
            if supply.batch == ORIGIN or self._partial.is_made(supply.batch):
                ruled_out.append(feeds.negated())
        return [taker.batch for taker in takers.values()], choice
