"""Bounds and proofs. Each model here admits some best schedule of the problem as stated."""

import time
from collections.abc import Sequence
from math import inf

from batchwright.model.instance.network import NetworkSchedule
from batchwright.model.ticks import MILLION
from batchwright.solvers.mix.network.apart import is_large, solver_for
from batchwright.solvers.mix.network.branching import HEURISTICS, Outcome, optimise
from batchwright.solvers.mix.network.grid import Grid, Rounding
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.record import tolerance
from batchwright.solvers.mix.network.slots import Slots, every_slot
from batchwright.solvers.mix.network.steps import choices, has_holding_costs
from batchwright.solvers.mix.network.totals import Periods, Quota, Totals
from batchwright.solvers.run import Run

# The most choices of a grid whose LP is solved for a bound, and of a rounded one that is searched for a better bound.
_RELAXED_CHOICES = 12_000
_ROUNDED_CHOICES = 2_000
# Tasks times periods.
_PERIOD_LOADS = 2_000
_TOTALS_NODES = 2_000
# A search starts again from another search's better schedule, but not within this time, which grows each time.
_FIRST_RESTART_SECONDS = 2.0
_RESTART_GROWTH = 4


def bound_by_totals(plant: Plant, run: Run[NetworkSchedule]) -> list[Quota]:
    """Whole numbers of batches with no times. Returns the best such totals by task, or nothing if it found none."""
    totals = Totals(plant.network, plant.reaches)
    outcome = optimise(totals, run, on_bound=plant.record.prove, settings={"mip_max_nodes": _TOTALS_NODES})
    _conclude(plant, outcome)
    if (values := outcome.values) is None:
        return []
    return [Quota(round(values[load.batches]), values[load.size]) for load in totals.loads]


def bound_by_periods(plant: Plant, run: Run[NetworkSchedule]) -> None:
    """The totals of many periods, which unlike those of one see the cost of holding."""
    network = plant.network
    if has_holding_costs(network) and not run.over:
        count = min(_PERIOD_LOADS // len(network.tasks), network.horizon // plant.longest)
        _conclude(plant, optimise(Periods(network, plant.reaches, max(1, count)), run))


def bound_by_fractions(plant: Plant, run: Run[NetworkSchedule]) -> None:
    """The LP of the exact grid if that is small enough, and otherwise of the finest one that is, rounded down."""
    step = plant.exact_step
    rounding = Rounding.UP
    if step is None or choices(plant.network, plant.reaches, step) > _RELAXED_CHOICES:
        step = _finest_step(plant, _ROUNDED_CHOICES) or _finest_step(plant, _RELAXED_CHOICES)
        rounding = Rounding.DOWN
    if step and not run.over:
        grid = Grid(plant.network, plant.reaches, step, rounding)
        grid.close(plant.needs, whole_until=0)
        _conclude(plant, solver_for(grid)(grid, run, settings={"solver": "ipx"} if is_large(grid) else None))


def bound_by_rounding_down(plant: Plant, run: Run[NetworkSchedule]) -> None:
    """Search ever finer grids on which every time is rounded down."""
    step = plant.shortest
    while not run.over and step and choices(plant.network, plant.reaches, step) <= _ROUNDED_CHOICES:
        grid = Grid(plant.network, plant.reaches, step, Rounding.DOWN)
        grid.close(plant.needs)
        _conclude(plant, solver_for(grid)(grid, run, on_bound=plant.record.prove))
        step //= 2


def search_exact_grid(plant: Plant, run: Run[NetworkSchedule], step: int) -> None:
    """Branch and cut on the whole horizon, until a proof or the end of the run."""
    if run.over:
        return
    grid = Grid(plant.network, plant.reaches, step)
    grid.close(plant.needs)
    patience = _FIRST_RESTART_SECONDS
    while not run.over and not _search_once(plant, run, grid, patience):
        patience *= _RESTART_GROWTH


def _search_once(plant: Plant, run: Run[NetworkSchedule], grid: Grid, patience: float) -> bool:
    """Returns False if it gave way because another search has a better schedule to start from."""
    start = run.best
    own = start.cost if start else inf
    began = time.monotonic()
    gave_way = False

    def offer(values: Sequence[float]) -> None:
        nonlocal own
        if schedule := plant.settled(grid.batches(values), exact=True):
            own = min(own, schedule.cost)
            plant.record.offer(schedule)

    def give_way() -> None:
        nonlocal gave_way
        gave_way = True
        attempt.stop()

    def outdone() -> bool:
        best = run.best
        return best is not None and best.cost < own - tolerance(best.cost) and time.monotonic() > began + patience

    attempt = run.part()
    with attempt.interrupting(give_way, when=outdone):
        outcome = solver_for(grid)(
            grid,
            attempt,
            start=grid.values_of(start.batches) if start and start.batches else None,
            on_solution=offer,
            on_bound=plant.record.prove,
            settings=HEURISTICS if is_large(grid) else None,
        )
    if outcome.values is not None:
        offer(outcome.values)
    _conclude(plant, outcome)
    return outcome.finished or not gave_way


def search_every_slot(plant: Plant, run: Run[NetworkSchedule]) -> None:
    """Branch and cut in continuous time, with a slot for every batch that could fit."""
    if run.over:
        return
    model = Slots(plant.network, plant.reaches, {}, every_slot(plant.network, plant.reaches))
    # Only better schedules are sought, so what the search proves holds up to this cost and no further.
    cutoff = (run.best.cost - tolerance(run.best.cost) / 2) / MILLION if run.best else inf

    def offer(values: Sequence[float]) -> None:
        plant.record.offer(plant.settled(model.drafts(values), exact=False))

    def prove(bound: float) -> None:
        plant.record.prove(min(bound, cutoff))

    outcome = solver_for(model)(model, run, on_solution=offer, on_bound=prove, settings={"objective_bound": cutoff})
    if outcome.values is not None:
        offer(outcome.values)
    _conclude(plant, outcome._replace(bound=min(outcome.bound, cutoff)))


def _conclude(plant: Plant, outcome: Outcome) -> None:
    if outcome.bound == inf:
        plant.record.prove_infeasible()
    else:
        plant.record.prove(outcome.bound)


def _finest_step(plant: Plant, most_choices: int) -> int | None:
    """A step to round down to. It is no longer than any batch, so that each still takes up its unit."""
    steps = (plant.shortest // parts for parts in (16, 12, 8, 6, 4, 3, 2, 1))
    return next((s for s in steps if s and choices(plant.network, plant.reaches, s) <= most_choices), None)
