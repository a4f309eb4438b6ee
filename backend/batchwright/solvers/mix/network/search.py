"""Which searches of a network run when, and on which thread."""

import time
from functools import partial
from itertools import count

from batchwright.model.instance.network import Network, NetworkSchedule
from batchwright.solvers.mix.network import annealing, proofs
from batchwright.solvers.mix.network.conflict import declare_infeasible
from batchwright.solvers.mix.network.dispatch import dispatch, overrunning
from batchwright.solvers.mix.network.neighbourhoods import NeighbourhoodSearch
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import written
from batchwright.solvers.mix.network.rolling import RollingHorizon, nth_pass
from batchwright.solvers.mix.network.steps import MOST_GRID_CHOICES, choices, slot_choices
from batchwright.solvers.mix.network.totals import Quota
from batchwright.solvers.run import Run

# By its yes-or-no choices: a grid that is searched at once, and one that is searched at all by `auto`.
_SMALL_GRID = 400
_PROVABLE_GRID = 6_000
# Likewise for the model with every slot: one that may be proved, and one that may still show infeasibility.
_PROVABLE_SLOTS = 500
_LARGE_SLOTS = 5_000
# The choices of a rolling horizon's window, beyond which no pass would finish.
_LARGEST_WINDOW = 6_000
# A small grid has the interpreter to itself for this long, within which it is often proved.
_HEAD_START_SECONDS = 0.3
# Where the longest batch has more exact steps, windows in continuous time do better than windows of the grid.
_COARSE_GRID = 12
# The neighbourhoods that may fail in a row before another kind of search gets a turn.
_PATIENCE = 12
# The rounds of annealing in a turn.
_ROUNDS = 3


def search_with_all(network: Network, run: Run[NetworkSchedule]) -> None:
    """The method `auto`."""
    portfolio = _Portfolio(network, run)
    portfolio.search()
    portfolio.explain(run)


def search_with_milp(network: Network, run: Run[NetworkSchedule]) -> None:
    """The method `milp`."""
    portfolio = _Portfolio(network, run)
    portfolio.solve_whole_model()
    portfolio.explain(run)


class _Portfolio:
    def __init__(self, network: Network, run: Run[NetworkSchedule]) -> None:
        self._run = run.part()
        self._plant = plant = Plant(network, self._run)
        step = plant.exact_step
        self._choices = choices(network, plant.reaches, step) if step else MOST_GRID_CHOICES + 1
        self._window_step = step if step and plant.longest <= _COARSE_GRID * step else None
        self._pass_numbers = count()
        self._seeds = count(run.seed * 1000)
        self._quotas: list[Quota] = []
        plant.record.offer(written(network, []))
        if self._run.best:
            plant.record.offer(self._run.best)

    def search(self) -> None:
        """One thread proves what it can, and the others improve the schedule."""
        run = self._run
        if self._choices > _SMALL_GRID:
            self._dispatch()
        if run.threads == 1:
            self._prove(_share(run, 0.5))
            self._improve(0)
        else:
            helpers = [partial(self._help, number) for number in range(1, run.threads)]
            run.side_by_side(self._prove_then_improve, *helpers)

    def solve_whole_model(self) -> None:
        """Branch and cut on the grid, or in continuous time. A large model first gets a bound and a schedule."""
        plant = self._plant
        run = self._run
        if self._choices > _SMALL_GRID:
            self._dispatch()
            self._begin(run)
        if plant.exact_step and self._choices <= MOST_GRID_CHOICES:
            proofs.search_exact_grid(plant, run, plant.exact_step)
        else:
            NeighbourhoodSearch(plant, _share(run, 0.4), None).improve(_PATIENCE)
            proofs.search_every_slot(plant, run)

    def explain(self, whole_run: Run[NetworkSchedule]) -> None:
        """Say why there is no schedule, if that has been proved."""
        if self._plant.record.infeasible:
            declare_infeasible(self._plant.network, whole_run)

    def _dispatch(self) -> None:
        self._quotas = proofs.bound_by_totals(self._plant, _share(self._run, 0.1))
        if self._quotas:
            dispatch(self._plant, self._quotas, _share(self._run, 0.6))

    def _begin(self, run: Run[NetworkSchedule]) -> None:
        proofs.bound_by_periods(self._plant, _share(run, 0.1))
        proofs.bound_by_fractions(self._plant, _share(run, 0.25))
        self._roll(_share(self._run, 0.7))

    def _prove(self, run: Run[NetworkSchedule]) -> None:
        plant = self._plant
        if self._choices > _SMALL_GRID:
            self._begin(run)
        if plant.exact_step and self._choices <= _PROVABLE_GRID:
            proofs.search_exact_grid(plant, run, plant.exact_step)
            return
        slots = slot_choices(plant.network, plant.reaches)
        if slots <= _PROVABLE_SLOTS:
            self._anneal(_share(run, 0.1))
            proofs.search_every_slot(plant, _share(run, 0.3))
        proofs.bound_by_rounding_down(plant, _share(run, 0.4))
        if slots <= (_PROVABLE_SLOTS if run.best else _LARGE_SLOTS):
            proofs.search_every_slot(plant, run)

    def _prove_then_improve(self) -> None:
        self._prove(self._run)
        self._improve(0)

    def _help(self, number: int) -> None:
        head_start = self._run.part(seconds=_HEAD_START_SECONDS if self._choices <= _SMALL_GRID else 0)
        while not head_start.over:
            time.sleep(0.001)
        self._improve(number)

    def _improve(self, number: int) -> None:
        """Take turns at the searches for schedules until the run is over."""
        run = self._run.part(seed=self._run.seed + number)
        if run.over:
            return
        windows = NeighbourhoodSearch(self._plant, run, self._window_step)
        for turn in count():
            if run.over:
                return
            small = self._suits_annealing()
            if not small:
                self._roll(_share(run, 0.7 if turn == 0 or run.best is None else 0.4))
            for _ in range(_ROUNDS):
                self._anneal(run)
            if small:
                self._roll(_share(run, 0.1))
            if self._quotas:
                dispatch(self._plant, self._quotas, _share(run, 0.3).part(seed=next(self._seeds)))
            windows.improve(_PATIENCE // 3 if small else _PATIENCE)

    def _roll(self, run: Run[NetworkSchedule]) -> None:
        if not run.over:
            settings = nth_pass(self._plant, next(self._pass_numbers))
            # Where demands are tight, one window over a short horizon is safe from dead ends.
            if run.best is None and choices(self._plant.network, self._plant.reaches, settings.step) <= _SMALL_GRID:
                settings = settings._replace(whole=self._plant.network.horizon)
            window = min(1, (settings.whole + settings.fractional) / self._plant.network.horizon)
            if window * choices(self._plant.network, self._plant.reaches, settings.step) <= _LARGEST_WINDOW:
                self._plant.record.offer(RollingHorizon(self._plant, run, settings).roll())

    def _anneal(self, run: Run[NetworkSchedule]) -> None:
        if run.over or not self._suits_annealing():
            return
        run = run.part(seed=next(self._seeds))
        search = annealing.Annealing(self._plant, run)
        if best := run.best:
            search.improve(best)
        elif batches := overrunning(self._plant, self._quotas, run):
            search.compress(batches)

    def _suits_annealing(self) -> bool:
        planned = sum(quota.batches for quota in self._quotas)
        best = self._run.best
        if best is None:
            return 0 < planned <= annealing.MOST_BATCHES
        return (len(best.batches) or planned) <= annealing.MOST_BATCHES and not self._window_step


def _share(run: Run[NetworkSchedule], share: float) -> Run[NetworkSchedule]:
    return run.part(seconds=share * run.seconds_left)
