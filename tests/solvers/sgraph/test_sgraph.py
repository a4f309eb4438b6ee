import threading

import pytest

from batchwright import MethodRefused, load, solve
from batchwright.solvers.catalogue import fits
from tests.support.cases import assert_valid, example, small_cases

OPTIMA = {
    "sanmarti-3-04": 47,
    "sanmarti-3-04-uis": 47,
    "sanmarti-3-05": 62,
    "sanmarti-3-06": 73,
    "sanmarti-3-07": 87,
    "sanmarti-3-08": 92,
    "sanmarti-3-12": 135,
    "sanmarti-3-16": 180,
    "sanmarti-4": 52,
    "sanmarti-c1": 21,
    "sanmarti-case": 7740,
    "swap-nis": 12,
    "swap-zw": 12,
}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("name", "optimum"), OPTIMA.items())
def test_proves_the_published_optimum(name, optimum, threads):
    problem = example(name)
    result = solve(problem, method="sgraph", threads=threads, time_limit=200)
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)
    assert_valid(problem, result)


def accepted(case):
    return any(fit.method == "sgraph" and not fit.refusal for fit in fits(load(case.values[0])))


@pytest.mark.parametrize(("problem", "optimum"), list(filter(accepted, small_cases())))
def test_proves_each_reference_case_that_it_accepts(problem, optimum):
    result = solve(problem, method="sgraph", threads=1, time_limit=200)
    assert (result.status, result.objective) == ("infeasible" if optimum is None else "optimal", optimum)


def test_a_stopped_search_keeps_its_schedule_and_a_true_bound():
    problem, stop = example("sanmarti-3-40"), threading.Event()
    for order in problem["orders"]:
        order["batches"] *= 5

    def stop_at_the_first_schedule(progress):
        if progress.has_schedule:
            stop.set()

    result = solve(problem, method="sgraph", time_limit=200, stop=stop, on_progress=stop_at_the_first_schedule)
    assert result.status == "feasible"
    # Five runs of the best schedule known for forty batches take 5 × 450.
    assert 0 < result.bound <= 2250
    assert_valid(problem, result)


def test_an_alternative_unit_may_stay_unused():
    problem = {
        "units": [{"name": "Slow"}, {"name": "Fast"}],
        "products": [{"name": "A", "tasks": [{"name": "react", "units": {"Slow": 10, "Fast": 1}}]}],
        "orders": [{"product": "A", "batches": 3}],
    }
    result = solve(problem, method="sgraph")
    assert (result.objective, {operation.unit for operation in result.operations}) == (3, {"Fast"})


def test_a_detour_through_storage_bridges_a_wait():
    # B's third task must wait for A. In place, its first task would have to end at 4, and the makespan would be 12.
    problem = {
        "storage": "UIS",
        "units": [{"name": "U1"}, {"name": "U2"}, {"name": "U3"}],
        "products": [
            {"name": "A", "tasks": [{"name": "1", "units": {"U2": 8}}]},
            {
                "name": "B",
                "tasks": [
                    {"name": "1", "units": {"U1": 1}, "transfer": 2, "max_wait": 3},
                    {"name": "2", "units": {"U1": 1}, "max_wait": 0},
                    {"name": "3", "units": {"U2": 1}},
                    {"name": "4", "units": {"U3": 1}, "after": ["1"]},
                    {"name": "5", "units": {"U3": 5}, "after": ["4"]},
                ],
            },
        ],
        "orders": [{"product": "A", "batches": 1, "deadline": 8}, {"product": "B", "batches": 1}],
    }
    result = solve(problem, method="sgraph")
    assert (result.status, result.objective) == ("optimal", 10)
    assert_valid(problem, result)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"storage": "FIS", "tanks": [{"name": "T"}]}, "tanks"),
        ({"objective": "tardiness"}, "tardiness"),
        ({"campaigns": "single"}, "single campaigns"),
        ({"overtaking": False}, "overtaking"),
        ({"swaps": True}, "swaps"),
        ({"units": [{"name": "E1", "downtime": [{"start": 1, "end": 2}]}, {"name": "E2"}]}, "downtime"),
    ],
)
def test_refuses_a_rule_by_name(change, named):
    with pytest.raises(MethodRefused, match=named):
        solve(example("swap-nis") | change, method="sgraph")
