"""Why an operation starts when it does: the chain of events, each of which holds the one before it back."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from batchwright.model.operations import OperationId
from batchwright.planning.editing.draft import Draft
from batchwright.planning.editing.events import ENTERS_TANK, LEAVES_TANK, LEAVES_UNIT, WORK, Events
from batchwright.planning.editing.sequences import Sequences
from batchwright.planning.editing.wording import Limit, Words, sentence
from batchwright.planning.tidy.arrangement import Arrangement
from batchwright.planning.tidy.columns import END, TANK

Kind = (
    Limit | Literal["feed", "occupied", "changeover", "holding", "waiting_limit", "just_in_time", "downtime", "nothing"]
)


@dataclass(frozen=True)
class Reason:
    """One link of the chain. `operation` is the one that it leads to, and `time` is when that lets go."""

    kind: Kind
    message: str
    operation: OperationId
    time: float


def reasons_for_start(draft: Draft, operation: OperationId) -> list[Reason]:
    """From the operation back to a fixed limit, or to an operation that nothing holds back."""
    instance, timetable, index = draft.in_ticks(operation)
    return list(_Chain(Events(Arrangement(instance, timetable))).reasons(index))


class _Chain:
    def __init__(self, events: Events) -> None:
        self._events, self._words, self._instance = events, Words(events.instance), events.instance
        self._times: list[int] = events.times.tolist()
        self._before = Sequences(events).with_lines(events.stays).before

    def reasons(self, start: int) -> Iterator[Reason]:
        path, passed = self._path_from(start), set()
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

    def _too_late_for_the_gap(self, operation: int) -> int | None:
        """The event that keeps an operation from running before the downtime that it waits for, if one does."""
        start, windows = self._times[operation], self._instance.downtime[self._events.unit_of(operation)]
        closes = windows[bisect_left(windows, (start,)) - 1][0]
        latest = closes - (self._times[self._events.releases[operation]] - start)
        arcs = [(self._times[source] + least, source) for source, least in self._arcs_into(operation) if least >= 0]
        ready, source = max(arcs, default=(-1, None))
        return source if ready > max(latest, self._events.floors[operation]) else None

    def _reason(self, kind: Kind, text: str, event: int) -> Reason:
        operation = self._words.identity(int(self._events.owner[event]))
        return Reason(kind, sentence(text), operation, self._instance.clock.time(self._times[event]))

    def _arcs_into(self, event: int) -> list[tuple[int, int]]:
        return [*self._events.entering[event], *([self._before[event]] if event in self._before else [])]

    def _holders(self, event: int) -> list[int]:
        return [source for source, least in self._arcs_into(event) if self._times[source] + least == self._times[event]]

    def _awaited(self, event: int) -> list[int]:
        """The events that this one is just in time for: its own next feed, or the taking of its output."""
        events, times = self._events, self._times
        arcs = events.leaving[event] if events.role[event] == WORK else []
        return [to for to, least in arcs if least > 0 and events.role[to] == WORK and times[event] + least == times[to]]

    def _to_a_limit(self, start: int, timely: bool) -> list[int] | None:
        reached, queue = {start: start}, deque([start])
        while queue:
            if self._limit(event := queue.popleft()):
                path = [event]
                while path[-1] != start:
                    path.append(reached[path[-1]])
                return path[::-1]
            for other in self._holders(event) + (self._awaited(event) if timely else []):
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
        while len(events) > 1 and self._events.role[events[-1]] != WORK and self._holders(events[-1]):
            events.pop()
        return events

    def _limit(self, event: int) -> tuple[Kind, str] | None:
        events, words, time = self._events, self._words, self._times[event]
        operation = int(events.owner[event])
        if time == events.floors[event]:
            if event == operation:
                return words.floor(operation)
            past = f"this step of {words.name(operation)} happened at {words.at(time)}"
            now = f"the next step of {words.name(operation)} cannot happen before now, {words.at(time)}"
            return ("started", past) if time < self._instance.now else ("now", now)
        windows = self._instance.downtime[events.unit_of(operation)]
        passed = bisect_left(windows, (time,))
        if event == operation and passed and windows[passed - 1][1] == time:
            unit, closes = self._instance.units[events.unit_of(operation)], words.at(windows[passed - 1][0])
            return (
                "downtime",
                f"{words.name(operation)} waits for {unit}, which is down from {closes} to {words.at(time)}",
            )
        return None

    def _slack(self, event: int) -> tuple[Kind, str]:
        events, words, operation = self._events, self._words, int(self._events.owner[event])
        if event != operation:
            return "nothing", f"the step of {words.name(operation)} at {words.at(self._times[event])} is free to move"
        if self._holders(event):
            return (
                "nothing",
                f"{words.name(operation)} is tied only to these, and they could all start earlier together",
            )
        windows = self._instance.downtime[events.unit_of(operation)]
        opened = [end for _, end in windows[: bisect_left(windows, (self._times[event],))][-1:]]
        ready = [self._times[source] + least for source, least in self._arcs_into(event)]
        earliest = max(int(events.floors[event]), *opened, *ready, 0)
        return "nothing", f"{words.name(operation)} is held back by nothing: it could start at {words.at(earliest)}"

    def _link(self, later: int, earlier: int) -> tuple[Kind, str] | None:
        """Nothing for a step within one operation that only takes its time."""
        events, words, columns = self._events, self._words, self._events.arrangement.columns
        held, holder = int(events.owner[later]), int(events.owner[earlier])
        name, other, when = words.name(held), words.name(holder), words.at(self._times[earlier])
        in_tank = events.role[later] in (ENTERS_TANK, LEAVES_TANK)
        vessel = self._instance.tanks[columns[TANK, held]] if in_tank else self._instance.units[events.unit_of(held)]
        if held == holder:
            if (events.role[earlier], events.role[later]) != (ENTERS_TANK, LEAVES_UNIT):
                return None
            tank = self._instance.tanks[columns[TANK, held]]
            waited = self._times[earlier] > columns[END, held]
            return ("holding", f"{vessel} stays full until {name} can go into {tank}, at {when}") if waited else None
        least = dict(self._arcs_into(later)).get(earlier)
        if earlier not in self._holders(later) and earlier in self._awaited(later):
            return "just_in_time", f"{name} is timed to end just as {other} takes its output, at {when}"
        if events.role[earlier] in (LEAVES_UNIT, LEAVES_TANK):
            if least:
                changeover = f"{vessel} needs a changeover of {words.length(least)}"
                return "changeover", f"{changeover} before {name}, after {other} leaves it at {when}"
            return "occupied", f"{name} waits for {vessel}, which {other} occupies until {when}"
        if events.role[later] != WORK:
            return "holding", f"{vessel} stays full with the output of {name} until {other} takes it, from {when}"
        if events.role[earlier] == ENTERS_TANK:
            return "feed", f"{name} needs the output of {other}, which reaches its tank at {when}"
        if self._times[earlier] > self._times[later]:
            return "waiting_limit", f"{words.waiting_limit(held)}, and {other} takes it only at {when}"
        return "feed", f"{name} needs the output of {other}, which ends at {words.at(int(columns[END, holder]))}"
