"""The search's settings, scaled to the plant. docs/methods/local-search.md gives the reasons."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from batchwright.model.instance import Schedule
from batchwright.solvers.kernels import Records
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.records import Graph
from batchwright.solvers.run import Run

# Up to this many operations, the search aims at the very optimum and takes many random steps to reach it.
_TINY = 30
_MOST_BOOST = 10


def P(name: str, default: float) -> float:
    return float(os.environ.get("LS_" + name, default))


class Tuning:
    """Times scale with a typical processing time, and costs with that times a typical `weight` of lateness."""

    def __init__(self, blueprint: Blueprint) -> None:
        instance, recipes = blueprint.instance, blueprint.recipes
        self._tardiness = instance.problem.objective == "tardiness"
        self._typical_time = float(recipes.steps["shortest"][~recipes.steps["is_tank"]].mean())
        weights = [lot.weight for lot in instance.lots if lot.weight and lot.due is not None] or [1]
        self._weight, self._lightest = (float(np.mean(weights)), min(weights)) if self._tardiness else (1.0, 0)
        self._deadline_rate = 4 * self._weight
        self._tiny = instance.operation_count <= _TINY
        # About as many events as happen while a few batches pass through the plant.
        self._window = int(min(2000, max(P("WIN", 16) * len(instance.units), 4 * recipes.sizes["nodes"].max(), 100)))
        self.large = 2 * instance.operation_count > P("LARGE", 4) * self._window
        self.first_round = int(P("ROUND", 30)) * instance.batch_count
        self._building_since, self._boost = 0.0, 1.0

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
            tie_rate=P("TIE", 0.1) * self._weight * self._tardiness,
            lightest=self._lightest,
            most_taken=P("K", 4),
            first_width=P("FW", 10),
            later_width=P("LW", 4),
            effort=P("EFFORT", 10),
            dive=P("DIVE", 3),
            spread=P("SPREAD", 0.3),
            noise=P("NOISE", 0.1),
            wild_share=0.3 if self._tiny else P("WILD", 0.02),
            most_thrift=P("THRIFT", 1) * self._weight,
        )

    @contextmanager
    def for_building(self, graph: Graph) -> Iterator[None]:
        """Whatever the objective, keep every finish early: that leaves most room for the batches to come."""
        batches = graph.batches
        due, weight = batches["due"].copy(), batches["weight"].copy()
        batches["due"], batches["weight"] = 0, P("FLOW", 0.5) * self._weight
        _set(graph, reach_rate=self._weight, tie_rate=0, lightest=0, waste_rate=0, spill_rate=0)
        _set(graph, thrift=P("CTHRIFT", 20) * self._weight, jitter=0.01 * self._typical_time)
        _set(graph, width=7, patience=20, budget=20, dive=4)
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
        # A delay at a random moment reaches about half of the late batches.
        graph.state["deadline_rate"] = self._deadline_rate
        delayed = delay_costs(graph).sum() / 2
        hot = P("HOT", 0.4) * min(1, math.sqrt(round_moves / len(graph.batches) / P("AMPLE", 1000)))
        heat = self._boost * hot * math.pow(P("COOL", 0.2), progress)
        waste = (
            P("TWASTE", 0.3) * (self._weight + delayed)
            if self._tardiness
            else P("WASTE", 2) + P("TWASTE", 0.3) * delayed
        )
        _set(
            graph,
            temperature=self._typical_time * self._weight * heat,
            waste_rate=0 if self._tiny else waste,
            spill_rate=self._lightest + delayed,
            least_spill=0,
            far_share=P("GFAR", 0.8) if self.large and not in_section else P("FAR", 0.1),
        )

    def note_slice(self, progress: float, moves: int, uphill: int) -> None:
        """Heat a search that has frozen: where batches fit tightly, every step from a good schedule is a long one."""
        wanted = moves * P("UP", 0.04) * math.pow(P("UPC", 0.15), progress)
        self._boost = min(_MOST_BOOST, max(1.0, self._boost * (1.08 if uphill < wanted else 0.92)))


def delay_costs(graph: Graph) -> Records:
    """By batch: what finishing one tick later would cost."""
    batches, finish = graph.batches, graph.nodes["time"][graph.batches["finish"]]
    overdue = graph.state[0]["deadline_rate"] * (finish > batches["deadline"])
    return batches["weight"] * (finish > batches["due"]) + overdue


def _set(graph: Graph, **settings: float) -> None:
    for name, value in settings.items():
        graph.state[name] = value
