"""The events of an arrangement, and the arcs that keep every rule between them.

Event `op` is that operation's start. Its release, a stay in a tank, later feeds and the start of processing after
feeds are further events. Any other time lies a fixed offset after one of these.
"""

from bisect import bisect_left, bisect_right
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from batchwright.model.instance import Ints, Timetable
from batchwright.model.instance.schedule import NO_TANK
from batchwright.planning.tidy.arrangement import NO_LIMIT, NOBODY, Arrangement
from batchwright.planning.tidy.columns import END, RELEASE, START, TANK, TANK_RELEASE, TANK_START, UNIT, timetable_of
from batchwright.planning.tidy.paths import Paths


class Network:
    def __init__(self, arrangement: Arrangement) -> None:
        self.arrangement, self._instance = arrangement, arrangement.instance
        columns, stored = arrangement.columns, arrangement.stored
        count = self._count = columns.shape[1]
        self._arcs: list[Ints] = []
        self._units: list[int] = columns[UNIT].tolist()
        # Events by operation.
        self.releases = count + np.arange(count)
        self.tank_starts, self.tank_releases = np.full((2, count), NOBODY)
        self.tank_starts[stored] = 2 * count + np.arange(len(stored))
        self.tank_releases[stored] = self.tank_starts[stored] + len(stored)
        self.ends, self.end_offsets = np.arange(count), columns[END] - columns[START]
        # Events by link.
        self.feeds = arrangement.taker.copy()
        self._moving = np.where(arrangement.in_place, 0, arrangement.transfer[arrangement.supplier])
        given = [columns[START], columns[RELEASE], columns[TANK_START, stored], columns[TANK_RELEASE, stored]]
        self._first_feed = 2 * (count + len(stored))
        self.times = np.concatenate([*given, self._add_feeds()])
        # When a link's material has been moved.
        self.dones = np.where(arrangement.continuous, self.ends[arrangement.taker], self.feeds)
        self.done_offsets = np.where(arrangement.continuous, self.end_offsets[arrangement.taker], self._moving)
        self._add_recipes()
        self._add_units()
        self._add_tanks()
        self.arcs = np.concatenate(self._arcs, axis=1)
        self.floors, self.ceilings = self._limits()
        self._interrupted = np.flatnonzero(np.array([bool(down) for down in self._instance.downtime])[columns[UNIT]])

    def forward(self, floors: Ints, ceilings: Ints, guide: Ints) -> Paths:
        return Paths(self.arcs, guide, floors, ceilings, self.releases[self._interrupted], self._reopening)

    def earliest(self, floors: Ints, ceilings: Ints) -> Ints | None:
        """The least times from `floors` up, or None if they pass a ceiling."""
        paths = self.forward(floors, ceilings, self.times)
        return np.array(paths.times) if paths.spread(paths.roots) else None

    def latest(self, ceilings: Ints, valid: Ints) -> Ints:
        """The greatest times from `ceilings` down. `valid` times must lie below the ceilings."""
        paths = Paths(self.arcs[[1, 0, 2]], -valid, -ceilings, -valid, self._interrupted, self._closing)
        kept_above = paths.spread(paths.roots)
        assert kept_above
        return -np.array(paths.times)

    def timetable(self, times: Ints, *, prompt: bool = True) -> Timetable:
        """The timetable at these times. If `prompt`, every vessel is emptied as early as the starts and feeds allow."""
        arrangement, stored = self.arrangement, self.arrangement.stored
        if prompt:
            times = self._emptied(times)
        columns = arrangement.columns.copy()
        columns[[START, END, RELEASE]] = times[: self._count], times[self.ends] + self.end_offsets, times[self.releases]
        columns[TANK_START, stored] = times[self.tank_starts[stored]]
        columns[TANK_RELEASE, stored] = times[self.tank_releases[stored]]
        fed = arrangement.has_feeds[arrangement.taker]
        links = zip(arrangement.supplier[fed].tolist(), arrangement.taker[fed].tolist(), strict=True)
        return timetable_of(columns, dict(zip(links, times[self.feeds[fed]].tolist(), strict=True)))

    def earlier_starts(self) -> tuple[Ints, Ints]:
        """The operations that the schedule being revised has too, and their starts there."""
        earlier, ticks = self._instance.earlier, self._instance.clock.ticks
        return np.array(list(earlier), np.int64), np.array([ticks(each.start) for each in earlier.values()], np.int64)

    def _emptied(self, times: Ints) -> Ints:
        following, times = slice(self._count, self._first_feed), times.copy()
        floors = self.floors.copy()
        floors[self.releases] = np.maximum(floors[self.releases], np.minimum(times[self.releases], self._instance.now))
        times[following] = floors[following]
        source, target, weight = self.arcs[:, (self.arcs[1] >= following.start) & (self.arcs[1] < following.stop)]
        # Feeds empty a tank, which lets the next output in, which releases its unit.
        for _ in range(3):
            np.maximum.at(times, target, times[source] + weight)
        return times

    def _add(self, source: Ints, target: Ints, weight: ArrayLike, where: ArrayLike = True) -> None:
        self._arcs.append(np.array(np.broadcast_arrays(source, target, weight))[:, np.broadcast_to(where, len(source))])

    def _add_feeds(self) -> Ints:
        """Chain each task's feed groups in the order that they have, and return the times of the new events."""
        arrangement, arcs = self.arrangement, []
        times: list[int] = []
        moving, groups, in_place = self._moving.tolist(), arrangement.group.tolist(), arrangement.in_place.tolist()
        for operation in np.flatnonzero(arrangement.has_feeds).tolist():
            task = arrangement.task(operation)
            members: list[list[int]] = [[] for _ in task.feeds]
            for link in arrangement.inputs(operation):
                members[groups[link]].append(link)
            steps = sorted(
                (
                    arrangement.feed_start(links[0]),
                    max(moving[x] for x in links),
                    not any(in_place[x] for x in links),
                    at,
                )
                for at, links in enumerate(members)
                if not task.feeds[at].continuous
            )
            length = self.end_offsets[operation] = task.times[self._units[operation]]
            events = [operation, *range(self._first_feed + len(times), self._first_feed + len(times) + len(steps))]
            times += [*(step[0] for step in steps), arrangement.columns[END, operation] - length][1:]
            self.ends[operation] = self.feeds[members[-1]] = events[-1]
            for (event, following), (_, duration, _, position) in zip(pairwise(events), steps, strict=True):
                self.feeds[members[position]] = event
                arcs.append((event, following, duration))
        self._arcs.append(np.array(arcs, np.int64).reshape(-1, 3).T)
        return np.array(times, np.int64)

    def _add_recipes(self) -> None:
        arrangement, supplier = self.arrangement, self.arrangement.supplier
        ends, offsets, wait = self.ends[supplier], self.end_offsets[supplier], arrangement.max_wait[supplier]
        self._add(ends, self.feeds, offsets)
        self._add(self.feeds, ends, -offsets - wait, wait != NO_LIMIT)
        emptying = np.where(arrangement.holds, 0, arrangement.transfer)
        emptying[supplier[arrangement.in_place & (arrangement.taker_count[supplier] == 1)]] = 0
        self._add(self.ends, self.releases, self.end_offsets + emptying)
        waiting = (arrangement.holds & (arrangement.columns[TANK] == NO_TANK))[supplier] | arrangement.in_place
        self._add(self.dones, self.releases[supplier], self.done_offsets, waiting)

    def _add_units(self) -> None:
        arrangement, supplier = self.arrangement, self.arrangement.supplier
        gaps = arrangement.unit_gap.copy()
        # Without a moment between them, a link would count as in place and shorten its taker's filling.
        direct = (arrangement.next_on_unit[supplier] == arrangement.taker) & ~arrangement.has_feeds[arrangement.taker]
        moved = supplier[direct & (self._moving > 0) & ~arrangement.holds[supplier]]
        gaps[moved] = np.maximum(gaps[moved], 1)
        gaps[supplier[arrangement.in_place]] = 0
        self._add(self.releases, arrangement.next_on_unit, gaps, arrangement.next_on_unit != NOBODY)

    def _add_tanks(self) -> None:
        arrangement, supplier = self.arrangement, self.arrangement.supplier
        stored, following = self.tank_starts != NOBODY, arrangement.next_in_tank
        self._add(self.ends, self.tank_starts, self.end_offsets, stored)
        self._add(self.tank_starts, self.releases, arrangement.transfer, stored)
        self._add(self.tank_starts[supplier], self.feeds, 0, stored[supplier])
        self._add(self.dones, self.tank_releases[supplier], self.done_offsets, stored[supplier])
        self._add(self.tank_releases, self.tank_starts[following], arrangement.tank_gap, following != NOBODY)

    def _limits(self) -> tuple[Ints, Ints]:
        """What releases, deadlines and rescheduling allow each event."""
        instance, arrangement = self._instance, self.arrangement
        far = max(instance.horizon, int(self.times.max()))
        floors, ceilings = np.full(len(self.times), instance.now), np.full(len(self.times), far)
        dates = [(lot.release, far if lot.deadline is None else min(far, lot.deadline)) for lot in instance.lots]
        release, deadline = np.array(dates)[instance.operations.lot[instance.operations.batch]].T
        floors[: self._count] = np.maximum(release, instance.now)
        floors[self.releases] = floors[self.tank_releases[arrangement.stored]] = 0
        ceilings[self.releases] = deadline
        for operation, kept in instance.kept.items():
            fixed = [(operation, kept.start), (self.releases[operation], kept.release)]
            fixed.append((self.tank_starts[operation], kept.tank_start))
            if kept.end is not None:
                fixed.append((self.ends[operation], kept.end - self.end_offsets[operation]))
            if kept.feed_starts:
                links = arrangement.inputs(operation)
                fixed += [(self.feeds[x], kept.feed_starts.get(int(arrangement.supplier[x]))) for x in links]
            for event, time in fixed:
                if time is not None:
                    floors[event] = ceilings[event] = time
        return floors, ceilings

    def _reopening(self, release: int, time: int) -> tuple[int, int]:
        """An operation starts after all downtime that begins before its release."""
        operation = release - self._count
        windows = self._instance.downtime[self._units[operation]]
        passed = bisect_left(windows, (time,))
        return operation, windows[passed - 1][1] if passed else 0

    def _closing(self, operation: int, time: int) -> tuple[int, int]:
        """An operation is released before all downtime that ends after its start. Times are negated here."""
        windows = self._instance.downtime[self._units[operation]]
        coming = bisect_right(windows, -time, key=lambda window: window[1])
        return operation + self._count, -(windows[coming][0] if coming < len(windows) else 2**62)
