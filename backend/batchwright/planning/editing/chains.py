"""Follows arcs without slack back from an event, and puts each into words."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import pairwise

from batchwright.model.instance import Instance, Timetable
from batchwright.planning.editing.causes import Kind, Reason
from batchwright.planning.editing.wording import Words, sentence
from batchwright.timing.events import Role
from batchwright.timing.network import Arc, Network
from batchwright.timing.rules.reasons import Precedence


class Chain:
    """The reasons for the starts of one schedule."""

    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        self._instance = instance
        self._timetable = timetable
        self._words = Words(instance)
        self._network = network = Network.of(instance, timetable)
        self._events = network.events
        self._times: list[int] = network.times.tolist()
        self._entering: dict[int, list[Arc]] = defaultdict(list)
        self._leaving: dict[int, list[Arc]] = defaultdict(list)
        # To a planner, an operation's first feed is its start.
        ties = network.steps_for(Precedence.FIRST_FEED)
        start_of = {feed: start for start, feed in ties if start < feed}
        for arc in network.arcs:
            if arc.reason != Precedence.FIRST_FEED:
                source = start_of.get(arc.source, arc.source)
                target = start_of.get(arc.target, arc.target)
                merged = Arc(source, target, arc.length, arc.reason)
                self._entering[target].append(merged)
                self._leaving[source].append(merged)

    def reasons(self, operation: int) -> Iterator[Reason]:
        path = self._path_from(int(self._events.starts[operation]))
        passed = set()
        while True:
            for later, earlier in pairwise(path):
                if link := self._link(later, earlier):
                    yield self._reason(*link, earlier)
            kind, text = self._limit(last := path[-1]) or self._slack(last)
            yield self._reason(kind, text, last)
            if kind != "downtime" or (cause := self._too_late_for_the_gap(last)) is None:
                return
            passed.update(path)
            path = [last, *self._path_from(cause)]
            if not passed.isdisjoint(path[1:]):
                return

    def _path_from(self, start: int) -> list[int]:
        return self._to_a_limit(start, timely=False) or self._to_a_limit(start, timely=True) or self._to_slack(start)

    def _too_late_for_the_gap(self, start: int) -> int | None:
        """The event that keeps an operation from running before the downtime that it waits for, if one does."""
        closes, _ = self._last_downtime(start)
        release = self._events.releases[self._events.owner[start]]
        latest = closes - (self._times[release] - self._times[start])
        arcs = [(self._reach(arc), arc.source) for arc in self._entering[start] if arc.length >= 0]
        ready, source = max(arcs, default=(-1, None))
        return source if ready > max(latest, self._network.floors[start]) else None

    def _last_downtime(self, start: int) -> tuple[int, int]:
        """The last window before an operation's start in which its unit is closed, or one before all time."""
        windows = self._instance.downtime[self._timetable.unit[self._events.owner[start]]]
        passed = bisect_left(windows, (self._times[start],))
        return windows[passed - 1] if passed else (-1, -1)

    def _reason(self, kind: Kind, text: str, event: int) -> Reason:
        operation = self._words.identity(int(self._events.owner[event]))
        return Reason(kind, sentence(text), operation, self._instance.clock.time(self._times[event]))

    def _reach(self, arc: Arc) -> int:
        return self._times[arc.source] + arc.length

    def _holders(self, event: int) -> dict[int, Arc]:
        """The arcs without slack into an event, by their sources."""
        return {arc.source: arc for arc in self._entering[event] if self._reach(arc) == self._times[event]}

    def _awaited(self, event: int) -> list[int]:
        """The events that this one is just in time for: its own next feed, or the taking of its output."""
        arcs = (arc for arc in self._leaving[event] if arc.reason in (Precedence.FEED, Precedence.FEED_ORDER))
        return [arc.target for arc in arcs if arc.length > 0 and self._reach(arc) == self._times[arc.target]]

    def _to_a_limit(self, start: int, timely: bool) -> list[int] | None:
        reached = {start: start}
        queue = deque([start])
        while queue:
            if self._limit(event := queue.popleft()):
                path = [event]
                while path[-1] != start:
                    path.append(reached[path[-1]])
                return path[::-1]
            for other in [*self._holders(event), *(self._awaited(event) if timely else [])]:
                if other not in reached:
                    reached[other] = event
                    queue.append(other)
        return None

    def _to_slack(self, start: int) -> list[int]:
        path = {start: None}
        while fresh := [other for other in self._holders(next(reversed(path))) if other not in path]:
            path[fresh[0]] = None
        events = list(path)
        # Material that stays in place leads back to where it came from.
        while len(events) > 1 and self._events.role[events[-1]] != Role.WORK and self._holders(events[-1]):
            events.pop()
        return events

    def _limit(self, event: int) -> tuple[Kind, str] | None:
        words = self._words
        time = self._times[event]
        operation = int(self._events.owner[event])
        is_start = event == self._events.starts[operation]
        if time == self._network.floors[event] and (is_start or time <= self._instance.now):
            if is_start:
                return words.floor(operation)
            if time < self._instance.now:
                return "started", f"this step of {words.name(operation)} happened at {words.at(time)}"
            return "now", f"the next step of {words.name(operation)} cannot happen before now, {words.at(time)}"
        if time == self._network.opens_at(event):
            vessel = self._network.vessel_at(event)
            return (
                "changeover",
                f"{words.name(operation)} waits until {vessel} is ready after its last use, at {words.at(time)}",
            )
        if is_start and (window := self._last_downtime(event))[1] == time:
            outage = words.outage(int(self._timetable.unit[operation]), window)
            down = f"which is {outage} from {words.at(window[0])} to {words.at(time)}"
            return "downtime", f"{words.name(operation)} waits for {self._network.vessel_at(event)}, {down}"
        return None

    def _slack(self, event: int) -> tuple[Kind, str]:
        words = self._words
        operation = int(self._events.owner[event])
        name = words.name(operation)
        if event != self._events.starts[operation]:
            return "nothing", f"the step of {name} at {words.at(self._times[event])} is free to move"
        if self._holders(event):
            return "nothing", f"{name} is tied only to these, and they could all start earlier together"
        _, opened = self._last_downtime(event)
        opened = max(opened, self._network.opens_at(event) or 0)
        earliest = max(int(self._network.floors[event]), opened, *map(self._reach, self._entering[event]))
        return "nothing", f"{name} is held back by nothing: it could start at {words.at(earliest)}"

    def _link(self, later: int, earlier: int) -> tuple[Kind, str] | None:
        """Nothing for a step within one operation that only takes its time."""
        words = self._words
        held = int(self._events.owner[later])
        holder = int(self._events.owner[earlier])
        name = words.name(held)
        other = words.name(holder)
        when = words.at(self._times[earlier])
        vessel = self._network.vessel_at(later)
        arc = self._holders(later).get(earlier)
        if arc and arc.reason == Precedence.TANK_FILLING and self._times[earlier] > self._timetable.end[held]:
            tank = self._network.vessel_at(earlier)
            return "holding", f"{vessel} stays full until {name} can go into {tank}, at {when}"
        if held == holder:
            return None
        if arc is None and earlier in self._awaited(later):
            return "just_in_time", f"{name} is timed to end just as {other} takes its output, at {when}"
        # After downtime, the chain goes on along an arc that has slack.
        arc = arc or next(each for each in self._entering[later] if each.source == earlier)
        match arc.reason:
            case Precedence.SEQUENCE if arc.length:
                changeover = f"{vessel} needs a changeover of {words.length(arc.length)}"
                return "changeover", f"{changeover} before {name}, after {other} leaves it at {when}"
            case Precedence.SEQUENCE | Precedence.RETURN:
                return "occupied", f"{name} waits for {vessel}, which {other} occupies until {when}"
            case Precedence.HOLDING | Precedence.IN_PLACE:
                return "holding", f"{vessel} stays full with the output of {name} until {other} takes it, from {when}"
            case Precedence.FROM_TANK:
                return "feed", f"{name} needs the output of {other}, which reaches its tank at {when}"
            case Precedence.WAITING_LIMIT:
                return "waiting_limit", f"{words.waiting_limit(held)}, and {other} takes it only at {when}"
            case Precedence.FEED:
                ends = words.at(int(self._timetable.end[holder]))
                return "feed", f"{name} needs the output of {other}, which ends at {ends}"
        raise AssertionError(f"no words for an arc of {arc.reason.name} between two operations")
