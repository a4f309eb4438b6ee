"""One thread's ruin and recreate: a first schedule, then rounds of annealing that grow longer."""

import numpy as np

from batchwright.model.instance import Instance, Schedule
from batchwright.planning.repair import earlier_sequences
from batchwright.solvers.local_search.priorities import Priorities, Reals
from batchwright.solvers.local_search.reinsertion.construction import extend
from batchwright.solvers.local_search.reinsertion.moves import anneal
from batchwright.solvers.local_search.reinsertion.parameters import ReinsertionParameters
from batchwright.solvers.local_search.reinsertion.review import review
from batchwright.solvers.local_search.reinsertion.sections import anneal_section, section_size, settle
from batchwright.solvers.local_search.reinsertion.solution import Solution
from batchwright.solvers.local_search.reinsertion.tuning import Tuning
from batchwright.solvers.local_search.reporting import Reporter, handling_seconds
from batchwright.solvers.run import Run
from batchwright.timing.decisions import Decisions, decisions_in
from batchwright.timing.problem_data import ProblemData

# Taking up another search's schedule is followed by a pause this many times as long as handling one.
_PAUSE_PER_ADOPTION = 400


class Annealer:
    """It honours every rule. Each method works for as long as the run that it is given lasts."""

    def __init__(
        self, instance: Instance, random: np.random.Generator, parameters: ReinsertionParameters | None = None
    ) -> None:
        self._instance = instance
        self._random = random
        self._parameters = parameters or ReinsertionParameters()
        self._tuning = Tuning(ProblemData.of(instance), self._parameters)
        self._reporter = Reporter(instance)
        self._first_round = self._round_moves = self._parameters.first_round_moves * instance.batch_count
        # The run's incumbent when last looked at.
        self._seen: Schedule | None = None
        self._next_adoption = 0.0
        self.started = False
        self.solution = self._empty_solution()

    @property
    def best_cost(self) -> float:
        return float(self.solution.space.progress[0]["best_cost"])

    def start(self, run: Run[Schedule], *, hastily: bool = False) -> None:
        """Begin from the run's incumbent, from the schedule being revised, or from nothing."""
        if not self.adopt_best(run):
            if self._instance.earlier:
                self._follow(run, earlier_sequences(self._instance))
            self._complete(run, np.zeros(len(self._instance.products)), hastily=hastily)

    def improve(self, run: Run[Schedule]) -> None:
        """Anneal round after round."""
        self.catch_up(run)
        while not run.over:
            self.anneal_round(run)
            if not run.over:
                self._choose_next_start(run)

    def adopt_best(self, run: Run[Schedule]) -> bool:
        best = self._seen = run.best
        self._next_adoption = run.now + _PAUSE_PER_ADOPTION * handling_seconds(self._instance)
        if best is None or best.timetable is None:
            return False
        return self._follow(run, decisions_in(self._instance, best.timetable))

    def catch_up(self, run: Run[Schedule]) -> None:
        """Adopt a schedule that another search has found, if it beats all of this one's."""
        if (best := run.best) and best is not self._seen and best.cost < self.best_cost:
            self.adopt_best(run)

    def anneal_round(self, run: Run[Schedule]) -> None:
        """Cool down over the round's moves, or over the time that is left if another round would not fit in it."""
        began = run.now
        seconds = run.seconds_left
        progress = 0.0
        moves = 0
        while progress < 1 and not run.over:
            moves += self._anneal_slice(run, progress, moves / progress if progress else self._first_round)
            self._offer(run, urgent=False)
            self._tuning.seeks_validity &= run.best is None
            if run.now >= self._next_adoption:
                self.catch_up(run)
            by_moves = moves / self._round_moves
            by_time = (run.now - began) / seconds
            progress = max(progress, by_time if by_time > 0.4 * by_moves else by_moves)
        self._offer(run, urgent=True)
        self._round_moves = int(self._round_moves * self._parameters.round_growth)

    def _choose_next_start(self, run: Run[Schedule]) -> None:
        """Go on from here or from the incumbent; or, while the hard limits are not met, press harder on them."""
        graph, space = self.solution
        missing = space.progress[0]["missing"]
        large = self._tuning.large
        self._tuning.seeks_validity = run.best is None and not large
        if self._tuning.seeks_validity:
            self._round_moves = min(self._round_moves, self._parameters.breach_round_moves * len(graph.batches))
        if missing or (graph.nodes["time"][graph.batches["finish"]] > graph.batches["deadline"]).any():
            self._tuning.press_deadlines()
            if (missing or not large) and self._random.random() < 0.5 and not self.adopt_best(run):
                self.solution = self._empty_solution()
                self._complete(run, self._random.random() * self._random.uniform(-1, 1, len(self._instance.products)))
        elif self._random.random() < (self._parameters.large_return_share if large else self._parameters.return_share):
            self.adopt_best(run)

    def _empty_solution(self) -> Solution:
        solution = Solution.empty(self._instance, int(self._random.integers(2**31)))
        self._tuning.for_improving(*solution)
        return solution

    def _follow(self, run: Run[Schedule], decisions: Decisions) -> bool:
        solution = self._empty_solution()
        run.spend(4 * handling_seconds(self._instance))
        if followed := solution.follow(self._instance, decisions):
            self.solution = solution
            self.started = not solution.space.progress[0]["missing"]
            self._offer(run, urgent=True)
        return followed

    def _complete(self, run: Run[Schedule], shifts: Reals, *, hastily: bool = False) -> None:
        """Insert the batches that are missing. If the run ends first, the search has not `started`."""
        graph, space = self.solution
        order = Priorities(self._instance, self._random).order(shifts)
        order = order[~graph.batches["placed"][order]]
        began = run.now
        done = 0
        self.started = False
        with self._tuning.for_building(graph, space):
            while done < len(order) and not run.over:
                # Look less deep while the rest would take more than half of the time that is left.
                needed = (run.now - began) * (len(order) - done) / done if done else 0
                thorough = needed < run.seconds_left / 2 and not hastily
                depth = self._parameters.building_depth if thorough else int(needed < run.seconds_left)
                work = graph.state[0]["work"]
                done += extend(graph, space, order[done:], depth, self._parameters.work_per_slice)
                self._spend(run, work)
        self.started = done == len(order)
        if not (self.started and settle(graph, space)):
            self.solution = self._empty_solution()
        self._offer(run, urgent=True)

    def _anneal_slice(self, run: Run[Schedule], progress: float, round_moves: float) -> int:
        """Anneal for some hundredths of a second, and return the number of moves."""
        graph, space = self.solution
        counts = space.progress[0]
        counts["moves"] = counts["uphill"] = 0
        ordered = int(graph.state[0]["ordered"])
        size = section_size(graph, space)
        work = max(min(self._parameters.work_per_slice, 50 * self._round_moves), 10 * ordered)
        in_section = self._tuning.large and not counts["missing"] and size < ordered
        in_section = in_section and self._random.random() > self._parameters.whole_plant_share
        self._tuning.for_slice(graph, space, progress, round_moves, in_section)
        space.settings["goal"] = run.bound or 0
        before = graph.state[0]["work"]
        if in_section:
            anneal_section(graph, space, self._random, size, work)
        elif review(graph, space):
            anneal(graph, space, work)
        self._spend(run, before)
        self._tuning.note_slice(progress, counts["moves"], counts["uphill"])
        return int(counts["moves"])

    def _spend(self, run: Run[Schedule], work_before: int) -> None:
        work = int(self.solution.graph.state[0]["work"] - work_before)
        run.spend(work / self._parameters.work_per_second + handling_seconds(self._instance))

    def _offer(self, run: Run[Schedule], urgent: bool) -> None:
        if self._reporter.wants(run, self.best_cost, urgent=urgent):
            run.offer(Schedule.of(self._instance, self.solution.best_timetable(self._instance)))
