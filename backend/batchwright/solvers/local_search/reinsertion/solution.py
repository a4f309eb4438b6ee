"""A graph with its workspace: making an empty one, and schedules in and out."""

import math
from typing import NamedTuple

import numpy as np

from batchwright.compiled.arrays import assign
from batchwright.model.instance import Instance, Ints, Timetable
from batchwright.solvers.local_search.reinsertion import records
from batchwright.solvers.local_search.reinsertion.records import Workspace
from batchwright.solvers.local_search.reinsertion.sections import settle
from batchwright.solvers.local_search.scales import Scales
from batchwright.timing.decisions import Decisions
from batchwright.timing.graph import Graph, rank_stays
from batchwright.timing.problem_data import ProblemData
from batchwright.timing.records import EVENT
from batchwright.timing.retiming import install
from batchwright.timing.rules.sequencing import ranked_batches


class Solution(NamedTuple):
    """What the kernels of one thread work on."""

    graph: Graph
    space: Workspace

    @classmethod
    def empty(cls, instance: Instance, seed: int) -> "Solution":
        """No batch is placed, and the vessels' time has the prices of the plant's scales."""
        data = ProblemData.of(instance)
        prices = Scales.of(instance).prices
        options = data.recipes.options
        steps = data.recipes.steps.copy()
        steps["cheapest"] = np.minimum.reduceat(prices[options["vessel"]] * options["time"], steps["first_option"])
        graph = data.empty_graph()._replace(steps=steps)
        graph.vessels["price"] = prices
        batches = len(graph.batches)
        stays = len(graph.stays)
        depth = int(data.recipes.sizes["stays"].max())
        space = Workspace(
            settings=np.zeros(1, records.SETTINGS),
            insertion=np.zeros(1, records.INSERTION),
            progress=np.zeros(1, records.PROGRESS),
            options=options,
            group_after=data.recipes.group_after,
            batch_of_event=data.events.batch,
            frames=np.zeros(depth, records.FRAME),
            need=np.zeros(1, records.NEED),
            choices=np.zeros(depth * records.CHOICES_PER_STAY + 1, records.CHOICE),
            chosen=np.zeros(depth, records.CHOICE),
            finishing=np.arange(batches, dtype=np.int32),
            taken=np.zeros(batches, np.int32),
            removals=np.zeros(batches, records.REMOVAL),
            earlier=np.zeros(stays, records.CHOICE),
            accepted_times=np.zeros(len(graph.nodes), np.int64),
            loose=np.zeros(len(graph.nodes), np.int32),
            best_times=np.zeros(len(data.events), np.int64),
            best_vessels=np.zeros(stays, np.int64),
            best_lengths=np.zeros(stays, np.int64),
            best_ranks=np.zeros(stays, np.int64),
        )
        assign(space.progress, seed=seed, missing=batches, finishing=batches, best_cost=math.inf)
        return cls(graph, space)

    def follow(self, instance: Instance, decisions: Decisions) -> bool:
        """Give an empty solution these sequences. False if they have no timing; it is then of no more use."""
        self.graph.batches["placed"] = decisions.placed
        self.space.progress["missing"] = np.count_nonzero(~decisions.placed)
        if not install(self.graph, decisions.placings, decisions.sequence):
            return False
        if not self._keeps_order(instance, decisions.sequence):
            return False
        self.graph.nodes["time"][::EVENT] = decisions.times
        return settle(self.graph, self.space)

    def best_timetable(self, instance: Instance) -> Timetable:
        space = self.space
        return ProblemData.of(instance).timetable(
            space.best_times, space.best_vessels, space.best_lengths, space.best_ranks
        )

    def timetable(self, instance: Instance) -> Timetable:
        """The graph as it stands, with every batch placed, whether or not it meets its deadlines."""
        graph = self.graph
        ranks = np.zeros(len(graph.stays), np.int64)
        rank_stays(graph.vessels, graph.stays, ranks)
        times = np.array(graph.nodes["time"][::EVENT])
        return ProblemData.of(instance).timetable(times, graph.stays["vessel"], graph.stays["length"], ranks)

    def _keeps_order(self, instance: Instance, sequence: Ints) -> bool:
        """Whether the rules of order hold. Without overtaking, this also ranks the batches."""
        stays = self.graph.stays
        ranked = ranked_batches(instance, stays, stays["vessel"], sequence)
        if ranked is None:
            return False
        self.graph.batches["rank"][ranked] = np.arange(len(ranked))
        self.space.progress["top_rank"] = len(ranked)
        return True
