"""Times for given sequences, with one operation's start fixed and everything else close to where it is wished."""

import numpy as np

from batchwright.model.instance import Ints
from batchwright.timing.events import Role
from batchwright.timing.network import Blockage, Network
from batchwright.timing.records import END_OF_TIME


class Wishes:
    """A time for each event. An event is brought forward no more than a limit demands, and then put off no more
    than the sequences demand. Vessels are emptied as soon as they can be. With `among`, only those events are timed.
    """

    def __init__(self, network: Network, times: Ints, operation: int, start: int, among: Ints | None = None) -> None:
        self.times = times
        self._network = network
        self._among = among
        self._working = network.events.role == Role.WORK
        self._floors = network.floors.copy()
        self._ceilings = network.ceilings.copy()
        fixed = network.events.starts[operation]
        self._floors[fixed] = max(start, self._floors[fixed])
        self._ceilings[fixed] = start

    def granted(self) -> Ints | Blockage:
        """The times for the network's present sequences."""
        latest = self._network.latest(self._floors, self._ceilings, self._among)
        if isinstance(latest, Blockage):
            return self._worst_miss() or latest
        wished = np.maximum(self._floors, np.minimum(self.times, latest))
        return self._network.earliest(np.where(self._working, wished, self._floors), self._ceilings, self._among)

    def _worst_miss(self) -> Blockage | None:
        """One batch is quickly timed without its floors, and its refusal can then say how long it must wait."""
        if self._among is None:
            return None
        latest = self._network.latest(np.full(len(self.times), -END_OF_TIME), self._ceilings, self._among)
        if isinstance(latest, Blockage):
            return None
        excess = (self._floors - latest)[self._among]
        chain = self._network.chain_to(int(self._among[excess.argmax()]), backwards=True)
        return Blockage("limits", chain[::-1], int(excess.max()))
