"""Times for given sequences, with one operation's start fixed and everything else close to where it is wished."""

from dataclasses import replace

import numpy as np

from batchwright.model.instance import Ints
from batchwright.planning.editing.events import LEAVES_TANK, LEAVES_UNIT, WORK, Events
from batchwright.planning.editing.sequences import Conflict, Sequences
from batchwright.planning.editing.sweeping import Effort, Stuck, Sweep

_NEVER = 2**62


class Timing:
    """Times only the events `among`. An event is brought forward no more than a limit demands, and then put off no
    more than the sequences demand. Vessels are emptied as soon as they can be.
    """

    def __init__(self, events: Events, wishes: Ints, operation: int, start: int, among: Ints) -> None:
        self.wishes, self._working = wishes, events.role == WORK
        floors = events.floors.copy()
        ceilings = np.where(events.ceilings < events.ceilings.max(), events.ceilings, _NEVER)
        # A vessel that is still full cannot have been emptied in the past.
        leaving = (events.role == LEAVES_UNIT) | (events.role == LEAVES_TANK)
        floors[leaving] = np.maximum(floors, np.minimum(wishes, np.minimum(ceilings, events.instance.now)))[leaving]
        floors[operation], ceilings[operation] = max(start, floors[operation]), start
        self._floors, self._unlimited = floors, (-ceilings).tolist()
        self._limited = among[ceilings[among] < _NEVER].tolist()
        self._roots = among[self._working[among] | (floors[among] > 0)].tolist()
        order = np.argsort(wishes, kind="stable")
        rank = np.argsort(order)
        starts, releases = set(events.interrupted.tolist()), set(events.releases[events.interrupted].tolist())
        self._forward = Sweep(
            events.leaving, ceilings.tolist(), order.tolist(), rank.tolist(), releases, events.reopening, thorough=False
        )
        # Backward, times are negated.
        self._backward = Sweep(
            events.entering,
            (-floors).tolist(),
            order[::-1].tolist(),
            (rank.max() - rank).tolist(),
            starts,
            events.closing,
            # One batch is quickly swept, and its refusal can then say how long the operation must wait.
            thorough=len(among) < len(wishes),
        )

    def of(self, sequences: Sequences, effort: Effort) -> Ints | Conflict:
        latest = self._unlimited.copy()
        if stuck := self._backward.run(latest, self._limited, sequences.before, effort):
            return _conflict(sequences, stuck._replace(events=stuck.events[::-1]))
        wished = np.maximum(self._floors, np.minimum(self.wishes, -np.array(latest)))
        times = np.where(self._working, wished, self._floors).tolist()
        if stuck := self._forward.run(times, self._roots, sequences.after, effort):
            return _conflict(sequences, stuck)
        return np.array(times)


def _conflict(sequences: Sequences, stuck: Stuck) -> Conflict:
    return replace(sequences.conflict(stuck.kind, stuck.events), excess=stuck.excess)
