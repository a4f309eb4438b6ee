"""Longest paths in a network that may have none, with the trail of events that shows why."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from typing import Literal, NamedTuple

from batchwright.planning.editing.events import Arc
from batchwright.planning.tidy.paths import Hop

# An operation that has been put off past this many windows of downtime fits between none.
_MOST_HOPS = 40
# An event, the trail of the event that pushed it, and whether that was over downtime.
Trail = tuple[int, "Trail | None", bool]


@dataclass
class Effort:
    """The work done, in events visited. Budgets count this, so that a move's outcome does not depend on the machine."""

    spent: int = 0


class Stuck(NamedTuple):
    kind: Literal["limits", "circle", "downtime"]
    events: list[int]
    excess: int = 0


@dataclass(frozen=True)
class Sweep:
    """Pushes times up along the arcs. Events are taken in `order`, which need only be roughly that of the arcs.

    A `thorough` sweep goes on past a missed ceiling, to report the one that is missed by most.
    """

    arcs: list[list[Arc]]
    ceilings: list[int]
    order: list[int]
    rank: list[int]
    hops: set[int]
    hop: Hop
    thorough: bool

    def run(self, times: list[int], roots: Iterable[int], handovers: Mapping[int, Arc], effort: Effort) -> Stuck | None:
        arcs, order, rank, ceilings, hops = self.arcs, self.order, self.rank, self.ceilings, self.hops
        trails: list[Trail | None] = [None] * len(times)
        visits, queued, hopped = [0] * len(times), [False] * len(times), dict.fromkeys(hops, 0)
        heap = [rank[event] for event in roots]
        heapify(heap)
        worst: Stuck | None = None
        for position in heap:
            queued[order[position]] = True
        while heap:
            event = order[heappop(heap)]
            queued[event] = False
            time, trail = times[event], trails[event] or (event, None, False)
            effort.spent += 1
            if time - ceilings[event] > (worst.excess if worst else 0):
                worst = Stuck("limits", _unwound(trail), time - ceilings[event])
                if not self.thorough:
                    return worst
            visits[event] += 1
            if not visits[event] % 4 and (circle := _circle(trail)):
                return worst or Stuck("circle", circle)
            if event in hops:
                other, clear = self.hop(event, time)
                if clear > times[other]:
                    hopped[event] += 1
                    if hopped[event] > _MOST_HOPS:
                        return worst or Stuck("downtime", _last_round(trail))
                    times[other], trails[other] = clear, (other, trail, True)
                    if not queued[other]:
                        queued[other] = True
                        heappush(heap, rank[other])
            for target, least in (*arcs[event], handovers[event]) if event in handovers else arcs[event]:
                if time + least > times[target]:
                    times[target], trails[target] = time + least, (target, trail, False)
                    if not queued[target]:
                        queued[target] = True
                        heappush(heap, rank[target])
        return worst


def _unwound(trail: Trail | None) -> list[int]:
    events = []
    while trail:
        events.append(trail[0])
        trail = trail[1]
    return events[::-1]


def _last_round(trail: Trail) -> list[int]:
    *earlier, event = _unwound(trail)
    again = max((at for at, other in enumerate(earlier) if other == event), default=0)
    return [*earlier[again:], event]


def _circle(trail: Trail) -> list[int] | None:
    """The arcs by which an event has pushed itself. A hop over downtime is no arc: it need not happen again."""
    events = [trail[0]]
    while trail[1] and not trail[2]:
        trail = trail[1]
        events.append(trail[0])
        if trail[0] == events[0]:
            return events[::-1]
    return None
