"""One thread's search by insertion: a first schedule, then rounds of annealing that grow longer."""

import time

import numpy as np

from batchwright.model.instance import Schedule, Timetable
from batchwright.solvers.local_search.blueprint import Blueprint
from batchwright.solvers.local_search.construction import extend
from batchwright.solvers.local_search.moves import anneal
from batchwright.solvers.local_search.priorities import Priorities, Reals
from batchwright.solvers.local_search.records import Graph
from batchwright.solvers.local_search.reporting import Reporter
from batchwright.solvers.local_search.review import review
from batchwright.solvers.local_search.sections import anneal_section, section_size, settle
from batchwright.solvers.local_search.timetables import best_timetable, earlier_timetable, follow
from batchwright.solvers.local_search.tuning import Tuning
from batchwright.solvers.run import Run

_WORK_PER_SLICE = 500_000
_PAUSE_PER_ADOPTION = 100
_GROWTH = 1.5
# In a large plant, this share of the slices moves batches over long distances.
_WHOLE_PLANT_SHARE = 0.1


class Annealer:
    def __init__(self, blueprint: Blueprint, run: Run[Schedule], random: np.random.Generator) -> None:
        self._blueprint, self._instance, self._run, self._random = blueprint, blueprint.instance, run, random
        self._tuning, self._reporter = Tuning(blueprint), Reporter(run)
        self._priorities = Priorities(blueprint, random)
        self._moves = self._tuning.first_round
        # The run's best schedule when last looked at.
        self._seen: Schedule | None = None
        self._next_adoption = 0.0
        self.graph = self._empty_graph()

    @property
    def best_cost(self) -> float:
        return float(self.graph.state[0]["best_cost"])

    def start(self, *, hastily: bool = False) -> None:
        """Begin from the run's best schedule, from the one being revised, or from nothing."""
        if not self.adopt_best():
            if self._instance.earlier:
                self._follow(earlier_timetable(self._instance))
            self._complete(np.zeros(len(self._instance.products)), hastily=hastily)

    def adopt_best(self) -> bool:
        best = self._seen = self._run.best
        began = time.thread_time()
        adopted = best is not None and best.timetable is not None and self._follow(best.timetable)
        self._next_adoption = time.monotonic() + _PAUSE_PER_ADOPTION * (time.thread_time() - began)
        return adopted

    def catch_up(self) -> None:
        """Adopt a schedule that another search has found, if it beats all of this one's."""
        if (best := self._run.best) and best is not self._seen and best.cost < self.best_cost:
            self.adopt_best()

    def anneal_round(self, run: Run[Schedule]) -> None:
        """Cool down over the round's moves, or over the time that is left if another round would not fit in it."""
        began, seconds, progress, moves = time.monotonic(), run.seconds_left, 0.0, 0
        while progress < 1 and not run.over:
            moves += self._anneal_slice(progress, moves / progress if progress else self._tuning.first_round)
            self._offer(urgent=False)
            if time.monotonic() >= self._next_adoption:
                self.catch_up()
            by_moves, by_time = moves / self._moves, (time.monotonic() - began) / seconds
            progress = max(progress, by_time if by_time > 0.4 * by_moves else by_moves)
        self._offer(urgent=True)
        self._moves = int(self._moves * _GROWTH)

    def choose_next_start(self) -> None:
        """Go on from here or from the best; or, while the hard limits are not met, press harder on them."""
        graph = self.graph
        missing = graph.state[0]["missing"]
        if missing or (graph.nodes["time"][graph.batches["finish"]] > graph.batches["deadline"]).any():
            self._tuning.press_deadlines()
            if (missing or not self._tuning.large) and self._random.random() < 0.5 and not self.adopt_best():
                self.graph = self._empty_graph()
                self._complete(self._random.random() * self._random.uniform(-1, 1, len(self._instance.products)))
        elif self._random.random() < self._tuning.return_share:
            self.adopt_best()

    def _empty_graph(self) -> Graph:
        graph = self._blueprint.empty_graph()
        graph.state["seed"] = self._random.integers(2**31)
        self._tuning.for_improving(graph)
        return graph

    def _follow(self, timetable: Timetable) -> bool:
        graph = self._empty_graph()
        if followed := follow(self._blueprint, graph, timetable):
            self.graph = graph
            self._offer(urgent=True)
        return followed

    def _complete(self, shifts: Reals, *, hastily: bool = False) -> None:
        graph, order, done = self.graph, self._priorities.order(shifts), 0
        order = order[~graph.batches["placed"][order]]
        with self._tuning.for_building(graph):
            while done < len(order):
                if self._run.over:
                    return
                self._tuning.pace_building(graph, done / len(order), self._run)
                if hastily:
                    graph.state["width"] = min(1, graph.state[0]["width"])
                done += extend(graph, order[done:], _WORK_PER_SLICE)
        if not settle(graph):
            self.graph = self._empty_graph()
        self._offer(urgent=True)

    def _anneal_slice(self, progress: float, round_moves: float) -> int:
        """Anneal for some hundredths of a second, and return the number of moves."""
        graph, state, tuning = self.graph, self.graph.state[0], self._tuning
        state["moves"], state["uphill"], size = 0, 0, section_size(graph)
        work = max(min(_WORK_PER_SLICE, 50 * self._moves), 10 * int(state["ordered"]))
        in_section = tuning.large and not state["missing"] and size < state["ordered"]
        in_section = in_section and self._random.random() > _WHOLE_PLANT_SHARE
        tuning.for_slice(graph, progress, round_moves, in_section)
        state["goal"] = self._run.bound or 0
        if in_section:
            anneal_section(graph, self._random, size, work)
        elif review(graph):
            anneal(graph, work)
        tuning.note_slice(progress, state["moves"], state["uphill"])
        return int(state["moves"])

    def _offer(self, urgent: bool) -> None:
        self._reporter.offer(self.best_cost, self._best_schedule, urgent=urgent)

    def _best_schedule(self) -> Schedule:
        return Schedule.of(self._instance, best_timetable(self._blueprint, self.graph))
