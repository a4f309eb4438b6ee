"""How the methods share the threads and the time. All report to one run, so each starts from the others' best."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from batchwright.model.instance import Instance, Schedule
from batchwright.planning.conflict import obvious_conflict
from batchwright.solvers import cp_sat, learning, lines, local_search, sgraph
from batchwright.solvers.allotment import allot
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.bounds.start_up import prove_start_up_bound
from batchwright.solvers.run import Run

if TYPE_CHECKING:
    from batchwright.solvers.local_search.driver import LocalSearch

Search = Callable[[Run[Schedule]], None]
# A search, and the relative length of its turns.
Turn = tuple[Search, float]

# Up to this many operations a proof is worth a thread throughout, and up to this many, a share of one.
_SMALL, _MEDIUM = 120, 400
_MEDIUM_PROOF_SHARE = 0.3
_LONE_PROOF_SHARE = 0.6
# Up to this many, local search is soon done, and gives up turns to the exact methods.
_TINY = 80
# Where annealing the order does best, the other methods still get this share of the time, if the gap is this small.
_PROOF_SHARE_BESIDE_ORDERS = 0.12
_PROMISING_GAP = 0.1
# CP-SAT's windows gain where local search has stalled, which on a larger plant it has not.
_POLISHED, _POLISHING_SHARE = 1000, 0.3
# Sharing out the work starts from a fair schedule. Each round of it gets a share of the time, and some leeway.
_WARMING_SHARE, _BALANCING_SHARE = 0.08, 0.22
_LEEWAYS = (0, 0.3, 0.5)
# Within this gap, the busiest unit's start-up may be all that the bound lacks. It gets at most this share of the time.
_CLOSE_GAP = 0.03
_START_UP_SHARE = 0.05
# The S-graph search ends the easiest blocking problems in this time, before the others could be set up.
_OPENING_SECONDS = 0.03
# Up to this many operations it opens under any storage, and where it does not fit, CP-SAT does.
_TRIVIAL = 20
_FIRST_TURN_SECONDS = 0.05
# Where batches may overtake on a line, common orders get this share of the time first.
_LINE_SHARE = 0.3
# When rescheduling, this share is kept back for moving as little as possible.
_SETTLING_SHARE = 0.2


def search(instance: Instance, run: Run[Schedule]) -> None:
    if causes := obvious_conflict(instance):
        run.prove_infeasible(causes)
        return
    if lines.is_line(instance):
        general = not lines.settles(instance) and local_search.METHOD.refusal(instance) is None
        lines.search_line(instance, run.part(seconds=_LINE_SHARE * run.seconds_left) if general else run)
        if not general:
            return
    if instance.earlier:
        _Portfolio(instance, run.part(seconds=(1 - _SETTLING_SHARE) * run.seconds_left)).search()
        cp_sat.settle(instance, run)
    else:
        _Portfolio(instance, run).search()


def search_repeatably(instance: Instance, run: Run[Schedule]) -> None:
    """Under a work limit. The other methods end their steps by the clock, so they take no part."""
    if causes := obvious_conflict(instance):
        run.prove_infeasible(causes)
    else:
        local_search.METHOD.search(instance, run)


class _Portfolio:
    def __init__(self, instance: Instance, run: Run[Schedule]) -> None:
        self._instance = instance
        self._run = run
        self._size = instance.operation_count - len(instance.kept)
        self._graph_fits, self._learning_fits, self._model_fits = (
            method.METHOD.refusal(instance) is None for method in (sgraph, learning, cp_sat)
        )
        self._blocking = any(task.storage != "UIS" for task in instance.tasks)
        # Clause learning is the likeliest to find a proof, so on a small plant it is not interrupted.
        self._learns_alone = self._learning_fits and self._size <= _SMALL and run.threads > 1

    def search(self) -> None:
        run = self._run
        if self._size <= _MEDIUM and not run.over:
            run.prove_bound(self._instance.derived(lower_bound))
            self._open(run)
        if run.over:
            return
        orders_won = self._size > _SMALL and self._searches[0].hold_trial(run)
        if self._size > _SMALL and self._gap_within(_CLOSE_GAP) and not run.over:
            cp_sat.load()
            prove_start_up_bound(self._instance, run.part(seconds=_START_UP_SHARE * run.seconds_left))
        if not orders_won:
            self._share_out(run)
            return
        if self._size <= _MEDIUM and self._gap_within(_PROMISING_GAP):
            self._share_out(run.part(seconds=_PROOF_SHARE_BESIDE_ORDERS * run.seconds_left))
        self._searches[0].anneal_orders(run)

    def _gap_within(self, gap: float) -> bool:
        best = self._run.best
        return best is not None and (self._run.bound or 0) >= (1 - gap) * best.cost

    def _share_out(self, run: Run[Schedule]) -> None:
        if run.over:
            return
        if run.threads == 1:
            self._alone(run)
        else:
            helpers = 1 if self._learns_alone else run.threads // 2
            first = run.part(threads=run.threads - helpers)
            second = run.part(threads=helpers, seed=run.seed + 1)
            run.side_by_side(lambda: self._lead(first), lambda: self._assist(second))

    def _open(self, run: Run[Schedule]) -> None:
        seconds = min(_OPENING_SECONDS, run.seconds_left / 4)
        if self._graph_fits and (self._blocking or self._size <= _TRIVIAL):
            self._graph(run.part(seconds=seconds))
        elif self._model_fits and self._size <= _TRIVIAL:
            cp_sat.load()
            self._model(run.part(seconds=4 * seconds))

    def _alone(self, run: Run[Schedule]) -> None:
        """On one thread, local search opens and closes, so that a proof out of reach costs little quality."""
        self._improve(run.part(seconds=min(0.1, run.seconds_left / 4)))
        if self._size <= _MEDIUM:
            share = _LONE_PROOF_SHARE if self._size <= _SMALL else _MEDIUM_PROOF_SHARE / 2
            self._take_turns(run.part(seconds=share * run.seconds_left), self._provers())
        self._balance(run, _LEEWAYS[:1])
        self._improve(run)

    def _lead(self, run: Run[Schedule]) -> None:
        if self._learns_alone:
            self._take_turns(run, [(self._improve, 1 if self._size <= _TINY else 8), *self._provers()])
        self._improve(run)

    def _assist(self, run: Run[Schedule]) -> None:
        """Try for a proof while one may be in reach, and then help to improve the schedule."""
        if self._learns_alone:
            self._learn(run)
        elif self._size <= _MEDIUM:
            share = 1 if self._size <= _TINY else _MEDIUM_PROOF_SHARE
            self._take_turns(run.part(seconds=share * run.seconds_left), self._provers())
        else:
            self._help(run.part(seconds=_WARMING_SHARE * run.seconds_left))
        self._balance(run, _LEEWAYS)
        if self._size <= _POLISHED:
            self._help(run.part(seconds=(1 - _POLISHING_SHARE) * run.seconds_left))
            if not run.over:
                cp_sat.polish(self._instance, run)
        self._help(run)

    def _balance(self, run: Run[Schedule], leeways: Sequence[float]) -> None:
        """The best shares may leave no good order, so further rounds take others, from further up the gap."""
        seconds = _BALANCING_SHARE * run.seconds_left
        if not local_search.tabu.suits(self._instance):
            # Only tabu search can follow the shares, so a quick try at their bound is all that there is to gain.
            seconds = seconds / 3
            leeways = leeways[:1]
        for number, leeway in enumerate(leeways):
            self._allot(run.part(seconds=seconds, seed=run.seed + number), leeway)

    def _allot(self, run: Run[Schedule], leeway: float = 0) -> None:
        shares = {} if run.over else allot(self._instance, run.part(seconds=0.6 * run.seconds_left), leeway)
        if not run.over:
            local_search.search_within(self._instance, run, shares)

    def _provers(self) -> list[Turn]:
        """The exact methods that take turns. Blocking favours the S-graph, and storage CP-SAT."""
        turns: list[Turn] = []
        if self._learning_fits and not self._learns_alone:
            turns.append((self._learn, 3))
        if self._graph_fits:
            turns.append((self._branch, 3 if self._blocking else 0.5))
        if turns:
            turns.append((self._allot, 1 if self._blocking else 3))
        if self._model_fits:
            turns.append((self._model, 1 if self._blocking else 6))
        return turns

    @staticmethod
    def _take_turns(run: Run[Schedule], turns: list[Turn]) -> None:
        """CP-SAT starts afresh at each turn, so turns grow threefold, and a search on its own is not interrupted."""
        seconds = _FIRST_TURN_SECONDS if len(turns) > 1 else run.seconds_left
        while turns and not run.over:
            for method, length in turns:
                if not run.over:
                    method(run.part(seconds=length * seconds))
            seconds *= 3

    def _improve(self, run: Run[Schedule]) -> None:
        if not run.over:
            self._searches[0].search_graph(run)

    def _help(self, run: Run[Schedule]) -> None:
        """Improve the schedule on the assisting threads."""
        if not run.over:
            self._searches[1].search_graph(run)

    def _model(self, run: Run[Schedule]) -> None:
        cp_sat.search_model(self._instance, run)

    def _branch(self, run: Run[Schedule]) -> None:
        self._graph(run)

    def _learn(self, run: Run[Schedule]) -> None:
        self._learning(run)

    # These are set up at their first turn, and go on from where they were at each later one.

    @cached_property
    def _searches(self) -> list["LocalSearch"]:
        """Local search for the leading threads, and for the assisting ones."""
        return [local_search.searches(self._instance, self._run.seed + side) for side in range(2)]

    @cached_property
    def _graph(self) -> Search:
        from batchwright.solvers.sgraph.driver import Search

        return Search(self._instance, self._run).go_on

    @cached_property
    def _learning(self) -> Search:
        from batchwright.solvers.learning.driver import Search

        return Search(self._instance, self._run.seed).go_on
