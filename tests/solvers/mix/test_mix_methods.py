"""The behaviour that every method for the mix problem shares."""

import threading

import pytest

from batchwright import MethodRefused, solve
from tests.solvers.mix.proving import assert_proves
from tests.support.cases import assert_valid, example, small_cases
from tests.support.mixes import best_profit, mix, random_mix, repeated

every_method = pytest.mark.parametrize("method", ["auto", "either-or", "milp", "cp-sat"])


@every_method
def test_swanson_1_has_the_starts_of_his_table_2(method):
    result = assert_proves(example("swanson-1"), -19.82, method=method)
    assert {(operation.process, operation.start) for operation in result.operations} == {
        *[("E in R1", 5.8), ("E in R2", 0.5), ("E in S", 0), ("E in S", 4.7)],
        *[("F in R1", 1.2), ("F in R2", 4.8), ("F in S", 2.1), ("F in S", 6.8)],
    }


@every_method
def test_swanson_2(method):
    assert_proves(example("swanson-2"), 810.41, method=method, threads=2)


def test_milp_proves_a_grid_that_needs_a_process_of_its_own():
    problem = example("swanson-2") | {"horizon": 11}
    assert_proves(problem, solve(problem, method="cp-sat", threads=1).objective, method="milp")


@pytest.mark.parametrize(("problem", "optimum"), small_cases("mix"))
def test_auto_proves_the_small_cases(problem, optimum):
    assert_proves(problem, optimum)


@pytest.mark.parametrize("seed", range(60))
def test_all_agree_with_trying_everything(seed):
    problem = random_mix(seed)
    optimum = best_profit(problem)
    for method in ("auto", "either-or", "milp", "cp-sat"):
        assert_proves(problem, optimum, method=method, threads=1 + seed % 2)


@every_method
def test_a_batch_in_between_saves_a_long_changeover(method):
    processes = [
        {"name": "Dark", "unit": "R", "duration": 1, "revenue": 10},
        {"name": "Rinse", "unit": "R", "duration": 0.5, "cost": 1},
    ]
    assert_proves(mix(4, processes, changeovers=[{"from": "Dark", "to": "Dark", "time": 3}]), 28, method=method)


@every_method
def test_with_no_room_a_material_passes_on_at_one_instant(method):
    processes = [
        {"name": "Make", "unit": "R", "duration": 1, "produces": {"X": 2}},
        {"name": "Use", "unit": "S", "duration": 1.5, "consumes": {"X": 2}, "revenue": 5},
    ]
    assert_proves(mix(4, processes, [{"name": "X", "capacity": 0}]), 10, method=method)


@every_method
@pytest.mark.parametrize("processes", [[], [{"name": "Slow", "unit": "R", "duration": 9, "revenue": 1}]])
def test_making_nothing_is_a_schedule(method, processes):
    result = assert_proves(mix(2, processes, [{"name": "X", "initial": 3, "holding_cost": 1}]), -6, method=method)
    assert result.operations == []
    assert_proves(mix(2, processes), 0, method=method)


@every_method
def test_a_shipment_that_cannot_be_met_is_named_with_the_reason(method):
    problem = example("swanson-2")
    shipments = [("F", 1, 9), ("E", 16, 5), ("E", 1, 9.5)]
    problem["shipments"] = [{"material": name, "amount": amount, "due": due} for name, amount, due in shipments]
    (cause,) = assert_proves(problem, None, method=method).conflict
    assert cause.pointer == "/shipments/1"
    assert cause.message.startswith("the shipment of 16 E due at 5 cannot be met")
    assert cause.message.endswith("at most 15.1 can be ready by then")


def test_demands_that_clash_only_together_are_all_named():
    problem = example("swanson-2")
    problem["shipments"] = [{"material": "E", "amount": 15, "due": 5}]
    problem["processes"][3]["min_batches"] = 2
    problem["processes"][5]["min_batches"] = 1
    causes = assert_proves(problem, None).conflict
    assert [cause.pointer for cause in causes] == ["/shipments/0", "/processes/3/min_batches"]


@every_method
def test_a_start_between_ticks_is_taken_at_no_loss(method):
    problem = mix(
        3, [{"name": "P", "unit": "R", "duration": 1, "produces": {"X": 1}}], [{"name": "X", "holding_cost": 1}]
    )
    operations = [{"process": "P", "unit": "R", "start": 1.25, "end": 2.25}]
    stop = threading.Event()
    stop.set()
    start = {"status": "feasible", "objective": -0.75, "operations": operations}
    assert [(o.start, o.end) for o in solve(problem, method=method, start=start, stop=stop).operations] == [(2, 3)]


@every_method
def test_progress_streams_and_a_stop_keeps_the_schedule(method):
    problem, stop, seen = repeated(example("swanson-2"), 12), threading.Event(), []

    def note(result):
        seen.append(result)
        if result.bound is not None and (result.objective or 0) > 0:
            stop.set()

    result = solve(problem, method=method, threads=2, time_limit=250, on_progress=note, stop=stop)
    assert result.status == "feasible"
    assert 0 < seen[-1].objective <= result.objective < result.bound <= seen[-1].bound
    assert_valid(problem, result)


def fine_problem(duration=1, amount=1, holding_cost=1):
    processes = [
        {"name": "P", "unit": "R", "duration": duration, "produces": {"X": amount}, "revenue": 1e9, "max_batches": 2},
        {"name": "Q", "unit": "R", "duration": 2, "consumes": {"X": 1000}, "revenue": 7, "max_batches": 2},
    ]
    return mix(100, processes, [{"name": "X", "initial": 10**6, "holding_cost": holding_cost}])


@pytest.mark.parametrize("method", ["either-or", "milp"])
@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (fine_problem(duration=1.000001), "steps of time"),
        (fine_problem(amount=1.000001), 'steps of a material, and "X"'),
        (fine_problem(holding_cost=0.000001), "steps of money"),
    ],
)
def test_numbers_too_fine_for_floating_point_are_refused(method, problem, reason):
    with pytest.raises(MethodRefused, match=reason):
        solve(problem, method=method)


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
def test_money_beyond_64_bits_gets_a_schedule_and_a_true_bound(method):
    problem = fine_problem(1.000001, 1.000001, 0.000001)
    result = solve(problem, method=method, threads=1)
    assert 2e9 - 100 < result.objective <= result.bound < 2e9 + 1000
    assert_valid(problem, result)


def test_a_horizon_with_too_many_batches_is_refused():
    with pytest.raises(MethodRefused, match="room for 1,000,000"):
        solve(mix(1e6, [{"name": "P", "unit": "R", "duration": 1}]))
