"""How the searches share the time. See docs/methods/local-search.md."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from batchwright.model.instance import Instance, Schedule
from batchwright.model.terms import counts_lateness
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.local_search import flow_shops, lists, tabu
from batchwright.solvers.local_search.flow_shops.hybrid import HybridWalker
from batchwright.solvers.local_search.flow_shops.line import LineWalker
from batchwright.solvers.local_search.flow_shops.parameters import HybridParameters, LineParameters
from batchwright.solvers.local_search.lists.annealer import ListAnnealer
from batchwright.solvers.local_search.lists.opening import Opening
from batchwright.solvers.local_search.parameters import Parameters, Share
from batchwright.solvers.local_search.population import Population
from batchwright.solvers.local_search.reinsertion.annealer import Annealer
from batchwright.solvers.local_search.tabu.search import TabuSearch
from batchwright.solvers.run import Run


@dataclass(frozen=True)
class SharingParameters(Parameters):
    """Shares are of the time that is left."""

    # Up to this many operations, the searches on the graph need no rival.
    small_operations: int = 120
    # The trial between an order search and those on the graph. It ends sooner on a small plant, and on a large one
    # lasts about as long as the graph's first schedule takes.
    trial_share: Share = 0.04
    most_trial_seconds_per_operation: float = 0.004
    least_trial_seconds_per_operation: float = 0.00015
    # An order search wins with a cost of at most this many times its rival's. On tardiness it gains far more from a
    # longer run. On the makespan it gains less, as batches cannot overtake.
    winning_tardiness: float = 1.5
    winning_makespan: float = 0.96
    # The winner's share, after which the searches on the graph refine its schedule. Beyond this many seconds of one
    # thread for each batch, it anneals several times.
    order_share: Share = 0.92
    ample_seconds_per_batch: float = 0.5
    # Turns begin this long, and grow by this factor.
    first_turn_seconds: float = 0.05
    turn_growth: float = 1.5
    # While no schedule meets the hard limits, an order search has turns this long beside those of reinsertion.
    order_share_of_turns: Share = 0.3
    # Where tabu search applies it is the stronger, but only reinsertion keeps material in place.
    reinsertion_share: Share = 0.15
    # Under a work limit, threads hear of each other's schedules so many times.
    meetings: int = 8


class OrderSearch(Protocol):
    """Anneals the order in which batches enter the plant, on all the threads that it is given."""

    @property
    def best_cost(self) -> float: ...

    def offer(self, run: Run[Schedule]) -> None: ...

    def improve(self, run: Run[Schedule]) -> None: ...


class LocalSearch:
    """The searches of one instance, which go on from where they were at each call."""

    def __init__(self, instance: Instance, seed: int, parameters: SharingParameters | None = None) -> None:
        self._instance = instance
        self._random = np.random.default_rng(seed)
        self._parameters = parameters or SharingParameters()
        self._threads: list[_GraphSearch] = []
        # The order search, once it has won its trial.
        self._winner: OrderSearch | None = None

    def search(self, run: Run[Schedule]) -> None:
        """All there is to do, until the run is over."""
        if self.hold_trial(run):
            self.anneal_orders(run)
        self.search_graph(run)

    def hold_trial(self, run: Run[Schedule]) -> bool:
        """Find a first schedule and the bound. Return whether an order search does better here than the graph's."""
        instance = self._instance
        parameters = self._parameters
        (rival,) = self._graph_searches(1)
        size = instance.operation_count - len(instance.kept)
        if size <= parameters.small_operations:
            return False
        if instance.earlier:
            rival.start(run)
        seconds = min(parameters.trial_share * run.seconds_left, parameters.most_trial_seconds_per_operation * size)
        seconds = max(seconds, min(run.seconds_left / 4, parameters.least_trial_seconds_per_operation * size))
        random = self._random.spawn(1)[0]
        entrants: list[OrderSearch] = []
        rival_costs: list[float] = []

        def try_graph(part: Run[Schedule]) -> None:
            alone = part.apart()
            ends = part.now + seconds
            rival.start(alone)
            rival.improve(alone.part(seconds=ends - part.now))
            rival_costs.append(alone.best.cost if alone.best else np.inf)

        def try_orders(part: Run[Schedule]) -> None:
            if search := order_search(instance, part, random):
                entrants.append(search)
                search.offer(part)
                search.improve(part.part(seconds=seconds))
            elif run.threads > 1:
                Annealer(instance, random).start(part, hastily=True)

        if run.threads > 1:
            run.as_team([try_graph, try_orders])
        else:
            # The order search has a first schedule sooner, but must not be what its rival starts from.
            untouched = run.apart()
            try_orders(run)
            try_graph(untouched)
        ratio = parameters.winning_tardiness if counts_lateness(instance.term) else parameters.winning_makespan
        for search in entrants:
            if search.best_cost <= ratio * rival_costs[0] and search.best_cost < np.inf:
                self._winner = search
        return self._winner is not None

    def anneal_orders(self, run: Run[Schedule]) -> None:
        """Let the winner of the trial anneal, and the searches on the graph refine what it finds."""
        assert self._winner
        parameters = self._parameters
        ample = parameters.ample_seconds_per_batch * self._instance.batch_count / run.threads
        while not run.over:
            seconds = run.seconds_left / max(1, run.seconds_left // ample)
            turn = run.part(seconds=seconds)
            self._winner.improve(turn.part(seconds=parameters.order_share * seconds))
            self.search_graph(turn)

    def search_graph(self, run: Run[Schedule]) -> None:
        """Ruin and recreate on each thread, with tabu search where that applies."""
        searches = self._graph_searches(run.threads)
        meetings = self._parameters.meetings if run.is_repeatable and run.threads > 1 else 1
        seconds = run.seconds_left / meetings
        while not run.over:
            run.part(seconds=seconds).as_team([search.improve for search in searches])

    def _graph_searches(self, count: int) -> list["_GraphSearch"]:
        while len(self._threads) < count:
            self._threads.append(_GraphSearch(self._instance, self._random.spawn(1)[0], self._parameters))
        return self._threads[:count]


class _GraphSearch:
    """One thread's searches on the timing graph."""

    def __init__(self, instance: Instance, random: np.random.Generator, parameters: SharingParameters) -> None:
        self._instance = instance
        self._random = random
        self._parameters = parameters
        self._annealer = Annealer(instance, random)
        self._tabu: TabuSearch | None = None
        self._turn_seconds = parameters.first_turn_seconds
        self._reinsertion_share = parameters.reinsertion_share

    def start(self, run: Run[Schedule]) -> None:
        if not self._annealer.started:
            self._annealer.start(run)
        run.prove_bound(self._instance.derived(lower_bound))

    def improve(self, run: Run[Schedule]) -> None:
        self.start(run)
        if run.best is None and not run.over:
            self._meet_hard_limits(run)
        if tabu.suits(self._instance):
            self._take_turns(run)
        elif not run.over:
            self._annealer.improve(run)

    def _meet_hard_limits(self, run: Run[Schedule]) -> None:
        """Until there is a valid schedule, an order search takes turns too: on a line it is the quicker to find one."""
        orders = order_search(self._instance, run, self._random)
        while orders and run.best is None and not run.over:
            orders.improve(run.part(seconds=self._parameters.order_share_of_turns * self._turn_seconds))
            if run.best is None:
                self._annealer.improve(run.part(seconds=self._turn_seconds))
            self._turn_seconds *= self._parameters.turn_growth

    def _take_turns(self, run: Run[Schedule]) -> None:
        """Whichever of the two has just improved on the other gets more of the next turn."""
        least_share = self._parameters.reinsertion_share / 2
        while not run.over:
            self._tabu = self._tabu or TabuSearch(self._instance, self._random)
            self._tabu.improve(run.part(seconds=self._turn_seconds * (1 - self._reinsertion_share)))
            if run.over:
                return
            self._annealer.adopt_best(run)
            best = run.best
            self._annealer.anneal_round(run.part(seconds=self._turn_seconds * self._reinsertion_share))
            helped = best is None or self._annealer.best_cost < min(best.cost, self._tabu.best_cost)
            self._reinsertion_share = min(0.9, max(least_share, self._reinsertion_share * (3 if helped else 0.5)))
            self._turn_seconds *= self._parameters.turn_growth


def order_search(instance: Instance, run: Run[Schedule], random: np.random.Generator) -> OrderSearch | None:
    """The one that fits the instance, if any does."""
    if stages := flow_shops.stage_units(instance):
        if counts_lateness(instance.term):
            line = LineParameters()
            return Population(instance, lambda: LineWalker(instance, stages, line), line.meetings, random)
        hybrid = HybridParameters()
        return Population(instance, lambda: HybridWalker(instance, stages, hybrid), hybrid.meetings, random)
    if not lists.suits(instance):
        return None
    opening: Opening | None = Opening.empty(instance)
    if instance.kept or len(instance.recipes) > len(instance.products):
        opening = Opening.begun_in(instance, run.best.timetable) if run.best and run.best.timetable else None
    return ListAnnealer(instance, opening, random) if opening else None
