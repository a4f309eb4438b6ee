"""Which searches run when, and on which thread."""

from functools import partial
from itertools import count

from ortools.sat.python import cp_model

from batchwright.model.instance.mix import MixInstance, MixSchedule
from batchwright.solvers.mix.auto.neighbourhoods import NeighbourhoodSearch
from batchwright.solvers.mix.auto.rolling import Pass, roll, window_width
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
_FIRST_PERIODS, _FINE_PERIODS = 10, 300
# For each pass of the rolling horizon: its width and its step against the usual width, its effort and its firmness.
_PASSES = ((1, 0.5, 0.05, 0.1), (1, 0.35, 0.05, 0.2), (1.5, 0.5, 0.1, 0.1), (1.25, 0.4, 0.1, 0.05))


class Portfolio:
    def __init__(self, instance: MixInstance, run: Run[MixSchedule]) -> None:
        self._instance, self._whole_run, self._run = instance, run, run.part()
        self._width, self._size = window_width(instance), possible_batches(instance)
        self._pass_numbers = count()
        self._infeasible = False

    def search(self) -> None:
        instance, run = self._instance, self._run
        if keeps_rules(instance, nothing := instance.schedule(())):
            run.offer(nothing)
        self._bound(_FIRST_PERIODS)
        if not run.over:
            offer_dispatched(instance, run)
        provers = 0 if self._size > _PROVABLE_BATCHES else (run.threads + 1) // 2
        searches = [partial(self._improve, number) for number in range(run.threads - provers)]
        if not searches:
            self._prove(run.part(seconds=run.seconds_left / 2))
            self._improve(0)
        elif provers:
            run.side_by_side(partial(self._prove, run.part(threads=provers)), *searches)
        else:
            run.side_by_side(*searches)
        if self._infeasible:
            declare_infeasible(instance, self._whole_run)

    def _improve(self, number: int) -> None:
        """The first of these threads also sees to the bound."""
        run = self._run.part(threads=1, seed=self._run.seed + number)
        if number == 0:
            self._bound(_FINE_PERIODS)
        # A pass is worth nothing until it is complete, so the first gets longer than the others.
        self._roll(run.part(seconds=run.seconds_left / 2) if run.best else run)
        if number == 0 and _PROVABLE_BATCHES < self._size <= EXACT_BATCHES:
            self._prove(run.part(seconds=run.seconds_left / (8 if run.best else 2)))
        rolling = run.part(seconds=run.seconds_left / 5)
        while not run.over and run.best is None:
            self._roll(run)
        while not rolling.over and self._roll(rolling) < len(_PASSES):
            pass
        NeighbourhoodSearch(self._instance, run, self._width).improve()

    def _roll(self, run: Run[MixSchedule]) -> int:
        """Makes the next pass, and returns how many have been begun. Each round of passes tries harder."""
        number = next(self._pass_numbers)
        width, step, effort, firmness = _PASSES[number % len(_PASSES)]
        harder = min(1 + number // len(_PASSES), 100)
        width, step = (max(1, round(share * self._width)) for share in (width * harder**0.5, step))
        if found := roll(self._instance, run, Pass(width, step, effort * harder, firmness)):
            run.offer(found)
            run.offer(retimed(self._instance, found, run))
        return number + 1

    def _bound(self, periods: int) -> None:
        run = self._run
        if not run.over and not prove_relaxed_bound(self._instance, periods, run.part(seconds=run.seconds_left / 2)):
            self._infeasible = True
            run.stop()

    def _prove(self, run: Run[MixSchedule]) -> None:
        status = search_whole(self._instance, run)
        if status == cp_model.INFEASIBLE:
            self._infeasible = True
        if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            self._run.stop()
