"""Net requirements, as in material requirements planning: what each stock will first run short of, and when."""

from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from batchwright.model.instance.network import Network
from batchwright.solvers.mix.network.reach import Reach

# The shipments of one material that are kept in sight, and the stages through which a shortage is passed upstream.
_SHIPMENTS_AHEAD = 4
_DEPTH = 50
CRUMB = 1e-7


class Claim(NamedTuple):
    """An amount of a state that must be there by a time. `purpose` is the state that is to be made of it, if any."""

    due: int
    amount: float
    purpose: int = -1


class Requirements:
    """`planned` says which tasks the plan uses. Only their inputs are asked for, where a state has any such maker.

    `margins` are by state: how long before they are due its demands are aimed at. Claims that are due within `lot` of
    a shortage are added to it.
    """

    def __init__(
        self, network: Network, reaches: Sequence[Reach], planned: Sequence[bool], margins: Sequence[int], lot: float
    ) -> None:
        self._margins = margins
        self._lot = lot
        self._network = network
        # By state: what is in stock or on its way.
        self._supply = [max(0.0, state.given[0]) for state in network.states]
        self._shipments = [
            deque(Claim(time, -change) for time, change in state.given.items() if change < 0)
            for state in network.states
        ]
        for stock, claims in zip(network.states, self._shipments, strict=True):
            if stock.least_final:
                claims.append(Claim(network.horizon, stock.least_final))
        self.makers = _main_makers(network, reaches)
        # By state: each state that is made from it, with the tasks that do so.
        self._uses: list[dict[int, list[int]]] = [defaultdict(list) for _ in network.states]
        self._sources: list[set[int]] = [set() for _ in network.states]
        for made, makers in enumerate(self.makers):
            for task in [task for task in makers if planned[task]] or makers:
                for state in network.tasks[task].inputs:
                    self._uses[state][made].append(task)
                    self._sources[made].add(state)
        self._claims: dict[int, list[Claim]] = {}

    def change(self, state: int, amount: float) -> set[int]:
        """Note a change of supply. Returns the states whose shortage may have changed with it."""
        self._supply[state] += amount
        affected = {state}
        waiting = [state]
        while waiting:
            for source in self._sources[waiting.pop()] - affected:
                if self._claims.pop(source, None) is not None:
                    affected.add(source)
                    waiting.append(source)
        return affected

    def ship(self, state: int) -> set[int]:
        """The next shipment of this state leaves. Returns as `change` does."""
        self._claims.pop(state, None)
        return self.change(state, -self._shipments[state].popleft().amount)

    def shortage(self, state: int, depth: int = 0) -> Claim | None:
        """The first claim that the supply does not cover, and by how much."""
        left = self._supply[state]
        first = None
        for due, amount, _ in self.claims(state, depth):
            if first is not None and due > first + self._lot:
                break
            left -= amount
            if first is None and left < -CRUMB:
                first = due
        return None if first is None else Claim(first, -left)

    def claims(self, state: int, depth: int = 0) -> list[Claim]:
        """In order: the next shipments, and the inputs for the shortages of what is made from this state."""
        if state not in self._claims:
            ahead = islice(self._shipments[state], _SHIPMENTS_AHEAD)
            claims = [Claim(due - self._margins[state], amount) for due, amount, _ in ahead]
            # A recycle that comes back to this state finds only its shipments.
            self._claims[state] = claims
            uses = self._uses[state].items() if depth < _DEPTH else ()
            shortages = [(self.shortage(made, depth + 1), made, tasks) for made, tasks in uses]
            inputs = [self._input(state, made, tasks, short) for short, made, tasks in shortages if short]
            self._claims[state] = sorted(claims + inputs)
        return self._claims[state]

    def _input(self, state: int, made: int, makers: list[int], shortage: Claim) -> Claim:
        tasks = [self._network.tasks[task] for task in makers]
        amount = max(max(task.smallest, shortage.amount / task.net[made]) * task.inputs[state] for task in tasks)
        return Claim(shortage.due - max(task.shortest for task in tasks), amount, made)


def _main_makers(network: Network, reaches: Sequence[Reach]) -> list[list[int]]:
    """By state. A small by-product cannot be had on demand where some task makes much more."""
    yields: list[dict[int, float]] = [{} for _ in network.states]
    for index, (task, reach) in enumerate(zip(network.tasks, reaches, strict=True)):
        for state, amount in task.net.items():
            if amount > 0 and reach.most:
                yields[state][index] = amount * reach.largest
    return [[task for task, amount in each.items() if 3 * amount >= max(each.values())] for each in yields]
