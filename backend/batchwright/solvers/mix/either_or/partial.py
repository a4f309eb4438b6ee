"""A partial solution: the decisions taken so far, with all that they imply."""

from copy import copy
from typing import NamedTuple

import numpy as np

from batchwright.solvers.mix.either_or.decisions import (
    ORIGIN,
    Alternative,
    AtLeast,
    AtMost,
    Before,
    Candidates,
    Decision,
)
from batchwright.solvers.mix.rules import occupation

_NO_PATH = -(2**60)


class Contradiction(Exception):
    """No schedule agrees with the decisions."""


class Balance(NamedTuple):
    """The sum over processes of weight × number of batches is at most `limit`."""

    weights: dict[int, int]
    limit: int


def balances(candidates: Candidates) -> list[Balance]:
    """Each unit's time and each stock's total."""
    instance, found = candidates.instance, []
    for members in filter(None, instance.units):
        lasts = {process: occupation(instance, process) for process in members}
        # No changeover follows the last batch.
        overhang = max(lasts[process] - instance.processes[process].duration for process in members)
        found.append(Balance(lasts, instance.horizon + overhang))
    for stock in instance.stocks:
        given = sum(stock.given.values())
        found.append(Balance({process: -amount for process, amount in stock.net.items()}, given))
        if stock.final is not None:
            found.append(Balance(stock.net, stock.final - given))
    return found


class Partial:
    def __init__(self, candidates: Candidates) -> None:
        """Raises `Contradiction` if even the problem's own limits contradict each other."""
        self._candidates, self._balances = candidates, balances(candidates)
        instance = candidates.instance
        # By process: the limits on its number of batches.
        self.fewest = [0] * len(instance.processes)
        self.most = [activity.most for activity in instance.processes]
        # The order decisions, as lags by pair of batches. Those that earlier ones imply are left out.
        self.lags: dict[tuple[int, int], int] = {}
        # [first, second]: the least that the second starts after the first, by the longest chain of decisions.
        self._paths = np.full((candidates.size,) * 2, _NO_PATH)
        np.fill_diagonal(self._paths, 0)
        # [first, second]: the lag if they are on one unit and in this order.
        self._apart = np.full_like(self._paths, _NO_PATH)
        for (before, after), ticks in candidates.least.items():
            if before != after:
                self._apart[np.ix_(candidates.of[before], candidates.of[after])] = ticks
        for process, activity in enumerate(instance.processes):
            self._take(AtLeast(process, activity.fewest))
        self._deduce()

    def after(self, decisions: Alternative) -> "Partial":
        """A copy with these decisions and their implications. Raises `Contradiction`."""
        other = copy(self)
        other.fewest, other.most, other.lags, other._paths = map(copy, (self.fewest, self.most, self.lags, self._paths))  # type: ignore[assignment]
        for decision in decisions:
            other._take(decision)
        other._deduce()
        return other

    def is_made(self, batch: int) -> bool:
        process, count = self._candidates.count_with(batch)
        return count <= self.fewest[process]

    def is_open(self, batch: int) -> bool:
        process, count = self._candidates.count_with(batch)
        return self.fewest[process] < count <= self.most[process]

    def _take(self, decision: Decision) -> None:
        if isinstance(decision, Before):
            for batch in {decision.first, decision.second} - {ORIGIN}:
                self._take(self._candidates.count_with(batch))
            if self._link(decision):
                self.lags[decision.first, decision.second] = decision.lag
            return
        process, count = decision
        if isinstance(decision, AtMost):
            self.most[process] = min(self.most[process], count)
        if count > self.most[process] if isinstance(decision, AtLeast) else count < self.fewest[process]:
            raise Contradiction
        if isinstance(decision, AtLeast):
            while self.fewest[process] < count:
                self._make_next(process)

    def _make_next(self, process: int) -> None:
        candidates = self._candidates
        batch = candidates.of[process][self.fewest[process]]
        self._link(candidates.in_order(batch - 1, batch) if self.fewest[process] else Before(ORIGIN, batch, 0))
        self._link(Before(batch, ORIGIN, candidates.instance.processes[process].duration - candidates.instance.horizon))
        self.fewest[process] += 1

    def _link(self, order: Before) -> bool:
        """Returns whether it is news."""
        first, second, lag = order
        paths = self._paths
        if paths[first, second] >= lag:
            return False
        if paths[second, first] + lag > 0:
            raise Contradiction
        np.maximum(paths, paths[:, first, None] + lag + paths[second], out=paths)
        # Sums with a missing path stay far below any real one, and `maximum` keeps them from sinking further.
        return True

    def _deduce(self) -> None:
        while any([self._tighten(balance) for balance in self._balances]):  # noqa: C419
            pass
        while len(forced := self._forced_orders()):
            for first, second in forced.tolist():
                self._take(self._candidates.in_order(first, second))

    def _tighten(self, balance: Balance) -> bool:
        """What the other processes need at the least limits the batches of each. Returns whether it did."""
        least = sum(weight * (self.fewest if weight > 0 else self.most)[p] for p, weight in balance.weights.items())
        if (room := balance.limit - least) < 0:
            raise Contradiction
        tightened = False
        for process, weight in balance.weights.items():
            if abs(weight) * (self.most[process] - self.fewest[process]) > room:
                tightened = True
                if weight > 0:
                    self._take(AtMost(process, self.fewest[process] + room // weight))
                else:
                    self._take(AtLeast(process, self.most[process] - room // -weight))
        return tightened

    def _forced_orders(self) -> np.ndarray:
        """Pairs on one unit that cannot go the other way round, and whose order is not yet implied."""
        reverse_impossible = self._paths + self._apart.T > 0
        return np.argwhere(reverse_impossible & (self._paths < self._apart))
