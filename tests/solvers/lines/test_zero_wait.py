import json
import random
import threading

import pytest
from ortools.sat.python import cp_model

from batchwright import check, load, solve
from batchwright.model.checker.lines import Line
from batchwright.model.ticks import MILLION
from batchwright.solvers.lines.pairs import cycles
from tests.support.cases import assert_valid, example
from tests.support.lines import best_common_order, flow_line, line_with, random_line, sequence_of

OPTIMA = {
    "birewar-1-mixed": 145,
    "birewar-1-single": 177,
    "birewar-1-mixed-cycle": 140,
    "birewar-1-single-cycle": 172,
    "birewar-2": 9036.95,
    "birewar-2-cycle": 9018.92,
    "birewar-2-million": 9013982.99,
    "lee-5x4": 89,
    "kim-zw": 189,
}


@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_milp_proves_the_published_cases(name, optimum):
    result = solve(example(name), method="milp")
    assert (result.status, result.objective) == ("optimal", optimum)
    assert_valid(example(name), result)


def test_cycle_lp_gives_the_papers_bounds():
    result = solve(example("birewar-2"), method="cycle-lp")
    assert (result.bound, result.objective, result.line.cycle_time) == (9034.17, 9040.64, 9018.92)


@pytest.mark.parametrize("seed", range(40))
def test_both_methods_agree_with_enumeration(seed):
    problem = random_line(seed, "ZW", most=8 if seed % 4 else 3)
    optimum = best_common_order(problem)
    exact, near = solve(problem, method="milp"), solve(problem, method="cycle-lp")
    assert (exact.status, exact.objective) == ("optimal", optimum)
    assert near.bound <= optimum <= near.objective
    assert near.line.cycle_time == best_common_order({**problem, "objective": "cycle_time"})
    assert_valid(problem, exact)
    assert_valid(problem, near)


def _circuit_optimum(problem):
    """The least makespan as a tour of single batches, by CP-SAT."""
    line = Line.of(load(problem))
    batches = [name for name, count in line.batches.items() for _ in range(count)]
    costs = {(0, b): 0 for b in range(1, len(batches) + 1)}
    for a, before in enumerate(batches, 1):
        costs[a, 0] = line.steps[before][-1].release // MILLION
        costs |= {(a, b): line.delay(before, after) // MILLION for b, after in enumerate(batches, 1) if a != b}
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    used = {arc: model.new_bool_var("") for arc in costs}
    model.add_circuit([(*arc, literal) for arc, literal in used.items()])
    model.minimize(sum(cost * used[arc] for arc, cost in costs.items()))
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value


@pytest.mark.parametrize("seed", range(12))
def test_branching_and_fixing_of_arcs_agree_with_a_tour_model(seed, monkeypatch):
    # So few arcs at first that the search has to widen.
    monkeypatch.setattr(cycles, "_ARCS_PER_NODE", 1)
    rng = random.Random(seed)
    problem = flow_line(seed, 18, 20, "ZW")
    for order in rng.sample(problem["orders"], 3):
        order["batches"] = 2
    result = solve(problem, method="milp")
    assert (result.status, result.objective) == ("optimal", _circuit_optimum(problem))


def test_a_million_batches_make_a_small_result():
    problem = example("birewar-2-million")
    result = solve(problem, method="milp")
    document = result.document()
    assert document["operations"] is None
    assert len(json.dumps(document)) < 20_000
    assert sum(pair.count for pair in result.line.pairs) == 1_059_000 - 1
    assert max(order.finish for order in result.report.orders) == result.objective


def test_six_decimals_stay_exact_over_many_batches():
    rng = random.Random(1)
    times = [[rng.randint(1, 9 * MILLION) / MILLION for _ in range(5)] for _ in range(15)]
    problem = line_with(times, [rng.randint(1, 500_000) for _ in times], "ZW")
    exact, near = solve(problem, method="milp"), solve(problem, method="cycle-lp")
    assert exact.status == "optimal"
    assert near.bound <= exact.objective <= near.objective


def test_products_that_are_all_alike_are_proved():
    assert solve(line_with([[3, 5, 2]] * 150, [1] * 150, "ZW"), method="milp").bound == 150 * 5 + 5


def test_a_hard_line_streams_schedules_and_stops():
    problem, stop, seen = flow_line(5, 300, 10, "ZW"), threading.Event(), []

    def stop_at_first(progress):
        seen.append(progress)
        if progress.has_schedule:
            stop.set()

    result = solve(problem, method="milp", on_progress=stop_at_first, stop=stop)
    assert seen
    assert result.objective <= (seen[-1].objective or result.objective)
    assert check(problem, result) == []


@pytest.mark.parametrize("name", ["birewar-1-single-cycle", "birewar-1-mixed", "birewar-2-million"])
def test_campaigns_alone_serve_as_a_start(name):
    best = solve(example(name), method="milp")
    start = {"status": "feasible", "objective": best.objective, "campaigns": best.document()["campaigns"]}
    stopped = threading.Event()
    stopped.set()
    result = solve(example(name), method="milp", start=start, stop=stopped)
    assert (result.status, result.objective) == ("feasible", best.objective)
    assert sequence_of(result) == sequence_of(best)
