import random
import time

import pytest

from batchwright import BadInput, MethodRefused, solve
from batchwright.solvers.run import Run
from benchmarks.dated_plants import dated_plant
from benchmarks.plants import multipurpose_plant
from tests.solvers.local_search.test_order_searches import flow_shop
from tests.support.cases import assert_valid, example

PROBLEMS = {
    "dated": dated_plant("make-and-pack", orders=30),
    "blocking": multipurpose_plant(40, "NIS"),
    "tabu": multipurpose_plant(40, "UIS"),
    "small": multipurpose_plant(12, "ZW"),
    "hybrid": flow_shop(0, 40, [2, 3, 2, 2]),
    "line": flow_shop(0, 40, [1] * 4, objective="tardiness"),
}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_schedule_is_the_same_on_a_machine_that_stalls_at_random(name, threads, monkeypatch):
    settings = {"work_limit": 0.25, "threads": threads, "seed": 3}
    steady = solve(PROBLEMS[name], **settings)
    assert_valid(PROBLEMS[name], steady)
    spend, stalls = Run.spend, random.Random(0)

    def stalling(run, seconds):
        time.sleep(stalls.choice([0, 0, 0.01]))
        spend(run, seconds)

    monkeypatch.setattr(Run, "spend", stalling)
    stalled = solve(PROBLEMS[name], **settings, on_progress=lambda _: time.sleep(0.01))
    assert (stalled.operations, stalled.bound, stalled.warnings) == (steady.operations, steady.bound, None)


def test_another_seed_gives_another_schedule():
    first, second = (solve(PROBLEMS["dated"], work_limit=0.1, threads=1, seed=seed) for seed in (1, 2))
    assert first.operations != second.operations


def test_a_time_limit_that_comes_first_is_named():
    result = solve(PROBLEMS["blocking"], work_limit=1e6, time_limit=0.3)
    assert "time limit came before the work limit" in result.warnings[0]


def test_an_evident_conflict_is_still_proved():
    problem = example("swap-nis") | {"orders": [{"product": "A", "batches": 1, "deadline": 1}]}
    assert solve(problem, work_limit=1).status == "infeasible"


@pytest.mark.parametrize(("name", "method"), [("swap-nis", "cp-sat"), ("swanson-1", "auto")])
def test_a_method_that_cannot_promise_it_refuses(name, method):
    with pytest.raises(MethodRefused, match="takes no work limit"):
        solve(example(name), method=method, work_limit=1)


@pytest.mark.parametrize("limit", [0, -1, float("nan"), float("inf")])
def test_a_senseless_limit_is_refused(limit):
    with pytest.raises(BadInput, match="work_limit"):
        solve(example("swap-nis"), work_limit=limit)


def test_a_job_gives_the_schedule_that_python_does(stack):
    settings = {"work_limit": 0.2, "threads": 1, "seed": 5}
    job = stack.ended(stack.submit(problem=PROBLEMS["dated"], **settings))
    assert job["work_limit"] == 0.2 and job["time_limit"] > 60
    result = stack.api.get(f"/jobs/{job['id']}/result").json()
    assert result["operations"] == solve(PROBLEMS["dated"], **settings).document()["operations"]
    refused = stack.api.post("/jobs", json={"problem": PROBLEMS["dated"], "method": "cp-sat", **settings})
    assert (refused.status_code, refused.json()["errors"][0]["pointer"]) == (422, "/method")
