"""The methods that choose sizes, as users call them."""

import json
import threading

import pytest

from batchwright import MethodRefused, check, solve
from tests.solvers.mix.proving import assert_proves
from tests.support.cases import SHARED, assert_valid, example, needs_shared
from tests.support.mixes import best_profit, mix, random_mix
from tests.support.networks import at_one_size, endless_kondili, random_network, three_stages
from tests.support.textbook import textbook_profit

both_methods = pytest.mark.parametrize("method", ["auto", "milp"])


def solve_until(problem, enough, **settings):
    """The result once its progress is enough. The limit only ends a search that has gone wrong."""
    stop = threading.Event()

    def note(progress):
        if progress.has_schedule and enough(progress):
            stop.set()

    result = solve(problem, on_progress=note, stop=stop, **{"time_limit": 100, "threads": 2, **settings})
    assert enough(result)
    assert_valid(problem, result)
    return result


@both_methods
def test_kondilis_example(method):
    result = assert_proves(example("kondili"), 2744.375, method=method, threads=2)
    assert all(operation.size > 0 for operation in result.operations)


@needs_shared
def test_auto_proves_the_reference_cases():
    cases = map(json.loads, (SHARED / "cases" / "rules.jsonl").read_text(encoding="utf-8").splitlines())
    mixes = [case for case in cases if case["problem"].get("kind") == "mix"]
    assert mixes
    for case in mixes:
        assert_proves(case["problem"], case["optimum"])


@pytest.mark.parametrize("seed", range(50))
def test_both_agree_with_the_textbook_model(seed):
    problem = random_network(seed, holding=seed % 3)
    # A finer grid than the times need also tests that nothing is lost between the steps.
    optimum = textbook_profit(problem, refinement=1 + (seed % 10 == 0))
    assert_proves(problem, optimum, method=("auto", "milp")[seed % 2], threads=1 + (seed % 4 == 0))


@pytest.mark.parametrize("seed", range(20))
def test_one_size_is_a_fixed_size(seed):
    fixed = random_mix(seed)
    optimum = best_profit(fixed)
    sized = at_one_size(fixed, 2)
    for method in ("auto", "either-or", "milp", "cp-sat"):
        result = assert_proves(sized, optimum, method=method)
        assert {operation.size for operation in result.operations or ()} <= {2}
    # A process that can never run still makes it a network, for the other models to solve.
    idle = {"name": "Idle", "unit": sized["units"][0]["name"], "duration": 99, "max_size": 1}
    assert_proves({**sized, "processes": [*sized["processes"], idle]}, optimum)


@pytest.mark.parametrize("seed", range(20))
def test_fixed_sizes_take_prices_and_final_stocks_in_every_method(seed):
    problem = random_mix(seed)
    problem["materials"][0] |= {"price": 2.5, "min_final": seed % 3 * 0.4}
    problem["materials"][1] |= {"price": -1}
    optimum = textbook_profit(problem)
    for method in ("auto", "either-or", "milp", "cp-sat"):
        assert_proves(problem, optimum, method=method)


@pytest.mark.parametrize("method", ["either-or", "cp-sat"])
def test_a_method_for_fixed_sizes_refuses_by_name(method):
    with pytest.raises(MethodRefused, match=f'{method} needs batches of fixed size.*"Heating" has a "max_size"'):
        solve(example("kondili"), method=method)
    early = mix(
        4, [{"name": "P", "unit": "R", "duration": 2, "produces": {"X": 1}, "ready": {"X": 1}}], [{"name": "X"}]
    )
    with pytest.raises(MethodRefused, match='"P" has an output that is "ready" before its end'):
        solve(early, method=method)


def test_milp_refuses_a_long_horizon_with_no_grid():
    with pytest.raises(MethodRefused, match='"duration_per_size" rules out a grid'):
        solve(three_stages(900), method="milp")


@both_methods
def test_a_time_that_grows_with_size_is_not_rounded(method):
    # Two batches leave 3 h for their sizes, 3 / 0.07 in all. One holds only 30, and three leave 2 h.
    process = {"name": "P", "unit": "R", "duration": 1, "duration_per_size": 0.07, "max_size": 30}
    result = assert_proves(mix(5, [process | {"revenue_per_size": 1}]), 3 / 0.07, method=method)
    assert len(result.operations) == 2


@both_methods
def test_with_no_room_a_growing_batch_ends_just_as_its_taker_starts(method):
    processes = [
        {"name": "Make", "unit": "R", "duration": 1, "duration_per_size": 0.1, "max_size": 50, "produces": {"X": 1}},
        {"name": "Use", "unit": "S", "duration": 1, "duration_per_size": 0.2, "max_size": 50, "consumes": {"X": 1}},
    ]
    processes[1] |= {"revenue_per_size": 3, "max_batches": 1}
    make, use = assert_proves(mix(4, processes, [{"name": "X", "capacity": 0}]), 20, method=method).operations
    assert make.end == use.start


def test_three_stages_are_proved_in_continuous_time():
    assert_proves(three_stages(12), 71.518222, threads=2)


def test_a_long_horizon_comes_within_half_a_percent_of_its_bound():
    result = solve_until(endless_kondili(72), lambda best: best.bound and best.objective > 0.995 * best.bound)
    assert result.operations[-1].end > 70


def test_a_long_horizon_with_growing_times_gets_a_schedule_and_a_bound():
    solve_until(three_stages(100), lambda best: best.bound and best.objective > 0.85 * best.bound)


def test_a_huge_max_size_means_no_limit():
    process = {"name": "P", "unit": "R", "duration": 1, "cost": 5, "max_size": 1e9, "consumes": {"X": 1}}
    assert_proves(mix(3, [process | {"revenue_per_size": 1}], [{"name": "X", "initial": 70}]), 65)


def test_an_empty_batch_is_made_only_where_it_serves():
    dark = {"name": "Dark", "unit": "R", "duration": 1, "max_size": 10, "revenue_per_size": 1}
    rinse = {"name": "Rinse", "unit": "R", "duration": 0.5, "max_size": 5, "consumes": {"X": 1}}
    changeovers = [{"from": "Dark", "to": "Dark", "time": 3}]
    result = assert_proves(mix(2.5, [dark, rinse], [{"name": "X"}], changeovers=changeovers), 20)
    assert [(each.process, each.size) for each in result.operations] == [("Dark", 10), ("Rinse", 0), ("Dark", 10)]


@both_methods
def test_a_start_whose_sizes_use_the_checkers_slack_is_corrected(method):
    process = {"name": "P", "unit": "R", "duration": 1, "max_size": 9, "consumes": {"X": 3}, "revenue_per_size": 100}
    problem = mix(1, [process], [{"name": "X", "initial": 2}])
    operations = [{"process": "P", "unit": "R", "start": 0, "end": 1, "size": 0.66669}]
    start = {"status": "feasible", "objective": 66.669, "operations": operations}
    assert check(problem, start) == []
    assert_proves(problem, 200 / 3, method=method, start=start)


def test_a_stop_keeps_the_starting_schedule():
    problem = example("kondili")
    first = solve(problem, threads=1)
    stop = threading.Event()
    stop.set()
    assert solve(problem, start=first, stop=stop).operations == first.operations


@both_methods
def test_a_final_stock_out_of_reach_is_named_with_the_most_that_can_be(method):
    process = {"name": "P", "unit": "R", "duration": 2, "max_size": 30, "produces": {"X": 1}}
    problem = mix(5, [process], [{"name": "X", "min_final": 75}, {"name": "Y", "initial": 1, "min_final": 1}])
    (cause,) = assert_proves(problem, None, method=method).conflict
    assert cause.pointer == "/materials/0/min_final"
    assert cause.message == "at least 75 of X must be left at the end, but at most 60 can be"


def test_a_shipment_out_of_reach_is_named_where_times_grow():
    process = {"name": "P", "unit": "R", "duration": 1, "duration_per_size": 0.1, "max_size": 90, "produces": {"X": 1}}
    problem = mix(9, [process], [{"name": "X"}], shipments=[{"material": "X", "amount": 30, "due": 3.5}])
    (cause,) = assert_proves(problem, None).conflict
    assert cause.pointer == "/shipments/0"
    assert cause.message.endswith("at most 25 can be ready by then")


def test_more_to_be_left_than_there_is_room_for_is_infeasible():
    process = {"name": "P", "unit": "R", "duration": 1, "produces": {"X": 1}}
    causes = assert_proves(mix(9, [process], [{"name": "X", "capacity": 2, "min_final": 3}]), None).conflict
    assert [cause.pointer for cause in causes] == ["/materials/0/min_final", "/materials/0/capacity"]
