"""The network of a schedule's events, with the order in each vessel left open."""

from typing import NamedTuple

import numpy as np

from batchwright.model.instance import Ints
from batchwright.planning.tidy.arrangement import Arrangement
from batchwright.planning.tidy.columns import UNIT
from batchwright.planning.tidy.network import Network

# What an event does. WORK is an operation's start, a later feed, or the start of processing after feeds.
WORK, LEAVES_UNIT, ENTERS_TANK, LEAVES_TANK = range(4)
# The event at the other end, and the least time between the two.
Arc = tuple[int, int]


class Stay(NamedTuple):
    """A batch's time in one vessel, between two events. Operations that are linked in place share a stay."""

    entry: int
    exit: int
    vessel: int
    batch: int
    product: int


class Events(Network):
    """`leaving` and `entering` hold the arcs within batches. Those from one stay to the next belong to `Sequences`."""

    def __init__(self, arrangement: Arrangement) -> None:
        super().__init__(arrangement)
        self.instance, stored = arrangement.instance, arrangement.stored
        operations = np.arange(len(self.releases))
        self.owner, self.role = np.zeros((2, len(self.times)), np.int64)
        self.owner[self.feeds] = arrangement.taker
        self.owner[operations] = self.owner[self.ends] = self.owner[self.releases] = operations
        self.owner[self.tank_starts[stored]] = self.owner[self.tank_releases[stored]] = stored
        self.role[self.releases] = LEAVES_UNIT
        self.role[self.tank_starts[stored]] = ENTERS_TANK
        self.role[self.tank_releases[stored]] = LEAVES_TANK
        self.batch = self.instance.operations.batch[self.owner]
        staying = arrangement.supplier[arrangement.in_place]
        handing_over = (self.role == LEAVES_UNIT) | (self.role == LEAVES_TANK)
        handing_over[self.releases[staying]] = False
        self.leaving: list[list[Arc]] = [[] for _ in self.times]
        self.entering: list[list[Arc]] = [[] for _ in self.times]
        for source, target, least in zip(*self.arcs[:, ~handing_over[self.arcs[0]]].tolist(), strict=True):
            self.leaving[source].append((target, least))
            self.entering[target].append((source, least))
        self.stays = {vessel: self._stays(vessel, line, handing_over) for vessel, line in arrangement.sequences.items()}
        self.interrupted = self._interrupted
        self.reopening, self.closing = self._reopening, self._closing
        # Without a moment between them, these links would count as in place and shorten their takers' filling.
        apart = (
            (self._moving > 0) & ~arrangement.holds[arrangement.supplier] & ~arrangement.has_feeds[arrangement.taker]
        )
        self._apart = set(
            zip(self.releases[arrangement.supplier[apart]].tolist(), arrangement.taker[apart].tolist(), strict=True)
        )

    def gap(self, first: Stay, second: Stay) -> int:
        """The least time for which a vessel is empty between two stays."""
        changeover = int(self.instance.changeovers[first.vessel][first.product, second.product])
        return changeover or int((first.exit, second.entry) in self._apart)

    def unit_of(self, operation: int) -> int:
        return int(self.arrangement.columns[UNIT, operation])

    def _stays(self, vessel: int, line: Ints, handing_over: np.typing.NDArray[np.bool_]) -> tuple[Stay, ...]:
        if vessel < len(self.instance.units):
            last = handing_over[self.releases[line]]
            entries, exits = line[np.roll(last, 1)], self.releases[line[last]]
        else:
            entries, exits = self.tank_starts[line], self.tank_releases[line]
        products = self.arrangement.product[self.owner[entries]]
        rows = zip(entries.tolist(), exits.tolist(), self.batch[entries].tolist(), products.tolist(), strict=True)
        return tuple(Stay(entry, exit, vessel, batch, product) for entry, exit, batch, product in rows)
