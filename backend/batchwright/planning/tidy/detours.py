"""Drops the detours that material does not need: through a tank, or out of a unit and straight back in."""

from bisect import bisect_left

import numpy as np

from batchwright.model.instance import Ints, Timetable
from batchwright.model.instance.schedule import NO_TANK
from batchwright.planning.tidy.arrangement import NO_LIMIT, NOBODY
from batchwright.planning.tidy.columns import END, RELEASE, START, TANK, UNIT, columns_of, timetable_of
from batchwright.planning.tidy.moves import Moves
from batchwright.planning.tidy.network import Network

# A trip stays if dropping it would push more events than this, which keeps the whole near linear.
_MOST_PUSHED = 200


def without_detours(network: Network, early: Ints, late: Ints) -> Timetable | None:
    """A timetable with fewer detours and all events between these times, or None if none can go."""
    arrangement = network.arrangement
    returning = (arrangement.next_on_unit[arrangement.supplier] == arrangement.taker) & ~arrangement.in_place
    trips = _doubtful_trips(network, early, late)
    if not trips and not returning.any():
        return None
    detours = _Detours(network, early, late)
    dropped = [operation for operation in trips if detours.drop_trip(operation)]
    timetable = network.timetable(np.array(detours.times), prompt=False)
    columns = columns_of(timetable)
    columns[TANK, dropped] = NO_TANK
    staying = [link for link in np.flatnonzero(returning).tolist() if detours.stay_in_place(link, columns)]
    return timetable_of(columns, timetable.feed_starts) if dropped or staying else None


def _doubtful_trips(network: Network, early: Ints, late: Ints) -> list[int]:
    """The operations in tanks whose units could hold their outputs until taken, for all that `late` shows."""
    arrangement, supplier = network.arrangement, network.arrangement.supplier
    needed = early[network.dones] + network.done_offsets > late[network.releases[supplier]]
    needed |= arrangement.next_on_unit[supplier] == arrangement.taker
    doubtful = np.setdiff1d(arrangement.stored, supplier[needed])
    return [int(operation) for operation in doubtful[np.argsort(early[doubtful], kind="stable")]]


class _Detours:
    def __init__(self, network: Network, early: Ints, late: Ints) -> None:
        self._network, self._arrangement, self._instance = network, network.arrangement, network.arrangement.instance
        self._paths, self._moves = network.forward(early, late, late), Moves(network)
        self.times = self._paths.times
        self._previous = {following: operation for operation, following in enumerate(self._moves.next_in_tank)}

    def drop_trip(self, operation: int) -> bool:
        """Let the unit hold the output instead, if what that pushes has the time."""
        network, release = self._network, int(self._network.releases[operation])
        links = self._arrangement.outputs(operation)
        arcs = [(int(network.dones[link]), release, int(network.done_offsets[link])) for link in links]
        return self._leave_tank(operation, arcs, _MOST_PUSHED)

    def stay_in_place(self, link: int, columns: Ints) -> bool:
        """Keep the material in the unit that takes it next, if no other time need change."""
        arrangement, network = self._arrangement, self._network
        supplier, taker = int(arrangement.supplier[link]), int(arrangement.taker[link])
        start, kept = columns[START, taker], self._instance.kept.get(supplier)
        windows = self._instance.downtime[columns[UNIT, supplier]]
        if bisect_left(windows, (columns[START, supplier],)) != bisect_left(windows, (start,)):
            return False
        if (kept and kept.release is not None) or not self._gains(supplier, start - columns[RELEASE, supplier]):
            return False
        if not arrangement.may_stay(link, lambda other: self.times[network.feeds[other]]):
            return False
        end = columns[END, taker] - self._filling_saved(link)
        taken = max((self.times[network.feeds[output]] for output in arrangement.outputs(taker)), default=end)
        if arrangement.max_wait[taker] != NO_LIMIT and taken - end > arrangement.max_wait[taker]:
            return False
        if arrangement.holds[supplier] and not self._leave_tank(supplier, [], patience=1):
            return False
        columns[END, taker], columns[RELEASE, supplier], columns[TANK, supplier] = end, start, NO_TANK
        return True

    def _gains(self, supplier: int, idle: int) -> bool:
        arrangement = self._arrangement
        if arrangement.holds[supplier]:
            return supplier in self._moves.stored and bool(arrangement.taker_count[supplier] == 1)
        return bool(arrangement.transfer[supplier] or 0 < arrangement.unit_gap[supplier] == idle)

    def _filling_saved(self, link: int) -> int:
        arrangement, taker = self._arrangement, int(self._arrangement.taker[link])
        if arrangement.has_feeds[taker]:
            return 0
        transfers = {
            other: int(arrangement.transfer[arrangement.supplier[other]]) for other in arrangement.inputs(taker)
        }
        return max(0, transfers.pop(link) - max(transfers.values(), default=0))

    def _leave_tank(self, operation: int, arcs: list[tuple[int, int, int]], patience: int) -> bool:
        """Take the stay out of its tank and add these arcs, or change nothing. Its old arcs do no harm."""
        kept, moves = self._instance.kept.get(operation), self._moves
        if kept and kept.tank is not None:
            return False
        before, after = self._previous.get(operation, NOBODY), moves.next_in_tank[operation]
        held, arcs = bool(arcs), arcs + self._changeover(before, after)
        for source, target, weight in arcs:
            self._paths.added.setdefault(source, []).append((target, weight))
        moves.stored.remove(operation)
        self._link(before, after)
        undo: list[tuple[int, int]] = []
        fits = self._paths.spread([source for source, _, _ in arcs], undo, patience)
        if fits and not (held and self._crosses(operation)):
            return True
        for event, time in reversed(undo):
            self.times[event] = time
        for source, _, _ in arcs:
            self._paths.added[source].pop()
        moves.stored.add(operation)
        self._link(before, operation)
        self._link(operation, after)
        return False

    def _crosses(self, operation: int) -> bool:
        following = self._arrangement.next_on_unit[operation]
        at_once = following != NOBODY and self.times[following] == self.times[self._network.releases[operation]]
        return bool(at_once) and self._moves.cross([operation], self.times)

    def _changeover(self, before: int, after: int) -> list[tuple[int, int, int]]:
        if NOBODY in (before, after):
            return []
        arrangement, network = self._arrangement, self._network
        matrix = self._instance.changeovers[len(self._instance.units) + int(arrangement.columns[TANK, before])]
        gap = matrix[arrangement.product[before], arrangement.product[after]]
        return [(int(network.tank_releases[before]), int(network.tank_starts[after]), int(gap))]

    def _link(self, before: int, after: int) -> None:
        self._previous[after] = before
        if before != NOBODY:
            self._moves.next_in_tank[before] = after
