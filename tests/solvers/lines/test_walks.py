import threading

import pytest

from batchwright import solve
from batchwright.model.faults import BadInput
from tests.support.cases import assert_valid, example
from tests.support.lines import POLICIES, best_common_order, flow_line, random_line

WALKS = [("lbta", {}), ("lbta", {"variant": "best-of-sample"}), ("annealing", {})]
CASES = {
    "kim-zw": 189,
    "kim-nis": 185,
    "kim-uis": 172,
    "kim-fis": 177,
    "lee-5x4": 89,
    "birewar-1-mixed": 145,
    "birewar-1-single": 177,
    "birewar-1-mixed-cycle": 140,
    "birewar-1-single-cycle": 172,
}


@pytest.mark.parametrize(("method", "options"), WALKS)
@pytest.mark.parametrize(("name", "optimum"), CASES.items())
def test_walks_reach_the_published_optima(name, optimum, method, options):
    budget = 2_000_000 if "mixed" in name else 50_000
    result = solve(example(name), method=method, options={**options, "evaluations": budget})
    assert result.bound <= result.objective == optimum
    assert_valid(example(name), result)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", range(10))
def test_walks_agree_with_enumeration(policy, seed):
    problem = random_line(seed, policy, most=5 if policy in ("FIS", "mixed") else 7)
    optimum = best_common_order(problem)
    # A walk takes a tank whenever that frees the unit, which its changeovers can make a poor choice.
    reachable = not (problem["tanks"] and "changeovers" in problem)
    for method, options in WALKS:
        result = solve(problem, method=method, options={**options, "evaluations": 10_000})
        assert result.bound <= optimum <= result.objective
        assert result.objective == optimum or not reachable
        assert_valid(problem, result)


@pytest.mark.parametrize(("method", "options"), WALKS)
@pytest.mark.parametrize("storage", ["ZW", "NIS"])
def test_the_same_seed_and_budget_give_the_same_result(method, options, storage):
    def operations(seed):
        budget = {**options, "evaluations": 20_000}
        return solve(flow_line(0, 40, 8, storage), method=method, seed=seed, options=budget).operations

    assert operations(1) == operations(1) != operations(2)


@pytest.mark.parametrize(
    ("method", "options"), [*WALKS, ("lbta", {"list_size": 20}), ("lbta", {"shift_places": 1, "shift_length": 1})]
)
def test_walks_come_near_the_optimum_of_a_longer_line(method, options):
    problem = flow_line(0, 50, 10, "ZW")
    result = solve(problem, method=method, options={**options, "evaluations": 5_000_000})
    assert result.objective <= (1.02 if "shift_places" in options else 1.01) * solve(problem, method="milp").objective


@pytest.mark.parametrize("seed", range(15))
def test_tanks_that_all_stages_share_give_valid_schedules(seed):
    problem = {**flow_line(seed, 8, 4, "FIS"), "tanks": [{"name": "T1"}, {"name": "T2"}][: 1 + seed % 2]}
    result = solve(problem, method="lbta", options={"evaluations": 500})
    assert any(operation.tank for operation in result.operations)
    assert_valid(problem, result)


def test_single_campaigns_of_a_million_batches_are_walked_by_product():
    problem = {**example("birewar-2-million"), "campaigns": "single"}
    result = solve(problem, method="lbta", options={"evaluations": 500_000})
    assert result.operations is None
    assert result.objective == pytest.approx(solve(problem, method="milp").objective, abs=1)


def test_a_walk_streams_progress_and_stops():
    stop = threading.Event()
    result = solve(
        flow_line(0, 60, 10, "NIS"), method="lbta", time_limit=200, on_progress=lambda _: stop.set(), stop=stop
    )
    assert result.status == "feasible"
    assert result.seconds < 100


def test_a_bad_option_is_named():
    with pytest.raises(BadInput, match="list_size"):
        solve(example("kim-zw"), method="lbta", options={"list_size": 0})
