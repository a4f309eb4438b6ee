"""The search's settings, scaled to the plant. docs/methods/local-search.md gives the reasons."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from batchwright.compiled.kernels import Records
from batchwright.model.instance import Schedule
from batchwright.model.terms import counts_lateness
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.records import Graph
from batchwright.solvers.run import Run

# Up to this many operations, the search aims at the very optimum and takes many random steps to reach it.
_TINY = 30
# A round of this many moves a batch starts at this share of a typical processing time, and cools by this factor.
_AMPLE_MOVES, _HOT, _COOLING = 1500, 0.4, 0.2
# The share of moves that should go uphill as a round starts, and how it falls. Below that, the heat is boosted.
_UPHILL, _UPHILL_FALL, _MOST_BOOST = 0.035, 0.15, 10


class Tuning:
    """Times scale with a typical processing time, and costs with that times a typical weight of lateness."""

    def __init__(self, blueprint: Blueprint) -> None:
        instance, recipes = blueprint.instance, blueprint.recipes
        self._tardiness = counts_lateness(instance.term)
        self._typical_time = float(recipes.steps["shortest"][~recipes.steps["is_tank"]].mean())
        weights = [lot.weight for lot in instance.lots if lot.weight and lot.due is not None] or [1]
        self._weight, self._lightest = (float(np.mean(weights)), min(weights)) if self._tardiness else (1.0, 0)
        self._deadline_rate = 4 * self._weight
        self._tiny = instance.operation_count <= _TINY
        self._building_since, self._boost = 0.0, 1.0
        # About as many events as happen while a batch passes through the plant.
        self._window = int(min(2000, max(14 * len(instance.units), 4 * recipes.sizes["nodes"].max(), 100)))
        self.large = instance.operation_count > 2.3 * self._window
        self.first_round = 30 * instance.batch_count
        # How often a round starts from the best schedule. A small plant gains more from looking elsewhere.
        self.return_share = 0.8 if self.large else 0.25

    def press_deadlines(self) -> None:
        self._deadline_rate = min(2 * self._deadline_rate, 1e4 * self._weight)

    def for_improving(self, graph: Graph) -> None:
        _set(
            graph,
            typical_time=self._typical_time,
            window=self._window,
            guarded=self.large,
            reach_rate=0 if self._tardiness else 1,
            deadline_rate=self._deadline_rate,
            tie_rate=0.1 * self._weight * self._tardiness,
            lightest=self._lightest,
            most_taken=4,
            spread=0.3,
            first_width=10,
            later_width=4,
            effort=12,
            dive=3,
            noise=0.2,
            wild_share=0.3 if self._tiny else 0.02,
            most_thrift=2 * self._weight,
        )

    @contextmanager
    def for_building(self, graph: Graph) -> Iterator[None]:
        """Whatever the objective, keep every finish early: that leaves most room for the batches to come."""
        batches = graph.batches
        due, weight = batches["due"].copy(), batches["weight"].copy()
        batches["due"], batches["weight"] = 0, 0.5 * self._weight
        _set(graph, reach_rate=self._weight, tie_rate=0, lightest=0, waste_rate=0, spill_rate=0)
        _set(graph, thrift=20 * self._weight, jitter=0.01 * self._typical_time, patience=20, budget=20, dive=4)
        self._building_since = time.monotonic()
        try:
            yield
        finally:
            batches["due"], batches["weight"] = due, weight
            self.for_improving(graph)

    def pace_building(self, graph: Graph, done: float, run: Run[Schedule]) -> None:
        """Look less deep while the rest would take more than half of the time that is left."""
        needed = (time.monotonic() - self._building_since) * (1 - done) / done if done else 0
        _set(graph, width=7 if needed < run.seconds_left / 2 else 1 if needed < run.seconds_left else 0)

    def for_slice(self, graph: Graph, progress: float, round_moves: float, in_section: bool) -> None:
        """A short round has no time to recover from much heat."""
        _set(graph, deadline_rate=self._deadline_rate)
        # A delay at a random moment reaches about half of the late batches.
        delayed = delay_costs(graph).sum() / 2
        hot = _HOT * min(1, math.sqrt(round_moves / len(graph.batches) / _AMPLE_MOVES))
        waste_rate = 0.3 * (self._weight + delayed) if self._tardiness else 2 + 0.3 * delayed
        _set(
            graph,
            temperature=self._typical_time * self._weight * self._boost * hot * _COOLING**progress,
            waste_rate=0 if self._tiny else waste_rate,
            spill_rate=self._lightest + delayed,
            least_spill=0,
            far_share=0.8 if self.large and not in_section else 0.1,
        )

    def note_slice(self, progress: float, moves: int, uphill: int) -> None:
        """Heat a search that has frozen: where batches fit tightly, every step from a good schedule is a long one."""
        frozen = uphill < moves * _UPHILL * _UPHILL_FALL**progress
        self._boost = min(_MOST_BOOST, max(1.0, self._boost * (1.08 if frozen else 0.92)))


def delay_costs(graph: Graph) -> Records:
    """By batch: what finishing one tick later would cost."""
    batches, finish = graph.batches, graph.nodes["time"][graph.batches["finish"]]
    overdue = graph.state[0]["deadline_rate"] * (finish > batches["deadline"])
    return batches["weight"] * (finish > batches["due"]) + overdue


def _set(graph: Graph, **settings: float) -> None:
    for name, value in settings.items():
        graph.state[name] = value
