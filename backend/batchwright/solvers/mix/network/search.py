"""Which searches of a network run when, and on which thread."""

import time

from batchwright.model.instance.network import Network, NetworkSchedule
from batchwright.solvers.mix.network import proofs
from batchwright.solvers.mix.network.conflict import declare_infeasible
from batchwright.solvers.mix.network.improving import PATIENCE, Searches
from batchwright.solvers.mix.network.neighbourhoods import NeighbourhoodSearch
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import written
from batchwright.solvers.mix.network.steps import MOST_GRID_CHOICES, choices, slot_choices
from batchwright.solvers.run import Run

# By its yes-or-no choices: a grid that is searched at once, and one that is searched at all by `auto`.
_SMALL_GRID = 400
_PROVABLE_GRID = 6_000
# Likewise for the model with every slot: one that may be proved, and one that may still show infeasibility.
_PROVABLE_SLOTS = 500
_LARGE_SLOTS = 5_000
# In longest durations. Beyond this, a second pass of the rolling horizon gains more than branching does.
_LONG_HORIZON = 20
# A small grid has the interpreter to itself for this long, within which it is often proved.
_HEAD_START_SECONDS = 0.3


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
        self._searches = Searches(plant, run.seed)
        step = plant.exact_step
        self._choices = choices(network, plant.reaches, step) if step else MOST_GRID_CHOICES + 1
        self._small = self._choices <= _SMALL_GRID
        plant.record.offer(written(network, []))

    def search(self) -> None:
        """One thread proves what it can, and the others improve the schedule."""
        run = self._run
        self._dispatch()
        if run.threads == 1 and self._small:
            self._prove(_share(run, 0.2))
            self._searches.take_turns(_share(run, 0.3))
            self._prove_then_improve()
        elif run.threads == 1:
            self._prove(_share(run, 0.6))
            self._searches.take_turns(run)
        else:
            run.side_by_side(self._prove_then_improve, *[self._help] * (run.threads - 1))

    def solve_whole_model(self) -> None:
        """Branch and cut on the grid, or in continuous time. A large model first gets a bound and a schedule."""
        plant = self._plant
        run = self._run
        self._dispatch()
        self._relax_and_roll(run)
        if plant.exact_step and self._choices <= MOST_GRID_CHOICES:
            if self._small:
                # Plain branching usually ends at once. Where it does not, it needs a good schedule to start from.
                proofs.search_exact_grid(plant, _share(run, 0.2), plant.exact_step)
                self._searches.roll(run)
            proofs.search_exact_grid(plant, run, plant.exact_step)
        else:
            NeighbourhoodSearch(plant, run, None).improve(PATIENCE, _share(run, 0.4))
            proofs.search_every_slot(plant, run)

    def explain(self, whole_run: Run[NetworkSchedule]) -> None:
        """Say why there is no schedule, if that has been proved."""
        if self._plant.record.infeasible:
            declare_infeasible(self._plant.network, whole_run)

    def _dispatch(self) -> None:
        if not self._small:
            self._searches.quotas = proofs.bound_by_totals(self._plant, _share(self._run, 0.1))
            self._searches.dispatch(_share(self._run, 0.6))

    def _relax_and_roll(self, run: Run[NetworkSchedule]) -> None:
        if not self._small:
            proofs.bound_by_periods(self._plant, _share(run, 0.1))
            proofs.bound_by_fractions(self._plant, _share(run, 0.25))
            self._searches.roll(self._run)

    def _prove(self, run: Run[NetworkSchedule]) -> None:
        plant = self._plant
        self._relax_and_roll(run)
        if plant.exact_step and self._choices <= _PROVABLE_GRID:
            if not self._small and plant.network.horizon > _LONG_HORIZON * plant.longest:
                self._searches.roll(run)
            proofs.search_exact_grid(plant, run, plant.exact_step)
            return
        slots = slot_choices(plant.network, plant.reaches)
        if slots <= _PROVABLE_SLOTS:
            self._searches.anneal(_share(run, 0.1))
            proofs.search_every_slot(plant, _share(run, 0.3))
        proofs.bound_by_rounding_down(plant, _share(run, 0.4))
        if slots <= (_PROVABLE_SLOTS if run.best else _LARGE_SLOTS):
            proofs.search_every_slot(plant, run)

    def _prove_then_improve(self) -> None:
        self._prove(self._run)
        self._searches.take_turns(self._run)

    def _help(self) -> None:
        head_start = self._run.part(seconds=_HEAD_START_SECONDS * self._small)
        while not head_start.over:
            time.sleep(0.001)
        self._searches.take_turns(self._run)


def _share(run: Run[NetworkSchedule], share: float) -> Run[NetworkSchedule]:
    return run.part(seconds=share * run.seconds_left)
