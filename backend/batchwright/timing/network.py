"""A schedule's graph as Python sees it: its arcs with their reasons, and its earliest and latest times."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.timing import paths, retiming
from batchwright.timing.decisions import Decisions, decisions_in
from batchwright.timing.events import Role
from batchwright.timing.graph import rank_stays
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import END_OF_TIME, EVENT, LONG_AGO, MIRROR, NONE, PLACING
from batchwright.timing.rules.reasons import Precedence

# An amendment that would raise more events than this is refused, which keeps a pass over a schedule near linear.
_MOST_RAISES = 400
# An event that has been put off past this many windows of downtime fits between none.
_MOST_JUMPS = 40


class Arc(NamedTuple):
    """The target event comes at least `length` after the source."""

    source: int
    target: int
    length: int
    reason: Precedence


class Placing(NamedTuple):
    """Where a stay is to go: see `records.PLACING`."""

    vessel: int
    before: int = NONE
    time: int = 0
    in_place: int = NONE


@dataclass(frozen=True)
class Blockage:
    """Why there are no times. Each of `events` holds back the next.

    They run round a circle, or from one limit to another that is then missed by `excess`, or on for ever over downtime.
    """

    kind: Literal["limits", "circle", "downtime", "cross_transfer"]
    events: list[int]
    excess: int = 0


class Network:
    """The graph of these decisions. `times`, `floors` and `ceilings` are by event; deadlines are among the ceilings."""

    def __init__(self, instance: Instance, decisions: Decisions) -> None:
        self.instance = instance
        self.decisions = decisions
        self.times = decisions.times
        self._data = data = ProblemData.of(instance)
        self.events = events = data.events
        self._graph = graph = data.empty_graph()
        graph.batches["placed"] = decisions.placed
        self.has_cross_transfer = not retiming.install(graph, decisions.placings, decisions.sequence)
        retiming.set_order(graph, EVENT * np.argsort(self.times, kind="stable"))
        self.stays = graph.stays
        # A vessel that is still full cannot have been emptied in the past, but one may have been emptied early.
        leaving = (events.role == Role.LEAVES_UNIT) | (events.role == Role.LEAVES_TANK)
        self.floors = np.where(leaving, np.minimum(data.floors, self.times), data.floors)
        unused = self.stays["vessel"] == NONE
        self.floors[events.entries[unused]] = self.floors[events.exits[unused]] = 0
        self.ceilings = data.limits.copy()
        deadlines = data.batches["deadline"][instance.operations.batch]
        self.ceilings[events.releases] = np.minimum(self.ceilings[events.releases], deadlines)

    @classmethod
    def of(cls, instance: Instance, timetable: Timetable) -> "Network":
        return cls(instance, decisions_in(instance, timetable))

    @property
    def work(self) -> int:
        """The events visited so far. A budget that counts this does not depend on the machine."""
        return int(self._graph.state[0]["work"])

    def unit_of(self, operation: int) -> int:
        return int(self.stays["vessel"][self.events.unit_stay[operation]])

    def vessel_at(self, event: int) -> str:
        """The name of the unit or tank in which an event happens."""
        return self._vessel_names[self._vessels[event]]

    @cached_property
    def _vessel_names(self) -> list[str]:
        return self.instance.units + self.instance.tanks

    @cached_property
    def _vessels(self) -> list[int]:
        vessels: list[int] = self.stays["vessel"][self.events.stay].tolist()
        return vessels

    def earliest(self, floors: Ints, ceilings: Ints, among: Ints | None = None) -> Ints | Blockage:
        """The least times from `floors` up. With `among`, only those events and what follows them are timed."""
        roots = np.arange(len(floors)) if among is None else among
        return self._sweep(0, self._with_openings(floors), ceilings, roots)

    def latest(self, floors: Ints, ceilings: Ints, among: Ints | None = None) -> Ints | Blockage:
        """The greatest times from `ceilings` down. An event that nothing limits gets a time past `END_OF_TIME`."""
        limited = ceilings < END_OF_TIME
        roots = np.flatnonzero(limited) if among is None else among[limited[among]]
        times = self._sweep(MIRROR, np.where(limited, -ceilings, LONG_AGO), -self._with_openings(floors), roots)
        return Blockage(times.kind, times.events[::-1], times.excess) if isinstance(times, Blockage) else -times

    def opens_at(self, event: int) -> int | None:
        """When the vessel is ready for this event, if it is the first to follow the vessel's opening and must wait."""
        floor = int(self._graph.nodes["floor"][EVENT * event])
        return floor if floor > self._data.floors[event] else None

    def _with_openings(self, floors: Ints) -> Ints:
        if not self.instance.openings:
            return floors
        own = self._graph.nodes["floor"][::EVENT]
        return np.where(own > self._data.floors, np.maximum(own, floors), floors)

    def chain_to(self, event: int, *, backwards: bool = False) -> list[int]:
        """The events that gave this one its time in the last sweep, in the order in which they did."""
        node = EVENT * event + MIRROR * backwards
        chain = [node]
        entry = self._graph.nodes["raised"][node]
        sources = self._graph.trail["source"]
        parents = self._graph.trail["parent"]
        while entry != NONE:
            chain.append(int(sources[entry]))
            entry = parents[entry]
        return [each // EVENT for each in reversed(chain)]

    def cross_transfer(self, suspects: Iterable[int]) -> Blockage | None:
        """A forbidden cross transfer through one of these events."""
        graph = self._graph
        if self.instance.problem.swaps or not retiming.find_crossing(graph, EVENT * np.fromiter(suspects, np.int64)):
            return None
        origin = int(graph.state[0]["failed_target"])
        circle = [origin, int(graph.state[0]["failed_source"])]
        while circle[-1] != origin:
            circle.append(int(graph.visits["parent"][circle[-1]]))
        return Blockage("cross_transfer", [node // EVENT for node in reversed(circle)])

    def resequence(self, vessel: int, stays: Sequence[int]) -> None:
        """Let only these of a vessel's stays follow each other there, in this order."""
        retiming.resequence(self._graph, vessel, np.array(stays, np.int64))

    def hold(self, times: Ints, ceilings: Ints) -> tuple[Ints, Ints]:
        """Set valid times for `amend` to start from. It works on the two arrays returned, and so may the caller."""
        heads = self._graph.nodes[::EVENT]
        heads["time"] = times
        heads["limit"] = ceilings
        return heads["time"], heads["limit"]

    def amend(self, placings: dict[int, Placing]) -> bool:
        """Place some stays of one batch anew, if what that pushes stays under its ceilings. Else nothing changes."""
        orders = self.stays["feed_order"]
        rows = [(new.time, orders[stay], new.vessel, new.before, new.in_place) for stay, new in placings.items()]
        table: Records = np.array(rows, PLACING)
        graph = self._graph._replace(trail=self._graph.trail[:_MOST_RAISES])
        return retiming.amend(graph, np.array(list(placings), np.int64), table, np.empty_like(table))

    def prompt(self, times: Ints) -> Ints:
        """Valid times, with each feed going in and each vessel emptied as soon as starts and processing allow."""
        floors = self.floors.copy()
        for fixed in (self.events.starts, self.events.processing):
            floors[fixed] = times[fixed]
        prompt = self.earliest(floors, self.ceilings)
        assert not isinstance(prompt, Blockage)
        return prompt

    def timetable(self, times: Ints) -> Timetable:
        """The present sequences at these times."""
        ranks = np.zeros(len(self.stays), np.int64)
        rank_stays(self._graph.vessels, self.stays, ranks)
        return self._data.timetable(times, self.stays["vessel"], self.stays["length"], ranks)

    def steps_for(self, reason: Precedence) -> set[tuple[int, int]]:
        """The source and target of each arc within a batch that has this reason."""
        arcs = self._graph.arcs[self._graph.arcs["reason"] == reason]
        return set(zip((arcs["source"] // EVENT).tolist(), (arcs["target"] // EVENT).tolist(), strict=True))

    @cached_property
    def arcs(self) -> list[Arc]:
        """The arcs within batches and along the sequences, as they stood when first asked for."""
        graph = self._graph
        within = graph.arcs[graph.arcs["reason"] > 0]
        leaving = np.flatnonzero(graph.nodes["next"][::EVENT] != NONE)
        along = graph.nodes[EVENT * leaving]
        columns = (
            np.append(within["source"] // EVENT, leaving),
            np.append(within["target"], along["next"]) // EVENT,
            np.append(within["length"], along["gap"]),
            np.append(within["reason"], np.full(len(leaving), Precedence.SEQUENCE)),
        )
        reasons = {reason.value: reason for reason in Precedence}
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [Arc(source, target, length, reasons[reason]) for source, target, length, reason in rows]

    def _sweep(self, side: int, floors: Ints, ceilings: Ints, roots: Ints) -> Ints | Blockage:
        nodes = self._graph.nodes[side::EVENT]
        nodes["time"] = floors
        nodes["limit"] = ceilings
        nodes["raised"] = NONE
        if len(passed := roots[floors[roots] > ceilings[roots]]):
            return Blockage("limits", [int(passed[0])], int(floors[passed[0]] - ceilings[passed[0]]))
        if retiming.sweep(self._graph, EVENT * roots + side):
            return np.array(nodes["time"])
        state = self._graph.state[0]
        event = int(state["failed_target"]) // EVENT
        chain = [*self.chain_to(int(state["failed_source"]) // EVENT, backwards=bool(side)), event]
        if state["failure"] == paths.CYCLE:
            return Blockage("circle", _last_round(chain))
        if state["failure"] == paths.ENDLESS or state["failed_time"] > END_OF_TIME or chain.count(event) > _MOST_JUMPS:
            return Blockage("downtime", _last_round(chain))
        return Blockage("limits", chain, int(state["failed_time"] - ceilings[event]))


def earliest_timetable(instance: Instance, decisions: Decisions) -> Timetable | None:
    """The decisions at their earliest times, or None if they have none that keep every rule of timing."""
    network = Network(instance, decisions)
    times = network.earliest(network.floors, network.ceilings)
    return None if network.has_cross_transfer or isinstance(times, Blockage) else network.timetable(times)


def _last_round(chain: list[int]) -> list[int]:
    again = max((at for at, event in enumerate(chain[:-1]) if event == chain[-1]), default=0)
    return chain[again:]
