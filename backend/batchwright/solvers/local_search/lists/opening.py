"""What a list is built on: an empty plant, or the batches of which rescheduling keeps a part."""

from dataclasses import dataclass, replace

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Instance, Ints, Schedule, Timetable
from batchwright.timing.builder import Builder
from batchwright.timing.decisions import Decisions, decisions_in
from batchwright.timing.lists import built, empty_occupancy
from batchwright.timing.network import Blockage, Network, earliest_timetable
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import SUPERSEDED


@dataclass(frozen=True)
class Opening:
    """The `placed` batches go ahead of the list in every vessel. They leave this occupancy, at this much lateness."""

    instance: Instance
    placed: Records
    occupancy: Ints
    lateness: float = 0
    decisions: Decisions | None = None

    @classmethod
    def empty(cls, instance: Instance) -> "Opening":
        return cls(instance, np.zeros(instance.batch_count, bool), empty_occupancy(instance))

    @classmethod
    def begun_in(cls, instance: Instance, timetable: Timetable) -> "Opening | None":
        """The begun and pinned batches, in their vessels and order in this timetable. None if that leaves no list."""
        data = ProblemData.of(instance)
        begun = data.batches["started"]
        whole = decisions_in(instance, timetable)
        sequence = whole.sequence[begun[data.events.stay_batch[whole.sequence]]]
        decisions = replace(whole, placed=begun, sequence=sequence)
        network = Network(instance, decisions)
        times = network.earliest(network.floors, network.ceilings, np.flatnonzero(begun[data.events.batch]))
        if begun.all() or isinstance(times, Blockage):
            return None
        occupancy = empty_occupancy(instance)
        # A vessel's stays come in order, so the last one's entry stands.
        for stay in sequence[data.stays["past"][sequence] != SUPERSEDED].tolist():
            vessel = whole.placings["vessel"][stay]
            occupancy[vessel] = times[data.events.exits[stay]]
            occupancy[len(data.vessels) + vessel] = data.stays["product"][stay]
        finishes = times[data.events.finishes[begun]]
        occupancy[-1] = finishes.max(initial=0)
        lateness = data.batches["weight"][begun] @ np.maximum(0, finishes - data.batches["due"][begun])
        return cls(instance, begun, occupancy, float(lateness), replace(decisions, times=times))

    def schedule(self, builder: Builder, entries: Records) -> Schedule | None:
        """The schedule of the opening and then the list, if the graph has valid times for it."""
        decisions = built(self.instance, builder, entries, self.occupancy)
        if decisions and self.decisions:
            events = ProblemData.of(self.instance).events
            decisions = Decisions(
                placed=decisions.placed | self.placed,
                placings=np.where(self.placed[events.stay_batch], self.decisions.placings, decisions.placings),
                sequence=np.append(self.decisions.sequence, decisions.sequence),
                times=np.where(self.placed[events.batch], self.decisions.times, decisions.times),
            )
        timetable = earliest_timetable(self.instance, decisions) if decisions else None
        return Schedule.of(self.instance, timetable) if timetable else None
