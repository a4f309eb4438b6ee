"""Stocks between their limits.

A level can fall below 0 only when something is taken, and rise above the capacity only when something is added. At each
such event the level is a sum over literals that say which other events have happened by then.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import Batch, MixInstance, Stock
from batchwright.solvers.mix.cp_sat.slots import Linear, Slot, Window
from batchwright.solvers.mix.rules import moves
from batchwright.solvers.mix.sizes import turnover

# With room to spare in 64 bits.
_LARGEST_SUM = 2**58


class Event(NamedTuple):
    """It happens `delay` after the slot's start; without a slot, at that time."""

    slot: Slot | None
    delay: int

    @property
    def time(self) -> Linear:
        return self.slot.start + self.delay if self.slot else self.delay

    @property
    def earliest(self) -> int:
        return self.slot.earliest + self.delay if self.slot else self.delay


class Stocks:
    def __init__(
        self,
        model: cp_model.CpModel,
        instance: MixInstance,
        kept: Sequence[Batch],
        chains: dict[Window, list[list[Slot]]],
    ) -> None:
        self._model, self._instance, self._kept, self._chains = model, instance, kept, chains
        self._literals: dict[tuple[Event, Event], cp_model.IntVar] = {}

    def limit(self, stock: Stock, until: int) -> Iterator[None]:
        """Keep the stock within its limits up to this time. It yields often, so that the caller can give up."""
        fixed = moves(self._instance, stock, self._kept)
        levels = dict(zip(fixed, accumulate(fixed.values()), strict=True))
        windows = list(self._chains)
        added: Linear = 0
        for window, following in zip(windows, [*(each.begin for each in windows[1:]), until + 1], strict=True):
            opening = added + sum(amount for time, amount in fixed.items() if time < window.begin)
            events = {Event(None, time): amount for time, amount in fixed.items() if window.begin <= time <= window.end}
            events |= self._events(stock, window)
            for event, amount in events.items():
                if amount < 0:
                    self._model.add(opening + self._sum_by(events, event) >= 0)
                elif amount and stock.capacity is not None:
                    self._model.add(opening + self._sum_by(events, event) <= stock.capacity)
                yield
            self._add_mean_level(stock, window, opening, events)
            added += sum(amount * slot.made for p, amount in stock.net.items() for slot in self._chains[window][p])
            later = [sum(amount for time, amount in fixed.items() if time <= window.end)]
            later += [level for time, level in levels.items() if window.end < time < following]
            self._model.add(added + min(later) >= 0)
            if stock.capacity is not None:
                self._model.add(added + max(later) <= stock.capacity)

    def chain_literals(self) -> None:
        """What has happened by one batch has by the next of its process, and so have the batches before it."""
        for (first, second), literal in self._literals.items():
            for other in ((self._shifted(first, -1), second), (first, self._shifted(second, 1))):
                if (implied := self._literals.get(other)) is not None:  # type: ignore[arg-type]
                    self._model.add_implication(literal, implied)

    def _shifted(self, event: Event, ranks: int) -> Event | None:
        if event.slot is None:
            return None
        chain, rank = self._chains[event.slot.window][event.slot.process], event.slot.rank + ranks
        return Event(chain[rank], event.delay) if 0 <= rank < len(chain) else None

    def _events(self, stock: Stock, window: Window) -> dict[Event, int]:
        chains, processes = self._chains[window], self._instance.processes
        draws = {Event(slot, 0): -amount for p, amount in stock.draws.items() for slot in chains[p]}
        return draws | {
            Event(s, processes[p].duration): amount for p, amount in stock.yields.items() for s in chains[p]
        }

    def _sum_by(self, events: dict[Event, int], moment: Event) -> Linear:
        """For a batch that is not made, this is the sum of all that happens in the window: also a true level."""
        return cp_model.LinearExpr.sum([amount * self._happened(event, moment) for event, amount in events.items()])

    def _happened(self, event: Event, moment: Event) -> cp_model.IntVar | int:
        slot, other = event.slot, moment.slot
        if slot and other and slot.process == other.process:
            if (slot.rank, event.delay) <= (other.rank, moment.delay):
                return slot.made
            # The next batch may start at the very instant that this one ends.
            if (slot.rank, event.delay) != (other.rank + 1, 0) or not moment.delay:
                return 0
        if not slot and event.delay <= moment.earliest:
            return 1
        if not other and event.earliest > moment.delay:
            return 0
        if (event, moment) not in self._literals:
            literal = self._literals[event, moment] = self._model.new_bool_var("")
            self._model.add(event.time <= moment.time).only_enforce_if(literal)
            self._model.add(event.time > moment.time).only_enforce_if([~literal, *([slot.made] if slot else [])])
            if slot:
                self._model.add_implication(literal, slot.made)
        return self._literals[event, moment]

    def _add_mean_level(self, stock: Stock, window: Window, opening: Linear, events: dict[Event, int]) -> None:
        """Redundant, but it tells the linear relaxation that holding never earns money."""
        if turnover(self._instance, stock) * self._instance.horizon > _LARGEST_SUM:
            return
        held = opening * (window.end - window.begin)
        for (slot, delay), amount in events.items():
            fixed = amount * (window.end - delay)
            held += slot.weighted(fixed, -amount) if slot else fixed
        self._model.add(held >= 0)
