"""One thread's search: a first schedule, then rounds of annealing that grow longer."""

import math
import os
import time

import numpy as np

from batchwright.model.instance import Schedule, Timetable
from batchwright.solvers.local_search.annealing import anneal
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.construction import extend
from batchwright.solvers.local_search.priorities import batch_order
from batchwright.solvers.local_search.records import Graph
from batchwright.solvers.local_search.review import review
from batchwright.solvers.local_search.sections import anneal_section, section_size, settle
from batchwright.solvers.local_search.timetables import best_timetable, earlier_timetable, follow
from batchwright.solvers.run import Run

_WORK_PER_SLICE = 500_000
_STAYS_PER_SLICE = 1_000
# Offering holds the interpreter, so it gets a small share of the time.
_PAUSE_PER_OFFER = 30


def P(name: str, default: float) -> float:
    return float(os.environ.get("LS_" + name, default))


class Search:
    def __init__(self, blueprint: Blueprint, run: Run[Schedule], seed: int) -> None:
        self._blueprint, self._run, self._instance = blueprint, run, blueprint.instance
        self._random = np.random.default_rng([run.seed, seed])
        self._tardiness = self._instance.problem.objective == "tardiness"
        steps = blueprint.recipes.steps
        self._typical_time = float(steps["shortest"][~steps["is_tank"]].mean())
        weights = [lot.weight for lot in self._instance.lots if lot.weight and lot.due is not None] or [1]
        self._weight, self._lightest = (float(np.mean(weights)), min(weights)) if self._tardiness else (1.0, 0)
        self._deadline_rate = 4 * self._weight
        self._offered, self._next_offer = math.inf, 0.0
        self.graph = self._empty_graph()

    def start(self) -> None:
        """Begin from the run's best schedule, from the one being revised, or from nothing."""
        if self._adopt_best():
            return
        if not (self._instance.earlier and self._follow(earlier_timetable(self._instance))):
            self.graph = self._empty_graph()
        self._complete(disorder=0)

    def improve(self) -> None:
        moves = int(P("ROUND", 30)) * self._instance.batch_count
        while not self._run.over:
            self._anneal(moves)
            moves = int(moves * P("GROW", 1.5))
            state = self.graph.state[0]
            if state["missing"] or (self._run.best is None and self._random.random() < 0.5):
                self._deadline_rate = min(2 * self._deadline_rate, 1e4 * self._weight)
                self.graph = self._empty_graph()
                self._complete(disorder=self._random.random())
            elif (
                self._run.best is None
                or (self.graph.nodes["time"][self.graph.batches["finish"]] > self.graph.batches["deadline"]).any()
            ):
                self._deadline_rate = state["deadline_rate"] = min(4 * self._deadline_rate, 1e4 * self._weight)
                settle(self.graph)
            elif self._random.random() < P("ADOPT", 0.5):
                self._adopt_best()

    def _empty_graph(self) -> Graph:
        graph = self._blueprint.empty_graph()
        state = graph.state[0]
        state["random"], state["best_cost"] = self._random.integers(2**48), self._offered
        state["typical_time"], state["deadline_rate"] = self._typical_time, self._deadline_rate
        sizes = self._blueprint.recipes.sizes
        state["window"] = min(2000, max(P("WIN", 16) * len(self._instance.units), 4 * sizes["nodes"].max(), 100))
        state["first_width"], state["later_width"], state["effort"] = P("FW", 10), P("LW", 4), P("EFFORT", 10)
        state["most_taken"], state["far_share"], state["spread"] = P("K", 4), P("FAR", 0.1), P("SPREAD", 0.3)
        state["wild_share"] = 0.3 if self._instance.operation_count <= 30 else P("WILD", 0.02)
        state["guarded"] = self._large = 2 * self._instance.operation_count > P("LARGE", 4) * state["window"]
        state["most_thrift"], state["noise"] = P("THRIFT", 1) * self._weight, P("NOISE", 0.1)
        state["dive"] = P("DIVE", 3)
        self._aim(graph, building=False)
        return graph

    def _aim(self, graph: Graph, building: bool) -> None:
        """A first schedule is built tight whatever the objective, since that leaves room for the batches to come."""
        state, by_length = graph.state[0], building or not self._tardiness
        state["reach_rate"] = self._weight if by_length else 0
        state["tie_rate"], state["lightest"] = (0, 0) if by_length else (P("TIE", 0.1) * self._weight, self._lightest)

    def _follow(self, timetable: Timetable) -> bool:
        graph = self._empty_graph()
        if followed := follow(self._blueprint, graph, timetable):
            self.graph = graph
        return followed

    def _adopt_best(self) -> bool:
        best = self._run.best
        adopted = best is not None and best.timetable is not None and self._follow(best.timetable)
        self._offer()
        return adopted

    def _complete(self, disorder: float) -> None:
        graph, state = self.graph, self.graph.state[0]
        order = batch_order(self._blueprint, self._random, disorder)
        order = order[~graph.batches["placed"][order]]
        self._aim(graph, building=True)
        state["width"], state["budget"], state["jitter"] = P("CW", 7), P("CB", 20), 0.01 * self._typical_time
        state["waste_rate"], state["spill_rate"], state["thrift"] = 0, 0, P("CTHRIFT", 20) * self._weight
        state["patience"], state["dive"] = P("CB", 20), P("CD", 4)
        dues, weights = graph.batches["due"].copy(), graph.batches["weight"].copy()
        graph.batches["due"], graph.batches["weight"] = 0, P("FLOW", 0.5) * self._weight
        size = max(1, _STAYS_PER_SLICE // len(graph.frames))
        for first in range(0, len(order), size):
            if self._run.over:
                return
            extend(graph, order[first : first + size])
        graph.batches["due"], graph.batches["weight"] = dues, weights
        state["dive"] = P("DIVE", 3)
        self._aim(graph, building=False)
        if not settle(graph):
            self.graph = self._empty_graph()
        self._offer()

    def _anneal(self, moves: int) -> None:
        """Cool down over this many moves, or over the time that is left if another round would not fit in it."""
        run, graph, state = self._run, self.graph, self.graph.state[0]
        hot, cold = (share * self._typical_time * self._weight for share in (P("HOT", 0.3), P("COLD", 0.05)))
        first, began, seconds, progress = int(state["moves"]), time.monotonic(), run.seconds_left, 0.0
        work = min(_WORK_PER_SLICE, 50 * moves)
        while progress < 1 and not run.over:
            state["temperature"], state["goal"] = hot * (cold / hot) ** progress, run.bound or 0
            late = graph.nodes["time"][graph.batches["finish"]] > graph.batches["due"]
            late_weight = graph.batches["weight"][late].sum() / 2
            state["waste_rate"] = P("WASTE", 0.5) * (self._weight + late_weight) * (self._instance.operation_count > 30)
            size = section_size(graph, P("SEC", 2))
            if (
                self._large
                and not state["missing"]
                and size < state["ordered"]
                and self._random.random() > P("GLOBAL", 0.15)
            ):
                state["far_share"] = P("FAR", 0.1)
                anneal_section(graph, self._random, size, int(work * P("SW", 1)))
            else:
                state["far_share"] = 0.8 if self._large else P("FAR", 0.1)
                state["spill_rate"], state["least_spill"] = state["lightest"] + late_weight, 0
                review(graph)
                anneal(graph, work)
            if time.monotonic() >= self._next_offer or state["best_cost"] <= state["goal"]:
                self._offer()
            by_moves, by_time = (state["moves"] - first) / moves, (time.monotonic() - began) / seconds
            progress = max(progress, by_time if by_time > 0.4 * by_moves else by_moves)
        self._offer()

    def _offer(self) -> None:
        cost, best = self.graph.state[0]["best_cost"], self._run.best
        if cost < self._offered and (best is None or cost <= best.cost):
            began = time.thread_time()
            self._run.offer(Schedule.of(self._instance, best_timetable(self._blueprint, self.graph)))
            self._next_offer = time.monotonic() + _PAUSE_PER_OFFER * (time.thread_time() - began)
        self._offered = cost
