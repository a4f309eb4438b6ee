"""Which searches run when, and on which thread."""

from functools import partial
from itertools import cycle
from threading import Lock

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.mix.auto.neighbourhoods import NeighbourhoodSearch
from batchwright.solvers.mix.auto.rolling import roll, window_width
from batchwright.solvers.mix.conflict import declare_infeasible
from batchwright.solvers.mix.cp_sat.search import search_whole
from batchwright.solvers.mix.dispatch import offer_dispatched
from batchwright.solvers.mix.relaxation import prove_relaxed_bound
from batchwright.solvers.mix.rules import keeps_rules
from batchwright.solvers.mix.sizes import EXACT_BATCHES, possible_batches
from batchwright.solvers.mix.timing import retimed
from batchwright.solvers.run import Run

# Up to this many possible batches a proof is likely enough to deserve half of the effort.
_PROVABLE_BATCHES = 200
_FIRST_PERIODS = 10
_FINE_PERIODS = 200
# For each pass of the rolling horizon: its windows' width against the usual, its effort and its firmness.
_PASSES = ((1, 0.05, 0.3), (1, 0.05, 0.1), (1.5, 0.15, 0.1), (1.25, 0.1, 0.03), (1.5, 0.15, 0.5))
_ROLLING_SHARE = 0.3


class Portfolio:
    def __init__(self, instance: MixInstance, run: Run[MixSchedule]) -> None:
        self._instance, self._whole_run, self._run = instance, run, run.part()
        self._width = window_width(instance)
        self._passes, self._passes_lock = enumerate(cycle(_PASSES)), Lock()
        self._infeasible = False

    def search(self) -> None:
        instance, run = self._instance, self._run
        if keeps_rules(instance, nothing := instance.schedule(())):
            run.offer(nothing)
        self._note(prove_relaxed_bound(instance, _FIRST_PERIODS, run))
        if not run.over:
            offer_dispatched(instance, run)
        if possible_batches(instance) <= _PROVABLE_BATCHES:
            self._search_short()
        else:
            self._search_long()
        if self._infeasible:
            declare_infeasible(instance, self._whole_run)

    def _search_short(self) -> None:
        run = self._run
        if run.threads == 1:
            self._prove(run.part(seconds=run.seconds_left / 2))
            self._bound()
            self._improve(run)
            return
        helpers = run.threads // 2
        run.side_by_side(lambda: self._prove(run.part(threads=run.threads - helpers)), *self._improvers(helpers))

    def _search_long(self) -> None:
        self._run.side_by_side(*self._improvers(self._run.threads))

    def _improvers(self, count: int) -> list[partial[None]]:
        run = self._run
        return [
            partial(self._improve, run.part(threads=1, seed=run.seed + n), bounds=n == count - 1) for n in range(count)
        ]

    def _improve(self, run: Run[MixSchedule], *, bounds: bool = False) -> None:
        if bounds and run.best is None and run.threads == self._run.threads:
            # With no other thread at it, a schedule is more urgent than a bound.
            self._roll(run.part(seconds=run.seconds_left / 2))
        if bounds:
            self._bound()
        rolling = run.part(seconds=_ROLLING_SHARE * run.seconds_left)
        while not run.over and (run.best is None or not rolling.over):
            tried = self._roll(rolling if run.best else run)
            if tried >= len(_PASSES) and run.best:
                break
            if tried == len(_PASSES) and _PROVABLE_BATCHES < possible_batches(self._instance) <= 3 * EXACT_BATCHES:
                self._prove(run.part(seconds=run.seconds_left / 2))
        NeighbourhoodSearch(self._instance, run, self._width).improve()

    def _roll(self, run: Run[MixSchedule]) -> int:
        """Makes the next pass, and returns how many have been begun."""
        with self._passes_lock:
            number, (width, effort, firmness) = next(self._passes)
        effort *= 1 + number // len(_PASSES)
        found = roll(self._instance, run.part(seed=run.seed + number), round(width * self._width), effort, firmness)
        if found:
            run.offer(found)
            run.offer(retimed(self._instance, found, run))
        return number + 1

    def _bound(self) -> None:
        if not self._run.over:
            self._note(
                prove_relaxed_bound(self._instance, _FINE_PERIODS, self._run.part(seconds=self._run.seconds_left / 3))
            )

    def _prove(self, run: Run[MixSchedule]) -> None:
        self._note(search_whole(self._instance, run))

    def _note(self, possible: bool) -> None:
        if not possible:
            self._infeasible = True
            self._run.stop()
