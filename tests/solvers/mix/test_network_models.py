"""Each model of a network on its own: bounds must hold, and what is called exact must be."""

from math import inf

import pytest

from batchwright import load
from batchwright.model.instance.network import Network, NetworkSchedule
from batchwright.solvers.mix.network import proofs
from batchwright.solvers.mix.network.annealing import Annealing
from batchwright.solvers.mix.network.branching import optimise
from batchwright.solvers.mix.network.dispatch import dispatch, overrunning
from batchwright.solvers.mix.network.grid import Grid, Rounding
from batchwright.solvers.mix.network.neighbourhoods import NeighbourhoodSearch
from batchwright.solvers.mix.network.plant import Plant
from batchwright.solvers.mix.network.reach import Reach
from batchwright.solvers.mix.network.record import written
from batchwright.solvers.mix.network.rolling import RollingHorizon, nth_pass
from batchwright.solvers.run import Run
from tests.support.cases import example
from tests.support.mixes import mix
from tests.support.networks import endless_kondili, product_lines, random_network, three_stages
from tests.support.textbook import textbook_profit

HOUR = 10**6


def prepared(problem, seed=0):
    run = Run.lasting(200, seed=seed)
    return Plant(Network(load(problem)), run), run


def profit(schedule):
    return -schedule.cost / 10**6


def bounds(problem):
    """The most profit by each relaxation. It is minus infinity where one finds the problem infeasible."""
    for bound in (proofs.bound_by_totals, proofs.bound_by_periods, proofs.bound_by_fractions):
        plant, run = prepared(problem)
        bound(plant, run)
        yield -inf if plant.record.infeasible else inf if run.bound is None else -run.bound / 10**6
    plant, run = prepared(problem)
    for parts in (1, 1.7):
        grid = Grid(plant.network, plant.reaches, int(plant.shortest / parts), Rounding.DOWN)
        grid.close(plant.needs)
        yield -optimise(grid, run).bound


def best_by_slots(problem):
    plant, run = prepared(problem)
    proofs.search_every_slot(plant, run)
    return plant.record.infeasible, run


@pytest.mark.parametrize("seed", range(100, 140))
def test_no_relaxation_cuts_off_the_optimum(seed):
    problem = random_network(seed)
    optimum = textbook_profit(problem)
    assert min(bounds(problem)) >= (-inf if optimum is None else optimum - 1e-5)


@pytest.mark.parametrize("seed", range(200, 240))
def test_continuous_time_agrees_with_the_textbook_grid(seed):
    holding = seed % 4 == 0
    problem = random_network(seed, holding=holding)
    problem["horizon"] = min(problem["horizon"], 3)
    problem["shipments"] = [shipment for shipment in problem["shipments"] if shipment["due"] <= 3]
    optimum = textbook_profit(problem)
    infeasible, run = best_by_slots(problem)
    assert infeasible == (optimum is None)
    if optimum is not None:
        assert -run.bound / 10**6 >= optimum - 1e-5
        assert holding or (run.proved and profit(run.best) == pytest.approx(optimum, abs=1e-5))


@pytest.mark.parametrize("seed", range(300, 316))
def test_where_times_grow_no_search_beats_a_bound(seed):
    problem = random_network(seed, growing=True, holding=seed % 2)
    infeasible, proof = best_by_slots(problem)
    # Annealing shares no model with the bounds, and here it may also try all that they rule out.
    plant, run = prepared(problem)
    plant.reaches = [Reach(0, plant.network.horizon, task.largest, task.most) for task in plant.network.tasks]
    Annealing(plant, run).improve(NetworkSchedule((), 10**12))
    found = [profit(schedule) for schedule in (run.best, proof.best) if schedule]
    if found:
        assert not infeasible
        assert min(-proof.bound / 10**6, *bounds(problem)) >= max(found) - 1e-5


@pytest.mark.parametrize("seed", range(400, 420))
def test_every_solution_of_a_cautious_grid_is_a_schedule(seed):
    plant, run = prepared(random_network(seed, growing=True))
    grid = Grid(plant.network, plant.reaches, 430_000, Rounding.CAUTIOUS)
    grid.close()
    values = optimise(grid, run).values
    assert values is None or written(plant.network, grid.batches(values))


def test_demands_are_propagated_in_whole_batches():
    processes = [
        {"name": "Make", "unit": "R", "duration": 1, "max_size": 25, "produces": {"X": 1}},
        {"name": "Pack", "unit": "S", "duration": 1, "min_size": 40, "max_size": 50},
    ]
    processes[1] |= {"consumes": {"X": 1}, "produces": {"Y": 1}}
    plant, _ = prepared(mix(9, processes, [{"name": "X"}, {"name": "Y", "min_final": 55}]))
    # Two packings take at least 80, which needs a fourth batch where 55 would need three.
    assert {need.tasks: need.fewest for need in plant.needs} == {(0,): 4, (1,): 2}


def test_a_task_reaches_from_its_first_feed_to_its_last_taker():
    plant, _ = prepared(example("kondili"))
    heating, *_, separation = plant.reaches
    assert (heating.earliest, heating.latest) == (0, 8 * HOUR)
    assert (separation.earliest, separation.latest) == (5 * HOUR, 10 * HOUR)


def test_annealing_finds_the_optimum_of_three_stages():
    plant, run = prepared(three_stages(12))
    plant.record.offer(written(plant.network, []))
    for seed in range(20):
        if profit(run.best) < 71.518:
            Annealing(plant, run.part(seed=seed)).improve(run.best)
    assert profit(run.best) == pytest.approx(71.518222, abs=1e-5)


def test_a_plan_that_overruns_is_compressed_into_the_horizon():
    # The totals may give all the work to one of two like units, which then ends too late for the packing.
    make = {"duration": 2, "max_size": 10, "cost": 1, "produces": {"X": 1}}
    pack = {"name": "Pack", "unit": "P", "duration": 1, "max_size": 10, "consumes": {"X": 1}, "produces": {"Y": 1}}
    processes = [make | {"name": "A", "unit": "A"}, make | {"name": "B", "unit": "B", "cost": 2}, pack]
    problem = mix(9, processes, [{"name": "X"}, {"name": "Y"}], shipments=[{"material": "Y", "amount": 40, "due": 6}])
    problem["materials"][1]["min_final"] = 1
    plant, run = prepared(problem)
    quotas = proofs.bound_by_totals(plant, run)
    for seed in range(20):
        if run.best is None:
            Annealing(plant, run.part(seed=seed)).compress(overrunning(plant, quotas, run))
    assert run.best


def test_a_rolling_horizon_provides_for_late_shipments():
    problem = endless_kondili(48) | {"shipments": [{"material": "Int BC", "amount": 900, "due": 40}]}
    plant, run = prepared(problem)
    assert profit(RollingHorizon(plant, run, nth_pass(plant, 0)).roll()) > 0


@pytest.mark.parametrize("step", [HOUR, None])
def test_windows_fill_an_empty_schedule(step):
    plant, run = prepared(example("kondili") | {"horizon": 6})
    plant.record.offer(written(plant.network, []))
    search = NeighbourhoodSearch(plant, run, step)
    while not profit(run.best) and not run.over:
        search.improve(1)
    assert profit(run.best) > 0


def test_a_large_grid_is_proved_in_a_process_of_its_own():
    processes = [{"name": name, "unit": name, "duration": 3, "max_size": 4, "revenue_per_size": 2} for name in "AB"]
    processes[1]["duration"] = 2
    plant, run = prepared(mix(330, processes))
    proofs.search_exact_grid(plant, run, HOUR)
    assert run.proved
    assert profit(run.best) == 8 * (110 + 165)


@pytest.mark.parametrize("capacities", [[0], [30, 200]])
@pytest.mark.parametrize("seed", range(3))
def test_dispatching_meets_the_shipments_of_a_plant_with_little_room(seed, capacities):
    plant, run = prepared(product_lines(seed, 4, 120, capacities))
    dispatch(plant, proofs.bound_by_totals(plant, run), run)
    assert run.best


def test_a_poor_start_is_not_mistaken_for_a_bound():
    plant, run = prepared(example("kondili"))
    dispatch(plant, proofs.bound_by_totals(plant, run), run)
    first = run.best.batches[:6]
    plant, run = prepared(example("kondili"))
    plant.record.offer(plant.settled(first, exact=False))
    assert run.best.batches
    assert profit(run.best) < 2000
    proofs.search_exact_grid(plant, run, HOUR)
    assert run.proved
    assert profit(run.best) == 2744.375


def test_a_recycle_that_creeps_does_not_hold_up_the_reach():
    loop = {"name": "Loop", "unit": "R", "duration": 1, "duration_per_size": 0.000001, "max_size": 1}
    loop |= {"consumes": {"X": 1}, "produces": {"X": 1}, "ready": {"X": 0}}
    plant, _ = prepared(mix(10_000, [loop], [{"name": "X"}]))
    assert plant.reaches[0].latest == 10_000 * HOUR
