"""How the methods share the threads and the time. All report to one run, so each starts from the others' best."""

from collections.abc import Callable
from functools import cached_property

from batchwright.model.instance import Instance, Schedule
from batchwright.solvers import cp_sat, lines, local_search, sgraph
from batchwright.solvers.bounds import lower_bound
from batchwright.solvers.conflict import obvious_conflict
from batchwright.solvers.run import Run

Search = Callable[[Run[Schedule]], None]

# Up to this many operations a proof is worth a thread throughout, and up to this many, a share of one.
_SMALL, _MEDIUM = 80, 400
_MEDIUM_PROOF_SHARE = 0.3
_LONE_PROOF_SHARE = 0.6
# CP-SAT's windows gain where local search has stalled, which on a larger plant it has not.
_POLISHED, _POLISHING_SHARE = 1000, 0.3
# The S-graph search ends most small problems in this time, before OR-Tools could be loaded.
_OPENING_SECONDS = 0.25
_FIRST_TURN_SECONDS = 0.5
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


class _Portfolio:
    def __init__(self, instance: Instance, run: Run[Schedule]) -> None:
        self._instance, self._run = instance, run
        self._size = instance.operation_count - len(instance.kept)
        self._graph_fits = sgraph.METHOD.refusal(instance) is None
        self._model_fits = cp_sat.METHOD.refusal(instance) is None

    def search(self) -> None:
        run = self._run
        if self._size <= _MEDIUM and not run.over:
            run.prove_bound(lower_bound(self._instance))
            if self._graph_fits:
                self._graph(run.part(seconds=min(_OPENING_SECONDS, run.seconds_left / 4)))
        if run.over:
            return
        if run.threads == 1:
            self._alone(run)
        else:
            helpers = max(1, run.threads // 2)
            first, second = run.part(threads=run.threads - helpers), run.part(threads=helpers, seed=run.seed + 1)
            run.side_by_side(lambda: self._improve(first), lambda: self._assist(second))

    def _alone(self, run: Run[Schedule]) -> None:
        """On one thread, local search opens and closes, so that a proof out of reach costs little quality."""
        self._improve(run.part(seconds=min(0.1, run.seconds_left / 4)))
        if self._size <= _MEDIUM:
            share = _LONE_PROOF_SHARE if self._size <= _SMALL else _MEDIUM_PROOF_SHARE / 2
            self._take_turns(run.part(seconds=share * run.seconds_left), self._provers())
        self._improve(run)

    def _assist(self, run: Run[Schedule]) -> None:
        """Try for a proof while one may be in reach, and then help to improve the schedule."""
        if self._size <= _MEDIUM:
            share = 1 if self._size <= _SMALL else _MEDIUM_PROOF_SHARE
            self._take_turns(run.part(seconds=share * run.seconds_left), self._provers())
        if self._size <= _POLISHED:
            self._improve(run.part(seconds=(1 - _POLISHING_SHARE) * run.seconds_left))
            if not run.over:
                cp_sat.polish(self._instance, run)
        self._improve(run)

    def _provers(self) -> list[tuple[Search, float]]:
        """Each exact method with the length of its turns. Blocking favours the S-graph, and storage CP-SAT."""
        blocking = any(task.storage != "UIS" for task in self._instance.tasks)
        provers: list[tuple[Search, float]] = []
        if self._graph_fits:
            provers.append((self._graph, 4 if blocking else 0.5))
        if self._model_fits:
            provers.append((self._model, 1 if provers and blocking else 4))
        return sorted(provers, key=lambda prover: -prover[1])

    @staticmethod
    def _take_turns(run: Run[Schedule], searches: list[tuple[Search, float]]) -> None:
        """CP-SAT starts afresh at each turn, so turns grow threefold, and a search on its own is not interrupted."""
        seconds = _FIRST_TURN_SECONDS if len(searches) > 1 else run.seconds_left
        while searches and not run.over:
            for method, length in searches:
                if not run.over:
                    method(run.part(seconds=length * seconds))
            seconds *= 3

    def _improve(self, run: Run[Schedule]) -> None:
        if not run.over:
            local_search.METHOD.search(self._instance, run)

    def _model(self, run: Run[Schedule]) -> None:
        cp_sat.search_model(self._instance, run)

    @cached_property
    def _graph(self) -> Search:
        from batchwright.solvers.sgraph.driver import Search

        return Search(self._instance, self._run).go_on
